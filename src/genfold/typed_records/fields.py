"""Read a record's annotations as a layout. The functions call each other as the types nest."""

from collections.abc import Iterator
from functools import partial
from types import NoneType, UnionType
from typing import NamedTuple, Union, get_args, get_origin

import attrs

from genfold.checks.errors import BadValueError, brief
from genfold.reading.annotations import annotation_of
from genfold.reading.fields import Field, declared_fields, init_variables
from genfold.spaces import Space
from genfold.typed_records.annotations import (
    annotated_names,
    as_far_as_readable,
    holds_range,
    unwrap,
)
from genfold.typed_records.between import Between, number_gene
from genfold.typed_records.choices import choices_of
from genfold.typed_records.layout import Layout
from genfold.typed_records.products import Default, LeftOut, Product, R, Searched, dotted
from genfold.typed_records.scalars import Scalar
from genfold.typed_records.sums import Branch, Constant, Sum
from genfold.typed_records.vectors import Vector

_CURE = (
    "Annotated[float, gf.Between(low, high)], the same with int, a Literal, an Enum, bool, "
    "a record, a union of those, or Annotated[tuple[int, ...], a space]"
)


class _Place(NamedTuple):
    """Where in the outermost record a type stands."""

    name: str = ""
    within: tuple[object, ...] = ()  # the records and unions around it
    default: Default | None = None  # its own, or the value that it has in theirs


_AS_A_PLAIN_CHOICE = (
    "drop its default to search it, and write it as a bool, a Literal, an Enum or a record of "
    "those. To keep it at its default with no warning, annotate it as object"
)


class _Refusal(BadValueError):
    """An error that names its field already."""


class _Recursion(BadValueError):
    """An error that no default makes harmless."""


def record_layout(kind: type[R], place: _Place = _Place()) -> Product[R]:  # noqa: B008
    given, outer = place.default and place.default(), place.default
    if isinstance(given, kind):
        kind = type(given)  # the default may be of a subclass
    else:
        outer = None
    declared = [*(declared_fields(kind) or []), *_searchable_init_variables(kind)]
    _refuse_ranges_outside(kind, declared, place)
    fields = []
    for field in declared:
        default = Default(kind, field.name) if field.has_default else None
        if outer and hasattr(given, field.name):
            default = attrs.evolve(outer, path=(*outer.path, field.name))
        inner = _Place(dotted(place.name, field.name), (*place.within, kind), default)
        fields.append(_searched(kind, field, inner))
    searched = tuple(it for it in fields if isinstance(it, Searched))
    left_out = tuple(it for it in fields if isinstance(it, LeftOut))
    return Product(place.name, kind, searched, outer, left_out)


def _searched(kind: type, field: Field, place: _Place) -> Searched | LeftOut:
    try:
        if isinstance(field.default, Between):
            raise BadValueError(f"its range stands as its default: write {_CURE}")
        return _read(field, _annotation(kind, field), place)
    except (_Refusal, _Recursion):
        raise
    except BadValueError as error:
        raise _Refusal(f"the field {place.name}: {error}") from None


def _read(field: Field, annotation: object, place: _Place) -> Searched | LeftOut:
    kind, notes, was_opaque = unwrap(annotation)
    has_range = any(isinstance(note, Between) for note in notes)
    searched = partial(Searched, field.name, field.keyword)
    if not (has_range or (was_opaque and field.has_default)) and (choices := choices_of(kind)):
        return searched(Scalar.of_choices(place.name, choices))
    if place.default is None:
        return searched(_layout(annotation, place))
    if not holds_range(annotation):
        return LeftOut(field.name, _AS_A_PLAIN_CHOICE)
    if not was_opaque and (has_range or any(_direct_ranges(kind))):
        layout = _layout(annotation, place)
        return searched(layout, None if isinstance(layout, Scalar) else place.default)
    if getattr(field.default, "takes_self", False):
        return LeftOut(field.name, "its default depends on the other fields: give it a plain one")
    try:  # earlier releases accepted this field, whatever is inside it
        return searched(_layout(annotation, place), place.default)
    except _Recursion:
        raise
    except BadValueError as error:
        return LeftOut(field.name, str(error))


def _layout(annotation: object, place: _Place) -> Layout:
    branches = list(_branches(annotation, place))
    return branches[0] if len(branches) == 1 else Sum(place.name, tuple(branches))


