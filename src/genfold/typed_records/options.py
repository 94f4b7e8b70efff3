"""The options of an annotation: each branch of a union, or else the one type that it names."""

import math
from collections.abc import Callable, Iterator
from types import NoneType, UnionType
from typing import NamedTuple, Union, get_args, get_origin

from genfold.checks.errors import BadValueError, brief
from genfold.reading.fields import declared_fields
from genfold.spaces import Space
from genfold.typed_records.annotations import unwrap
from genfold.typed_records.between import Between
from genfold.typed_records.choices import choices_of
from genfold.typed_records.layout import Layout
from genfold.typed_records.limits import Length, Size, checked_size
from genfold.typed_records.products import Default
from genfold.typed_records.sums import Constant

CURE = (
    "Annotated[float, gf.Between(low, high)], the same with int, a Literal, an Enum, bool, a "
    "record, a union or a tuple of those, Annotated[list[X], gf.Length(low, high)], or "
    "Annotated[tuple[int, ...], a space]"
)


class VariesInSize(BadValueError):
    """The type has no fixed row of genes, whatever its defaults are."""


class Place(NamedTuple):
    """Where in the outermost type another one stands."""

    read: Callable[[object, "Place"], Layout]  # an annotation, as genes or as a slot of a tree
    name: str = ""
    within: tuple[object, ...] = ()  # the records, unions and tuples around it
    default: Default | None = None  # its own, or the value that it has in theirs
    is_optional: bool = False  # whether it may be left at that default, if it cannot be searched

    def inside(self, kind: object, name: str | None = None) -> "Place":
        if kind in self.within:
            raise VariesInSize(
                f"the field {self.name}: {type_name(kind)} contains itself with no record on "
                "the way, so no Size can bound it: wrap it in a record"
            )
        return self._replace(name=name or self.name, within=(*self.within, kind))


class Option(NamedTuple):
    kind: object
    ranges: tuple[object, ...]
    size: float  # the most records that it may hold
    place: Place

    @property
    def record(self) -> type | None:
        return None if self.ranges else record_in(self.kind)

    @property
    def items(self) -> tuple[object, ...]:
        """Give the types in a plain product, such as `tuple[X, Y]`."""
        items = get_args(self.kind) if get_origin(self.kind) is tuple and not self.ranges else ()
        return () if ... in items else items


def options_of(
    annotation: object, place: Place, outer: tuple[object, ...] = (), size: float = math.inf
) -> Iterator[Option | Constant]:
    """A range on a union is for its numbers, and a size for each of its branches."""
    kind, notes, _ = unwrap(annotation)
    ranges = tuple(note for note in notes if isinstance(note, Between | Space | Length))
    size = min([size, *(checked_size(note) for note in notes if isinstance(note, Size))])
    if not ranges and (choices := (None,) if kind in (None, NoneType) else choices_of(kind)):
        yield from map(Constant, choices)
    elif get_origin(kind) in (Union, UnionType):
        inside = place.inside(kind)
        parts = [
            it for part in get_args(kind) for it in options_of(part, inside, ranges or outer, size)
        ]
        if ranges and all(isinstance(part, Constant) or part.record for part in parts):
            raise BadValueError(f"{brief(ranges[0])} is not for {type_name(kind)}: write {CURE}")
        yield from parts
    else:
        option = Option(kind, ranges, size, place)
        yield option if option.record else option._replace(ranges=ranges or outer)


def record_in(kind: object) -> type | None:
    kind = get_origin(kind) or kind
    return kind if isinstance(kind, type) and declared_fields(kind) is not None else None


def type_name(kind: object) -> str:
    return kind.__name__ if isinstance(kind, type) and not get_args(kind) else brief(kind)
