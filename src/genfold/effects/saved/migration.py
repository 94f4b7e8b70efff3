"""Open the run of a typed record in which an earlier release saw fewer genes or choices."""

import json
from typing import TypeAlias

import attrs

from genfold.effects.saved.fields import Fields
from genfold.effects.saved.parts import decode_space, encode_space
from genfold.spaces import Mixed
from genfold.spaces.genes import Gene

_Json: TypeAlias = dict[str, object]


def in_space(fields: Fields, space: object) -> Fields:
    """Give the run as if it had been saved in this space, if the space only adds to its own."""
    saved: object = decode_space(fields.part("space"))
    if saved == space or not (isinstance(saved, Mixed) and isinstance(space, Mixed)):
        return fields
    kept, added = space.genes[: saved.length], space.genes[saved.length :]
    defaults = [gene.default for gene in added]
    if len(kept) < saved.length or None in defaults or not all(map(_extends, kept, saved.genes)):
        return fields
    space_field = json.loads(json.dumps(encode_space(space)))
    return Fields(_widened(fields.entries, defaults) | {"space": space_field})


def _extends(new: Gene, old: Gene) -> bool:
    """Tell whether a gene is the old one, perhaps with the choices that a release overlooked."""
    if not new.overlooked:
        return new == old
    choices = new.choices[: -new.overlooked]
    return old in (new, attrs.evolve(new, high=len(choices) - 1.0, choices=choices))


def _widened(part: _Json, defaults: list[float | None]) -> _Json:
    """Add the new genes to every chromosome. The memory and the cache know none, so they go."""
    widened: _Json = {}
    for name, value in part.items():
        match name, value:
            case "memory" | "seen" | "space", _:
                continue
            case "genes", list(genes):
                value = [*genes, *defaults]
            case "population" | "guess" | "guesses", list(rows):
                value = [[*row, *defaults] if isinstance(row, list) else row for row in rows]
            case _, dict(inner):
                value = _widened(inner, defaults)
        widened[name] = value
    return widened
