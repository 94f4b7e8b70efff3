"""See through the wrappers of an annotation, and find the ranges and spaces inside it."""

import ast
from collections.abc import Callable, Iterator, Mapping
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

from genfold.reading.annotations import annotation_of, annotations_of, declaration_of, evaluated
from genfold.reading.fields import declared_fields
from genfold.spaces import Space
from genfold.typed_records.between import Between
from genfold.typed_records.limits import Length, Size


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
    return any(map(is_range, everything_in(annotation, parts_of)))


def is_range(part: object) -> bool:
    return isinstance(part, Between | Space | Length | Size) or part is Between


def everything_in(annotation: object, parts: Callable[[object], list[object]]) -> Iterator[object]:
    """Visit an annotation, its parts, their parts and so on."""
    waiting, seen = [annotation], dict[int, object]()  # by identity, as a type may contain itself
    while waiting:
        if id(part := waiting.pop()) not in seen:
            seen[id(part)] = part
            yield part
            waiting += parts(part)


def parts_of(annotation: object) -> list[object]:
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
    if not isinstance(annotation, type):
        return []
    # Evaluate only a record's annotations, for another class's may lead through a library.
    read = _as_written if declared_fields(annotation) is None else as_far_as_readable
    return [read(annotation, name) for name in annotated_names(annotation)]


def annotated_names(kind: type) -> list[str]:
    return list(dict.fromkeys(name for owner in kind.__mro__ for name in annotations_of(owner)))


def as_far_as_readable(kind: type, name: str) -> object:
    """Give a field's annotation or, if it cannot be evaluated whole, those pieces that can."""
    with suppress(Exception):  # whatever a user's annotation raises
        return annotation_of(kind, name)
    written, owner = declaration_of(kind, name)
    pieces: list[object] = []
    with suppress(SyntaxError):
        for node in ast.walk(ast.parse(str(_text_of(written)).strip(), mode="eval")):
            if isinstance(node, ast.Name | ast.Attribute | ast.Subscript):
                with suppress(Exception):  # likewise
                    piece = evaluated(f"[{ast.unparse(node)}][0]", owner)
                    is_space = isinstance(piece, type) and issubclass(piece, Space)
                    pieces.append(Between if is_space else piece)
    return pieces


def _as_written(kind: type, name: str) -> object:
    text = _text_of(declaration_of(kind, name)[0])
    return Between if isinstance(text, str) and "Between(" in text else text


def _text_of(annotation: object) -> object:
    return getattr(annotation, "__forward_arg__", annotation)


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
