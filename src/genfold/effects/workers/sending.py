"""Send an objective to a worker, and its results back.

A worker cannot import what a script or a notebook defines, so cloudpickle sends a copy of each such
*definition*. A result then names a definition by its number, and so gets the original at home.
"""

import functools
import io
import pickle
import sys
from collections.abc import Callable, Mapping, Sequence
from enum import Enum
from typing import Any, NamedTuple

import cloudpickle

from genfold.checks.errors import WorkerError
from genfold.effects.loop.calls import error_text
from genfold.effects.workers.failures import Failure, sendable
from genfold.effects.workers.generators import is_generator, warn_of_copies
from genfold.records.outcomes import Outcome, info_of, with_info


class Package(NamedTuple):
    content: bytes  # what was packed, and then its definitions
    definitions: list[object]


def packed(objective: object) -> Package:
    packer = _Packer(content := io.BytesIO())
    try:
        packer.dump((objective, packer.definitions))  # the list is full by the time its turn comes
    except Exception as error:  # whatever a user's class raises
        raise WorkerError(
            f"the objective cannot be sent to a worker ({error_text(error)}): let it open any "
            "file, lock or connection itself, or move it to a module and import it from there"
        ) from error
    warn_of_copies(packer.generators, packer.definitions)
    return Package(content.getvalue(), packer.definitions)


class _Packer(cloudpickle.Pickler):  # type: ignore[misc]  # it has no types
    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.definitions: list[object] = []
        self.generators: list[object] = []

    def reducer_override(self, value: object) -> object:
        if is_generator(value):
            self.generators.append(value)
        recipe = self._own_recipe(value) or super().reducer_override(value)
        if recipe is not NotImplemented and isinstance(value, type):
            _keep_shape(value, recipe[1])
        if recipe is not NotImplemented:
            self.definitions.append(value)
        return recipe

    def _own_recipe(self, value: Any) -> tuple[Any, ...] | None:  # these kinds have no public types
        """Say how to make what cloudpickle cannot send, or would only send the name of."""
        match type(value).__name__:
            case "cached_property" if type(value) is functools.cached_property:  # it has a lock
                return type(value), (value.func,), {"attrname": value.attrname}
            case "_lru_cache_wrapper" if not _is_importable(value):
                return _cached, (value.__wrapped__, value.cache_parameters())
            case "function" if _is_dispatcher(value) and not _is_importable(value):
                cases = dict(value.registry)
                return functools.singledispatch, (value.__wrapped__,), cases, None, None, _register
            case "NewType" if not _is_importable(value):
                return type(value), (value.__name__, value.__supertype__), vars(value)
            case "TypeAliasType" if not _is_importable(value):
                is_inside_itself = any(value is it for it in self.definitions)
                make = functools.partial(value.__class__, type_params=value.__type_params__)
                return make, (value.__name__, object if is_inside_itself else value.__value__)
        return None


def _keep_shape(kind: type, arguments: tuple[object, ...]) -> None:
    """cloudpickle begins a class from a dictionary among these. It leaves out what we add here."""
    entries = arguments[3] if len(arguments) > 3 and not issubclass(kind, Enum) else None
    if isinstance(entries, dict):
        entries["__qualname__"] = kind.__qualname__
        if "__slots__" in vars(kind) and "_fields" not in vars(kind):  # NamedTuple adds its own
            entries["__slots__"] = vars(kind)["__slots__"]


def _is_dispatcher(function: object) -> bool:
    return {"dispatch", "registry"} <= vars(function).keys()


def _is_importable(value: Any) -> bool:
    module = None if value.__module__ == "__main__" else sys.modules.get(value.__module__)
    path = getattr(value, "__qualname__", value.__name__).split(".")
    return functools.reduce(lambda owner, name: getattr(owner, name, None), path, module) is value


def _cached(function: Callable[..., object], settings: Mapping[str, Any]) -> object:
    return functools.lru_cache(**settings)(function)


def _register(dispatcher: Any, cases: Mapping[type, object]) -> None:
    for kind, function in cases.items():
        dispatcher.register(kind, function)


def for_home(result: object, definitions: Sequence[object]) -> bytes:
    _Returner(content := io.BytesIO(), definitions).dump(result)
    return content.getvalue()


def at_home(content: bytes, definitions: Sequence[object]) -> object:
    class Receiver(pickle.Unpickler):
        def persistent_load(self, number: int) -> object:
            return definitions[number]

    return Receiver(io.BytesIO(content)).load()


class _Returner(cloudpickle.Pickler):  # type: ignore[misc]  # it has no types
    def __init__(self, file: io.BytesIO, definitions: Sequence[object]) -> None:
        super().__init__(file)
        self._definitions = definitions
        self._numbers = {id(each): number for number, each in enumerate(definitions)}

    def persistent_id(self, value: object) -> int | None:
        return self._numbers.get(id(value))

    def reducer_override(self, value: object) -> object:
        """A result is paid for, so a part of it that cannot be sent goes as text."""
        if isinstance(value, Failure):
            return value.reduced(self._copied)
        if isinstance(value, Outcome) and (info := info_of(value)):
            sent = {name: sendable(self._copied, each) for name, each in info.items()}
            return with_info(value, sent).__reduce_ex__(pickle.HIGHEST_PROTOCOL)
        return super().reducer_override(value)

    def _copied(self, value: object) -> object:
        return at_home(for_home(value, self._definitions), self._definitions)
