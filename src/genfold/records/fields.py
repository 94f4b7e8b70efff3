"""One view of the three kinds of record: attrs classes, dataclasses and named tuples."""

import dataclasses
import inspect
from collections.abc import Hashable
from typing import NamedTuple, get_type_hints

import attrs
import numpy as np

from genfold.arrays.frozen import by_value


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


def annotation_of(kind: type, name: str) -> object:
    """Give a field's annotation as a type, even if `from __future__` has left it as text."""
    for owner in kind.__mro__:
        if name in (annotations := inspect.get_annotations(owner)):
            return evaluated(annotations[name], owner)
    return next(
        (each.type for each in getattr(kind, "__attrs_attrs__", ()) if each.name == name), None
    )


def evaluated(annotation: object, owner: type) -> object:
    """Evaluate an annotation among the names that its class could see. It may raise NameError."""
    names = {owner.__name__: owner} | {n: v for n, v in vars(owner).items() if isinstance(v, type)}
    module, frame = getattr(inspect.getmodule(owner), "__dict__", {}), inspect.currentframe()
    while frame := frame and frame.f_back:
        if frame.f_globals.get("__name__", "builtins") == owner.__module__:
            module = frame.f_globals | module  # under `exec` or doctest, these are not the module's
            if owner.__qualname__.startswith(f"{frame.f_code.co_qualname}.<locals>."):
                names = dict(frame.f_locals) | names  # the variables of the function that made it
    holder = type("Holder", (), {"__annotations__": {"it": annotation}})
    return get_type_hints(holder, module, names, include_extras=True)["it"]


def by_content(value: object) -> Hashable:
    """Give the key by which a record is compared, so that its author need not think of arrays."""
    if isinstance(value, np.ndarray | float):
        return by_value(np.asarray(value))
    if is_record(value):
        return type(value), *map(by_content, fields_of(value).values())
    if isinstance(value, tuple | list):
        return tuple(map(by_content, value))
    return value if isinstance(value, Hashable) else id(value)
