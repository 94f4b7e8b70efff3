"""Read a class's annotations as types, even where they have been left as text."""

import builtins
import inspect
from collections.abc import Set
from itertools import takewhile
from types import CodeType
from typing import ForwardRef, get_args, get_type_hints

from genfold.reading.fields import declared_fields


def annotations_of(owner: type) -> dict[str, object]:
    """Give the annotations that a class itself declares, with none of them evaluated in vain."""
    try:
        return inspect.get_annotations(owner)
    except Exception:  # Python 3.14 evaluates them all at once, so one bad name fails them all
        import annotationlib  # type: ignore[import-not-found,unused-ignore]  # new in 3.14

        return dict(annotationlib.get_annotations(owner, format=annotationlib.Format.FORWARDREF))


def declaration_of(kind: type, name: str) -> tuple[object, type]:
    """Give a field's annotation as it was written, and the class that wrote it."""
    for owner in kind.__mro__:
        if name in (annotations := annotations_of(owner)):
            return annotations[name], owner
    fields = getattr(kind, "__attrs_attrs__", ())
    return next((each.type for each in fields if each.name == name), None), kind


def annotation_of(kind: type, name: str) -> object:
    """Give a field's annotation as a type. It may raise whatever its text does."""
    annotation, owner = declaration_of(kind, name)
    return None if annotation is None else evaluated(annotation, owner, name)


def evaluated(annotation: object, owner: type, field: str = "") -> object:
    """Evaluate an annotation among the names that its class could see."""
    holder = type("Holder", (), {"__annotations__": {"it": annotation}})
    if not _has_text(annotation):  # to gather the names takes long, in a class with many fields
        return get_type_hints(holder, {}, {}, include_extras=True)["it"]
    module, enclosing = _outer_names(owner)
    outer = vars(builtins).keys() | module.keys() | enclosing.keys()
    names = enclosing | {owner.__name__: owner} | _class_names(owner, field, outer)
    return get_type_hints(holder, module, names, include_extras=True)["it"]


def _has_text(annotation: object) -> bool:
    parts = annotation if isinstance(annotation, list) else get_args(annotation)
    return isinstance(annotation, str | ForwardRef) or any(map(_has_text, parts))


def _outer_names(owner: type) -> tuple[dict[str, object], dict[str, object]]:
    """Give the names of the class's module, and of the functions that made the class."""
    module, frame = dict(getattr(inspect.getmodule(owner), "__dict__", {})), inspect.currentframe()
    enclosing: dict[str, object] = {}
    while frame := frame and frame.f_back:
        if frame.f_globals.get("__name__", "builtins") == owner.__module__:
            module = frame.f_globals | module  # under `exec` or doctest, these are not the module's
            if owner.__qualname__.startswith(f"{frame.f_code.co_qualname}.<locals>."):
                enclosing = dict(frame.f_locals) | enclosing
    # If such a function has returned, its variables are gone. The module's must not stand in.
    maker, is_local, _ = owner.__qualname__.partition(".<locals>.")
    code = getattr(module.get(maker), "__code__", None) if is_local else None
    hidden = {*code.co_varnames, *code.co_cellvars} if isinstance(code, CodeType) else set()
    return {name: value for name, value in module.items() if name not in hidden}, enclosing


def _class_names(owner: type, field: str, outer: Set[str]) -> dict[str, object]:
    """Give what the class's body had set when it came to the field: constants, and defaults."""
    fields = declared_fields(owner) or []
    field_names = {each.name for each in fields}
    names = {
        name: value
        for name, value in vars(owner).items()
        if name not in field_names
        and not (hasattr(value, "__get__") and name in outer and not isinstance(value, type))
    }
    own = annotations_of(owner)
    for earlier in takewhile(lambda each: each.name != field, fields if field else []):
        if earlier.name in own and earlier.has_default and isinstance(earlier.default, int | float):
            names[earlier.name] = earlier.default
    return names
