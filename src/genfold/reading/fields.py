"""One view of the three kinds of record: attrs classes, dataclasses and named tuples."""

import dataclasses
from collections.abc import Callable, Hashable
from typing import NamedTuple

import attrs
import numpy as np

from genfold.arrays.frozen import by_value


class Field(NamedTuple):
    name: str
    keyword: str  # by which the record's constructor takes it
    has_default: bool
    default: object = None  # if it is a plain value
    factory: Callable[[], object] | None = None  # if it is made afresh for each record


def declared_fields(kind: type) -> list[Field] | None:
    """List the fields that a record's constructor takes and keeps, or None if it is no record."""
    if attrs.has(kind):
        return [_of_attrs(each) for each in attrs.fields(kind) if each.init]
    if dataclasses.is_dataclass(kind):
        return [_of_dataclass(each) for each in dataclasses.fields(kind) if each.init]
    if issubclass(kind, tuple) and hasattr(kind, "_fields"):
        defaults = getattr(kind, "_field_defaults", {})
        return [Field(name, name, name in defaults, defaults.get(name)) for name in kind._fields]
    return None


def init_variables(kind: type) -> list[Field]:
    """List what a dataclass's constructor takes, and does not keep."""
    if not dataclasses.is_dataclass(kind):
        return []
    # Not by `inspect.signature`, which in Python 3.14 evaluates every annotation.
    kept, taken = dataclasses.fields(kind), getattr(kind.__init__, "__code__", None)
    names = taken.co_varnames if taken else ()
    every = kind.__dataclass_fields__.values()
    return [_of_dataclass(each) for each in every if each not in kept and each.name in names]


def constructor_fields(kind: type) -> list[Field]:
    return [*(declared_fields(kind) or ()), *init_variables(kind)]


def _of_attrs(field: "attrs.Attribute[object]") -> Field:
    default = field.default
    factory = None if getattr(default, "takes_self", True) else getattr(default, "factory", None)
    return Field(
        field.name, field.alias or field.name, default is not attrs.NOTHING, default, factory
    )


def _of_dataclass(field: "dataclasses.Field[object]") -> Field:
    missing: object = dataclasses.MISSING
    has_default = not (field.default is missing is field.default_factory)
    factory = field.default_factory if callable(field.default_factory) else None
    return Field(field.name, field.name, has_default, field.default, factory)


def default_of(field: Field) -> object:
    return field.factory() if field.factory else field.default


def is_record(value: object) -> bool:
    return declared_fields(type(value)) is not None


def fields_of(record: object) -> dict[str, object]:
    """Give a record's values, by the keywords that would make it again."""
    return {
        each.keyword: getattr(record, each.name) for each in declared_fields(type(record)) or ()
    }


def by_content(value: object) -> Hashable:
    """Give the key by which a record is compared, so that its author need not think of arrays."""
    if isinstance(value, np.ndarray | float):
        return by_value(np.asarray(value))
    if is_record(value):
        return type(value), *map(by_content, fields_of(value).values())
    if isinstance(value, tuple | list):
        return tuple(map(by_content, value))
    return value if isinstance(value, Hashable) else id(value)


def are_equal(one: object, other: object) -> bool:
    try:
        return one is other or bool(one == other)
    except (TypeError, ValueError):  # arrays and missing values do not say yes or no
        return by_content(one) == by_content(other)
