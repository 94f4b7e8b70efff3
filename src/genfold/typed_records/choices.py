"""The values of a field that is a `bool`, an `Enum`, a `Literal`, or a union of those."""

from collections.abc import Iterable, Iterator
from enum import Enum, Flag
from types import NoneType, UnionType
from typing import Literal, Union, get_args, get_origin

import numpy as np

from genfold.checks.errors import BadValueError, brief
from genfold.problems.identity import operator_key
from genfold.spaces.genes import without_addresses
from genfold.typed_records.annotations import unwrap


def choices_of(kind: object, within: tuple[object, ...] = ()) -> tuple[object, ...]:
    """List the values, or give none if the type is of another sort."""
    if kind is bool:
        return False, True
    if isinstance(kind, type) and issubclass(kind, Enum):
        # Iterating over a Flag leaves out its zero and its combined members.
        return tuple(dict.fromkeys((*kind, *kind.__members__.values())))
    if get_origin(kind) is Literal:
        return _different(_listed(get_args(kind)))
    if get_origin(kind) not in (Union, UnionType) or kind in within:
        return ()
    inner = (unwrap(part) for part in get_args(kind))
    parts = [
        (None,) if it.kind in (None, NoneType) else choices_of(it.kind, (*within, kind))
        for it in inner
    ]
    return _different(choice for part in parts for choice in part) if all(parts) else ()


def were_overlooked(choice: object) -> bool:
    """Tell whether earlier releases left a value out of its field's choices."""
    return isinstance(choice, Flag) and choice not in list(type(choice))


def label_of(choice: object) -> str:
    """Name a choice for a table and a saved file, in the same way in every process."""
    if isinstance(choice, Enum):
        return f"{type(choice).__name__}.{choice.name}"
    if isinstance(choice, frozenset) and choice:
        return f"frozenset({{{', '.join(sorted(map(label_of, choice)))}}})"
    return without_addresses(repr(choice))


def _listed(values: tuple[object, ...]) -> Iterator[object]:
    if len(values) == 1 and isinstance(values[0], list | set | range | np.ndarray | Iterator):
        raise BadValueError(
            f"Literal[{brief(values[0])}] has that one value, and so nothing to choose: list the "
            "values themselves, as in Literal[1, 2, 3] or Literal[*values]"
        )
    for value in values:
        kind = unwrap(value).kind
        if kind is value and get_origin(value) not in (Literal, Union, UnionType):
            yield value
        elif choices := choices_of(kind):  # an alias stands for its own values
            yield from choices
        else:
            raise BadValueError(f"{brief(value)} in a Literal is a type, and has no values to list")


def _different(choices: Iterable[object]) -> tuple[object, ...]:
    """Drop repeats. 1 and True are equal, and are still two choices."""
    keyed = {(type(choice), operator_key(choice)): choice for choice in choices}
    return tuple(keyed.values())
