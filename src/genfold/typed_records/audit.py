"""Check a finished layout against its record, so that no way of writing one fails in silence.

1. Each range and each choice in an annotation is searched, or a warning names its field.
2. Each value that is searched reaches the record, or the record is refused or warned of.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import is_dataclass
from enum import Enum
from functools import partial
from inspect import signature
from types import NoneType
from typing import ClassVar, Literal, get_args, get_origin

from genfold.checks.errors import BadValueError, brief, warn
from genfold.reading.fields import are_equal, constructor_fields, declared_fields, init_variables
from genfold.records.population import gene_tuples
from genfold.sources.seeded import Seeded
from genfold.spaces import has_at_most
from genfold.typed_records.annotations import (
    annotated_names,
    as_far_as_readable,
    everything_in,
    is_range,
    parts_of,
)
from genfold.typed_records.between import Between
from genfold.typed_records.choices import choices_of, label_of
from genfold.typed_records.layout import Layout, Row
from genfold.typed_records.products import Product, R, dotted
from genfold.typed_records.scalars import Scalar
from genfold.typed_records.sums import Constant, Slot, Sum
from genfold.typed_records.vectors import Vector

_CURE = "write it out as an ordinary field of the record, with no default"
_PROBES = 2, 100  # records to build; most show at once that they keep what they are given


def audit(layout: Layout) -> None:
    for branch in _branches(layout):
        if isinstance(branch, Product):
            _audit_record(branch)


def _audit_record(record: Product[R]) -> None:
    for field in record.fields:
        audit(field.layout)
    layouts = {field.name: _branches(field.layout) for field in record.fields}
    in_trees = {field.name for field in record.fields if isinstance(field.layout, Slot)}
    causes = {field.name: field.cause for field in record.left_out}
    for name in (it for it in _open_to_search(record.kind) if it not in in_trees):
        annotation = as_far_as_readable(record.kind, name)
        if missed := _unsearched(annotation, layouts.get(name, ()), record.kind):
            cause = causes.get(name, _CURE)
            warn(f"the field {dotted(record.name, name)} has {missed} not searched: {cause}")
    if missed := _unsearched(_type_arguments(record.kind), (), record.kind):
        warn(f"a generic base of {record.kind.__name__} has {missed} not searched: {_CURE}")
    _check_kept(record)


def _type_arguments(kind: type) -> list[object]:
    """Give `Rate` for `class Job(Box[Rate])`."""
    return [get_args(base) for it in kind.__mro__ for base in vars(it).get("__orig_bases__", ())]


def _branches(layout: Layout) -> Sequence[Layout]:
    """Look through unions and plain products."""
    match layout:
        case Sum(_, parts) | Vector(_, None, parts):
            return [branch for part in parts for branch in _branches(part)]
    return [layout]


def _open_to_search(kind: type) -> list[str]:
    """List the annotated names, but for the fields that a record says it fills in by itself."""
    taken = [it.name for it in constructor_fields(kind)]
    own = {it.name for it in getattr(kind, "__attrs_attrs__", ())}
    own |= set(kind.__dataclass_fields__) if is_dataclass(kind) else set()
    return taken + [name for name in annotated_names(kind) if name not in {*taken, *own}]


def _unsearched(annotation: object, used: Sequence[Layout], home: type) -> str | None:
    """Name what an annotation offers and no branch searches. A record is audited by itself."""
    audited = [base for it in used if isinstance(it, Product) for base in it.kind.__mro__]
    parts = list(everything_in(annotation, partial(_parts, audited=audited, home=home)))
    if any(is_range(part) and not any(_has(branch, part) for branch in used) for part in parts):
        return "a range or a space that is"
    choices = {label_of(choice) for part in parts for choice in _own_choices(part)}
    choices -= {label_of(choice) for branch in used for choice in _searched_choices(branch)}
    return "choices that are" if len(choices) > 1 else None


def _parts(part: object, audited: Collection[type], home: type) -> list[object]:
    """Follow what the user wrote. Behind a function's type or a library's class, only ranges."""
    if isinstance(part, type) and (part in audited or issubclass(part, Enum)):
        return []
    if isinstance(part, type) and _is_data(part, home):
        fields = [as_far_as_readable(part, name) for name in _open_to_search(part)]
        return fields + _type_arguments(part)
    if isinstance(part, type) or get_origin(part) in (Callable, ClassVar, type):
        return list(filter(is_range, everything_in(part, parts_of)))
    return parts_of(part)


def _is_data(kind: type, home: type) -> bool:
    is_typed_dict = hasattr(kind, "__total__")
    return declared_fields(kind) is not None or is_typed_dict or kind.__module__ == home.__module__


def _own_choices(part: object) -> Sequence[object]:
    if part is None or part is NoneType:
        return [None]
    with suppress(BadValueError):  # a Literal that lists no values
        return choices_of(part) if isinstance(part, type) or get_origin(part) is Literal else ()
    return ()


def _searched_choices(branch: Layout) -> Sequence[object]:
    match branch:
        case Constant(constant):
            return [constant]
        case Scalar(choices=choices) | Vector(items=(Scalar(choices=choices), *_)):
            return choices
    return ()


def _has(branch: Layout, part: object) -> bool:
    """Tell whether a range or a space is the one that a branch searches."""
    if isinstance(branch, Scalar) and isinstance(part, Between):
        return are_equal((branch.gene.low, branch.gene.high), (part.low, part.high))
    return isinstance(branch, Vector) and branch.own_space == part


def _check_kept(record: Product[R]) -> None:
    """Build some records. A constructor may change a value, but must not ignore it."""
    passed_on = {it.name for it in init_variables(record.kind)}  # which no record need keep
    doubted = [
        it
        for it in record.fields
        if it.name not in passed_on and not has_at_most(it.layout.space, 1)
    ]
    for count in _PROBES:
        probes = list(_probes(record, count)) if doubted else []
        doubted = [it for it in doubted if not _varies([kept[it.name] for _, kept in probes])]
    for field in doubted:
        name, kind = dotted(record.name, field.name), record.kind.__name__
        is_dropped = _varies([given[field.name] for given, _ in probes])
        if (is_dropped or not probes) and not _takes(record.kind, field.keyword):
            raise BadValueError(
                f"the field {name}: {kind} ignores a value that is given by that name. Drop any "
                "alias, or in pydantic set populate_by_name=True"
            )
        if is_dropped:  # its own code overrides it, perhaps only on this machine
            held = brief(probes[0][1][field.name])
            warn(f"the field {name} is searched in vain: whatever {kind} is given, it holds {held}")


def _takes(kind: type, keyword: str) -> bool:
    with suppress(NameError, TypeError, ValueError):  # its signature cannot be read
        return keyword in signature(kind).parameters
    return True


def _probes(record: Product[R], count: int) -> Iterator[tuple[Row, Row]]:
    """Give the values that a record was built from, and those that it holds."""
    for genes in gene_tuples(record.space.sample(count, Seeded(0))[0]):
        with suppress(Exception):  # whatever a user's validation raises
            given, built = record.given(genes), record.value(genes)
            yield given, {name: getattr(built, name, value) for name, value in given.items()}


def _varies(values: list[object]) -> bool:
    return not all(are_equal(value, values[0]) for value in values[1:])
