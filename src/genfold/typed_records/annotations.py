"""See through the wrappers of an annotation, and find the ranges and spaces inside it."""

import ast
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import InitVar
from typing import (
    Annotated,
    Final,
    Literal,
    NamedTuple,
    NewType,
    TypeVar,
    cast,
    get_args,
    get_origin,
)

from genfold.records.annotations import annotation_of, annotations_of, declaration_of, evaluated
from genfold.records.fields import declared_fields
from genfold.spaces import Space
from genfold.typed_records.between import Between


class Unwrapped(NamedTuple):
    kind: object
    notes: tuple[object, ...] = ()  # from each `Annotated` on the way
    was_opaque: bool = False  # whether earlier releases could not see through a wrapper


def unwrap(annotation: object, aliases: tuple[object, ...] = ()) -> Unwrapped:
    """Strip `Annotated`, `Final`, `InitVar`, `NewType` and `type` aliases."""
    origin = get_origin(annotation)
    if origin in (Annotated, Final):
        inner, *notes = get_args(annotation)
        found = unwrap(inner, aliases)
        return found._replace(notes=(*found.notes, *notes))
    if _is_alias(origin or annotation) and annotation in aliases:  # it names only itself
        return Unwrapped(annotation)
    if _is_alias(annotation) and origin is None:
        return unwrap(_value_of(annotation), (*aliases, annotation))
    if _is_alias(origin):
        inner = _specialised(origin, get_args(annotation))
    elif isinstance(annotation, NewType):
        inner = annotation.__supertype__
    elif isinstance(annotation, InitVar):
        inner = annotation.type
    else:
        return Unwrapped(annotation)
    return unwrap(inner, (*aliases, annotation))._replace(was_opaque=True)


def holds_range(annotation: object) -> bool:
    """Tell whether a range or a space stands anywhere inside, however deep."""
    waiting, seen = [annotation], dict[int, object]()  # by identity, as a type may contain itself
    while waiting:
        if isinstance(part := waiting.pop(), Between | Space) or part is Between:
            return True
        if id(part) not in seen:
            seen[id(part)] = part
            waiting += _parts(part)
    return False


def text_holds_range(text: str, owner: type) -> bool:
    """Do the same for an annotation that cannot be evaluated whole, by the names in it."""
    for node in ast.walk(ast.parse(text.strip(), mode="eval")):
        if isinstance(node, ast.Name | ast.Attribute):
            with suppress(Exception):  # whatever a user's annotation raises
                part = evaluated(f"[{ast.unparse(node)}][0]", owner)
                if holds_range(part) or (isinstance(part, type) and issubclass(part, Space)):
                    return True
    return False


def unevaluated_text(annotation: object) -> str:
    return str(getattr(annotation, "__forward_arg__", annotation))


def field_holds_range(kind: type, name: str) -> bool:
    try:
        return holds_range(annotation_of(kind, name))
    except Exception:  # whatever a user's annotation raises
        annotation, owner = declaration_of(kind, name)
        with suppress(SyntaxError):
            return text_holds_range(unevaluated_text(annotation), owner)
        return False


def annotated_names(kind: type) -> list[str]:
    return list(dict.fromkeys(name for owner in kind.__mro__ for name in annotations_of(owner)))


def _parts(annotation: object) -> list[object]:
    if isinstance(annotation, list | tuple):
        return list(annotation)
    if (origin := get_origin(annotation)) is not None:
        return [] if origin is Literal else [origin, *get_args(annotation)]
    if _is_alias(annotation):
        return [_value_of(annotation)]
    if isinstance(annotation, NewType | InitVar):
        return [annotation.__supertype__ if isinstance(annotation, NewType) else annotation.type]
    if isinstance(annotation, TypeVar):
        return [annotation.__bound__, *annotation.__constraints__]
    if isinstance(annotation, type):
        return [_field_of(annotation, name) for name in annotated_names(annotation)]
    return []


def _field_of(kind: type, name: str) -> object:
    """Evaluate only a record's annotations, for another class's may lead through a library."""
    if declared_fields(kind) is not None:
        with suppress(Exception):  # whatever a user's annotation raises
            return annotation_of(kind, name)
    written, _ = declaration_of(kind, name)
    text = getattr(written, "__forward_arg__", written)
    return Between if isinstance(text, str) and "Between(" in text else text


def _is_alias(annotation: object) -> bool:
    return type(annotation).__name__ == "TypeAliasType"


def _value_of(alias: object) -> object:
    return getattr(alias, "__value__", None)


def _specialised(alias: object, arguments: tuple[object, ...]) -> object:
    """Give a generic alias's value, with its arguments in the places of its parameters."""
    given = dict(zip(getattr(alias, "__type_params__", ()), arguments, strict=False))
    value = _value_of(alias)
    if isinstance(value, TypeVar):
        return given.get(value, value)
    parameters = getattr(value, "__parameters__", ())
    if not parameters or isinstance(value, type):
        return value
    return cast(Mapping[object, object], value)[tuple(given.get(each, each) for each in parameters)]
