"""One view of the three kinds of record: attrs classes, dataclasses and named tuples."""

import dataclasses
from typing import NamedTuple

import attrs


class Field(NamedTuple):
    name: str
    keyword: str  # by which the record's constructor takes it
    has_default: bool


def declared_fields(kind: type) -> list[Field] | None:
    """List the fields that a record's constructor takes, or give None if it is no record."""
    if attrs.has(kind):
        return [
            Field(each.name, each.alias, each.default is not attrs.NOTHING)
            for each in attrs.fields(kind)
            if each.init
        ]
    if dataclasses.is_dataclass(kind):
        missing: object = dataclasses.MISSING
        return [
            Field(each.name, each.name, not (each.default is missing is each.default_factory))
            for each in dataclasses.fields(kind)
            if each.init
        ]
    if issubclass(kind, tuple) and hasattr(kind, "_fields"):
        defaults = getattr(kind, "_field_defaults", {})
        return [Field(name, name, name in defaults) for name in kind._fields]
    return None


def is_record(value: object) -> bool:
    return declared_fields(type(value)) is not None


def fields_of(record: object) -> dict[str, object]:
    """Give a record's values, by the keywords that would make it again."""
    return {
        each.keyword: getattr(record, each.name) for each in declared_fields(type(record)) or ()
    }
