"""Compare and name functions. Left alone, a `partial` equals only itself, and has no name."""

import zlib
from collections.abc import Callable, Hashable, Iterator, Mapping, Set
from contextlib import suppress
from enum import Enum
from functools import partial
from inspect import signature
from numbers import Number
from types import FunctionType, MethodType, ModuleType

import numpy as np

from genfold.checks.settings import plain
from genfold.reading.fields import fields_of, is_record

_DEEPEST = 6  # levels of settings within settings; an object may contain itself


def operator_key(operator: object) -> Hashable:
    """Give the key by which an operator is compared. It can always be hashed."""
    if type(operator) is partial:
        settings = (
            (name, operator_key(value)) for name, value in sorted(operator.keywords.items())
        )
        return operator_key(operator.func), *map(operator_key, operator.args), *settings
    try:
        hash(operator)
    except TypeError:  # such as a list, or a record that holds one
        return id(operator)
    return operator


def objective_key(objective: object) -> object:
    """Give the key by which an objective is compared. It keeps any equality of its own."""
    return operator_key(objective) if isinstance(objective, partial) else objective


def operator_name(operator: object) -> str:
    function = operator.func if isinstance(operator, partial) else operator
    return str(getattr(function, "__name__", type(function).__name__)).lstrip("_")


def settings_checksum(value: object) -> int:
    """Sum up what a callable was made with, in the same way in every process."""
    return _checksum(value, _DEEPEST)


def _checksum(value: object, depth: int) -> int:
    if isinstance(value := plain(value), Number | str | bytes | Enum | None):
        return zlib.crc32(repr(value).encode())
    name = str(getattr(value, "__qualname__", type(value).__qualname__))
    parts = [_checksum(part, depth - 1) for part in _settings(value)] if depth else []
    is_unordered = isinstance(value, Set | Mapping)
    return zlib.crc32(repr((name, sorted(parts) if is_unordered else parts)).encode())


def _settings(value: object) -> Iterator[object]:
    match value:
        case partial():
            yield from (value.func, *value.args, *sorted(value.keywords.items()))
        case MethodType():
            yield value.__self__
        case FunctionType():
            yield from (value.__defaults__, value.__kwdefaults__)
            for cell in value.__closure__ or ():
                with suppress(ValueError):  # it is empty
                    if isinstance(cell.cell_contents, Hashable):  # a list there is for notes
                        yield cell.cell_contents
        case np.ndarray():
            yield from value.ravel().tolist()
        case Mapping():
            yield from value.items()
        case tuple() | list() | Set():
            yield from value
        case _ if not isinstance(value, type | ModuleType):
            settings = fields_of(value) if is_record(value) else getattr(value, "__dict__", {})
            # A problem's objective is no setting, and it may well count its calls.
            yield {name: it for name, it in settings.items() if name != "objective"}


def takes(function: Callable[..., object], count: int) -> bool:
    """Tell whether it can be called with so many arguments. One with no signature may well be."""
    try:
        parameters = signature(function, follow_wrapped=False)
    except (NameError, TypeError, ValueError):
        return True
    with suppress(TypeError):
        return bool(parameters.bind(*range(count)))
    return False