def _branches(
    annotation: object, place: _Place, outer: tuple[object, ...] = ()
) -> Iterator[Branch]:
    """Give a layout for each branch of a union, or the one layout of any other type."""
    kind, notes, _ = unwrap(annotation)
    ranges = tuple(note for note in notes if isinstance(note, Between | Space))
    record = get_origin(kind) or kind
    if kind in place.within or record in place.within:
        raise _Recursion(
            f"the field {place.name}: {_named(kind)} contains itself, and a recursive type would "
            "need ever more genes: give each level a record of its own"
        )
    if not ranges and (choices := (None,) if kind in (None, NoneType) else choices_of(kind)):
        yield from map(Constant, choices)
    elif record in (Union, UnionType):  # a range on a union is for its numbers
        inside = place._replace(within=(*place.within, kind))
        parts = [it for part in get_args(kind) for it in _branches(part, inside, ranges or outer)]
        if ranges and all(isinstance(part, Constant | Product) for part in parts):
            raise BadValueError(f"{brief(ranges[0])} is not for {_named(kind)}: write {_CURE}")
        yield from _without_repeats(parts)
    elif not ranges and isinstance(record, type) and declared_fields(record) is not None:
        yield record_layout(record, place)
    else:
        yield _leaf(kind, ranges or outer, place)


def _leaf(kind: object, ranges: tuple[object, ...], place: _Place) -> Scalar | Vector:
    is_number = kind is int or kind is float
    betweens = [each for each in ranges if isinstance(each, Between)]
    if is_number and len(betweens) == 1:
        return Scalar(number_gene(place.name, kind is int, betweens[0]), is_int=kind is int)
    if len(ranges) > 1:
        raise BadValueError("it has two ranges: give it one")
    if betweens or any(_direct_ranges(kind)):
        raise BadValueError(
            f"Between is for a plain float or int, not {_named(kind)}: write {_CURE}"
        )
    if is_number:
        raise BadValueError(
            f"it has no range: write Annotated[{_named(kind)}, gf.Between(low, high)], "
            "or give it a default"
        )
    if ranges:
        return Vector.of(place.name, kind, ranges[0])
    raise BadValueError(f"{_named(kind)} cannot be searched: write {_CURE}, or give it a default")


def _without_repeats(branches: list[Branch]) -> Iterator[Branch]:
    """Aliases may bring the same branch twice. 1 and True are equal, and are still two."""
    seen: dict[object, list[Branch]] = {}
    for branch in branches:
        kind = branch.kind if isinstance(branch, Product) else type(getattr(branch, "constant", ()))
        if branch not in (alike := seen.setdefault(kind, [])):
            alike.append(branch)
            yield branch


def _annotation(kind: type, field: Field) -> object:
    try:
        annotation = annotation_of(kind, field.name)
    except BadValueError:
        raise
    except NameError as error:
        raise BadValueError(
            f"its annotation cannot be read ({error}). Define that name at the top level of the "
            "module, or call typed in the function that defines it"
        ) from None
    except Exception as error:  # such as Queue[str], which only a type checker can read
        is_harmless = isinstance(error, TypeError) and not _has_range(kind, field.name)
        if field.has_default and is_harmless:
            return object
        raise BadValueError(f"its annotation cannot be read ({error!r})") from None
    if annotation is None and not field.has_default:
        raise BadValueError(
            f"a field with no annotation cannot be searched: write {_CURE}, or give it a default"
        )
    return annotation


def _searchable_init_variables(kind: type) -> list[Field]:
    variables = init_variables(kind)
    return [it for it in variables if not it.has_default or _has_range(kind, it.name)]


def _refuse_ranges_outside(kind: type, declared: list[Field], place: _Place) -> None:
    taken = {field.name for field in declared}
    for name in annotated_names(kind):
        if name not in taken and _has_range(kind, name):
            raise _Refusal(
                f"the field {dotted(place.name, name)}: it has a range, but cannot be searched, "
                f"for the constructor of {kind.__name__} does not take it. Make it an ordinary "
                "field; a subclass needs the decorator too"
            )


def _has_range(kind: type, name: str) -> bool:
    return holds_range(as_far_as_readable(kind, name))


def _direct_ranges(kind: object) -> Iterator[Between]:
    """Find the ranges in a union or a container, as in `list[Annotated[float, Between(0, 1)]]`."""
    for part in kind, *get_args(kind):
        if isinstance(part, Between):
            yield part
        elif part is not kind:
            yield from _direct_ranges(part)


def _named(kind: object) -> str:
    return kind.__name__ if isinstance(kind, type) else brief(kind)
