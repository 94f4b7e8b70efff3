"""Read a record's annotations as a layout. The functions call each other as the types nest."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import ForwardRef, TypeVar, get_args, get_origin

import attrs

from genfold.checks.errors import BadValueError
from genfold.reading.annotations import annotation_of
from genfold.reading.fields import Field, declared_fields, init_variables
from genfold.typed_records.annotations import (
    annotated_names,
    as_far_as_readable,
    everything_in,
    holds_range,
    parts_of,
    unwrap,
)
from genfold.typed_records.between import Between, number_gene
from genfold.typed_records.choices import choices_of
from genfold.typed_records.layout import Layout
from genfold.typed_records.limits import Length
from genfold.typed_records.options import CURE, Option, Place, VariesInSize, options_of, type_name
from genfold.typed_records.products import Default, LeftOut, Product, R, Searched, dotted
from genfold.typed_records.scalars import Scalar
from genfold.typed_records.sums import Branch, Constant, Sum
from genfold.typed_records.vectors import Vector

_Branch = TypeVar("_Branch", bound=Branch)

_AS_A_PLAIN_CHOICE = (
    "drop its default to search it, and write it as a bool, a Literal, an Enum or a record of "
    "those. To keep it at its default with no warning, annotate it as object"
)


class _Refusal(BadValueError):
    """An error that names its field already."""


def record_layout(kind: type[R], place: Place) -> Product[R]:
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
        name, within = dotted(place.name, field.name), (*place.within, kind)
        inner = place._replace(name=name, within=within, default=default)
        fields.append(_searched(kind, field, inner))
    searched = tuple(it for it in fields if isinstance(it, Searched))
    left_out = tuple(it for it in fields if isinstance(it, LeftOut))
    return Product(place.name, kind, searched, outer, left_out)


def _searched(kind: type, field: Field, place: Place) -> Searched | LeftOut:
    try:
        if isinstance(field.default, Between):
            raise BadValueError(f"its range stands as its default: write {CURE}")
        return _read(field, _annotation(kind, field), place)
    except (_Refusal, VariesInSize):
        raise
    except BadValueError as error:
        raise _Refusal(f"the field {place.name}: {error}") from None


def _read(field: Field, annotation: object, place: Place) -> Searched | LeftOut:
    kind, notes, was_opaque = unwrap(annotation)
    has_range = any(isinstance(note, Between) for note in notes)
    searched = partial(Searched, field.name, field.keyword)
    if not (has_range or (was_opaque and field.has_default)) and (choices := choices_of(kind)):
        return searched(Scalar.of_choices(place.name, choices))
    if place.default is None:
        return searched(place.read(annotation, place))
    if not (holds_range(annotation) or _is_a_subtree(annotation, place)):
        return LeftOut(field.name, _AS_A_PLAIN_CHOICE)
    if not was_opaque and (has_range or any(_direct_ranges(kind))):
        layout = place.read(annotation, place)
        return searched(layout, None if isinstance(layout, Scalar) else place.default)
    if getattr(field.default, "takes_self", False):
        return LeftOut(field.name, "its default depends on the other fields: give it a plain one")
    try:  # earlier releases accepted this field, whatever is inside it
        return searched(place.read(annotation, place._replace(is_optional=True)), place.default)
    except VariesInSize:
        raise
    except BadValueError as error:
        return LeftOut(field.name, str(error))


def _is_a_subtree(annotation: object, place: Place) -> bool:
    """In a tree, a field that leads back to its own record is searched, even with no range."""
    is_in_a_tree, owner = place.read is not flat_layout, place.within[-1]
    return is_in_a_tree and any(part is owner for part in everything_in(annotation, parts_of))


def flat_layout(annotation: object, place: Place) -> Layout:
    """Give every value the same genes, or raise `VariesInSize`."""
    branches = list(without_repeats([_branch(it) for it in options_of(annotation, place)]))
    return branches[0] if len(branches) == 1 else Sum(place.name, tuple(branches))


def _branch(option: Option | Constant) -> Branch:
    if isinstance(option, Constant):
        return option
    place, has_length = option.place, any(isinstance(it, Length) for it in option.ranges)
    if has_length or option.size < math.inf or option.record in place.within:
        raise VariesInSize
    if option.record:
        return record_layout(option.record, place)
    if option.items:
        return Vector(place.name, None, tuple(items_of(option)))
    return leaf(option)


def items_of(option: Option) -> Iterator[Layout]:
    """Read each type of a plain product."""
    place = option.place
    if place.is_optional:  # earlier releases left it at its default, and its record keeps its genes
        raise BadValueError("drop its default to search it")
    for number, item in enumerate(option.items):
        inside = place.inside(option.kind, dotted(place.name, str(number)))
        yield place.read(item, inside._replace(default=None))


def leaf(option: Option) -> Scalar | Vector:
    kind, ranges, _, place = option
    is_number = kind is int or kind is float
    betweens = [each for each in ranges if isinstance(each, Between)]
    if is_number and len(betweens) == 1:
        return Scalar(number_gene(place.name, kind is int, betweens[0]), is_int=kind is int)
    if isinstance(kind, ForwardRef | str):
        raise BadValueError(
            f"{type_name(kind)} is a name in quotes, which only a record's field can look up: "
            "write the class itself, and let a type contain itself only through a record"
        )
    if len(ranges) > 1:
        raise BadValueError("it has two ranges: give it one")
    if not ranges and get_origin(kind) in (tuple, list, Sequence):
        raise BadValueError(
            f"a {type_name(get_origin(kind))} has no Length, and so no end: write "
            "Annotated[list[X], gf.Length(1, 5)], or the same with tuple[X, ...]"
        )
    if betweens or any(_direct_ranges(kind)):
        raise BadValueError(
            f"Between is for a plain float or int, not {type_name(kind)}: write {CURE}"
        )
    if is_number:
        raise BadValueError(
            f"it has no range: write Annotated[{type_name(kind)}, gf.Between(low, high)], "
            "or give it a default"
        )
    if ranges:
        return Vector.of(place.name, kind, ranges[0])
    raise BadValueError(f"{type_name(kind)} cannot be searched: write {CURE}, or give it a default")


def without_repeats(branches: list[_Branch]) -> Iterator[_Branch]:
    """Aliases may bring the same branch twice. 1 and True are equal, and are still two."""
    seen: dict[object, list[_Branch]] = {}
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
            f"a field with no annotation cannot be searched: write {CURE}, or give it a default"
        )
    return annotation


def _searchable_init_variables(kind: type) -> list[Field]:
    variables = init_variables(kind)
    return [it for it in variables if not it.has_default or _has_range(kind, it.name)]


def _refuse_ranges_outside(kind: type, declared: list[Field], place: Place) -> None:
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
