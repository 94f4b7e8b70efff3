"""Open the run of a typed record whose genes are laid out otherwise now.

An earlier release may have seen fewer genes or choices. And their order may differ from one process
to the next, since `typing` hands back the first of two equal annotations that it has met. So genes
are matched by name, and choices by value.
"""

import json
from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import attrs

from genfold.effects.saved.fields import Fields
from genfold.effects.saved.spaces import decode_space, encode_space
from genfold.spaces import Mixed
from genfold.spaces.genes import Gene

_Json: TypeAlias = dict[str, object]
_Key: TypeAlias = tuple[str, ...]  # a gene's name, after those of the branches that lead to it


def in_space(fields: Fields, space: object) -> Fields:
    """Give the run as if it had been saved in this space, if that has the same values or more."""
    saved: object = decode_space(fields.part("space"))
    if saved == space or not (isinstance(saved, Mixed) and isinstance(space, Mixed)):
        return fields
    old, new = _by_key(saved), _by_key(space)
    if not _has_room(saved, space, old, new):
        return fields
    space_field = json.loads(json.dumps(encode_space(space)))
    return Fields(_rewritten(fields.entries, partial(_moved, old, new)) | {"space": space_field})


def _by_key(space: Mixed) -> dict[_Key, Gene]:
    keys: list[_Key] = []
    for gene in space.genes:
        selector, place = gene.when or (len(keys), 0)
        is_in_a_branch = selector < len(keys)
        labels = space.genes[selector].choices[place:][:1] if is_in_a_branch else ()
        keys.append((*keys[selector], *labels, gene.name) if is_in_a_branch else (gene.name,))
    return dict(zip(keys, space.genes, strict=True))


def _has_room(saved: Mixed, space: Mixed, old: dict[_Key, Gene], new: dict[_Key, Gene]) -> bool:
    old_keys, new_keys = list(old), list(new)
    blocks = {(new_keys[it.start], it.space) for it in space.blocks if new_keys[it.start] in old}
    return (
        len(old) == saved.length
        and all(key in new and _extends(new[key], gene) for key, gene in old.items())
        and all(key in old or gene.default is not None for key, gene in new.items())
        and blocks == {(key, it.space) for it in saved.blocks for key in old_keys[it.start :][:1]}
    )


def _extends(new: Gene, old: Gene) -> bool:
    """Tell whether a gene is the old one, perhaps with the choices that a release overlooked."""
    if not old.choices or new.choices == old.choices:
        return attrs.evolve(new, when=old.when) == old
    earlier = new.choices[: len(new.choices) - new.overlooked]
    are_distinct = len(set(old.choices)) == len(old.choices)
    return are_distinct and sorted(old.choices) in (sorted(new.choices), sorted(earlier))


def _moved(old: dict[_Key, Gene], new: dict[_Key, Gene], genes: object) -> object:
    """Give a chromosome in the new layout. One that is damaged is left for the reader to refuse."""
    if not isinstance(genes, list) or len(genes) != len(old):
        return None
    values = dict(zip(old, genes, strict=True))
    return [
        _value(values[key], old[key], it) if key in old else it.default for key, it in new.items()
    ]


def _value(value: object, old: Gene, new: Gene) -> object:
    if old.choices == new.choices:
        return value
    if not (isinstance(value, int | float) and value in range(len(old.choices))):
        return None
    return float(new.choices.index(old.choices[int(value)]))


def _rewritten(part: _Json, move: Callable[[object], object]) -> _Json:
    """Move every chromosome. The memory and the fingerprints cannot be moved, so they go."""
    rewritten: _Json = {}
    for name, value in part.items():
        match name, value:
            case "memory" | "seen" | "replicates" | "space", _:
                continue
            case "genes", _:
                value = move(value)
            case "population" | "guess" | "guesses", list(rows):
                value = list(map(move, rows))
            case _, dict(inner):
                value = _rewritten(inner, move)
        rewritten[name] = value
    return rewritten
