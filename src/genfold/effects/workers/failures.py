"""Carry the objective's own exception back from a worker process.

Pickle makes an exception again by calling its class with its `args`. That fails for a class with
another `__init__`, and loses the notes of some that succeed.
"""

import pickle
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TypeAlias

from genfold.checks.errors import GenfoldError, brief

Copy: TypeAlias = Callable[[object], object]


class _RemoteError(GenfoldError):
    """Holds the text of what happened in a worker."""


class Failure:
    """An exception that any executor can send. Between threads it stays the very same object."""

    def __init__(self, error: BaseException) -> None:
        self.error = error

    def __reduce__(self) -> tuple[object, ...]:
        return self.reduced(_copied)

    def reduced(self, copied: Copy) -> tuple[object, ...]:
        """Say how to make it again. `copied` shows what survives the journey."""
        error, trace = self.error, "".join(traceback.format_exception(self.error))
        sent = partial(sendable, copied)
        fields = {name: sent(value) for name, value in vars(error).items()}
        with suppress(Exception):
            copy = copied(error)
            if type(copy) is type(error) and str(copy) == str(error):
                return _arrive, (error, fields, trace)
        if sent(type(error)) is not type(error):  # such as a class made inside a function
            return _arrive, (_RemoteError(f"{type(error).__name__}: {error}"), fields, trace)
        slots = (name for kind in type(error).__mro__ for name in vars(kind).get("__slots__", ()))
        for name in slots:
            if hasattr(error, name) and not name.startswith("__"):
                fields[name] = sent(getattr(error, name))
        return _rebuild, (type(error), tuple(map(sent, error.args)), fields, trace)


def _rebuild(
    kind: type[BaseException], args: tuple[object, ...], fields: dict[str, object], trace: str
) -> Failure:
    return _arrive(kind.__new__(kind, *args), fields | {"args": args}, trace)


def _arrive(error: BaseException, fields: dict[str, object], trace: str) -> Failure:
    for name, value in (fields | {"__cause__": _RemoteError(f"in the worker:\n{trace}")}).items():
        BaseException.__setattr__(error, name, value)  # the class may be frozen
    return Failure(error)


def _copied(value: object) -> object:
    is_on_dask = "distributed.worker" in sys.modules  # which can also send a notebook's classes
    pickler = sys.modules.get("cloudpickle", pickle) if is_on_dask else pickle
    return pickle.loads(pickler.dumps(value))


def sendable(copied: Copy, value: object) -> object:
    """Give the value, or a text in its place."""
    try:
        copied(value)
    except Exception:  # whatever a user's class raises
        return brief(value)
    return value
