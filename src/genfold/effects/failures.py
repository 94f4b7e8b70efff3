"""Carry the objective's own exception back from a worker process.

Pickle makes an exception again by calling its class with its `args`. That fails for a class with
another `__init__`, and loses the notes of some that succeed.
"""

import pickle
import sys
import traceback
from contextlib import suppress

from genfold.checks.errors import GenfoldError, brief
from genfold.effects import worker


class _RemoteError(GenfoldError):
    """Holds the text of what happened in a worker."""


class Failure:
    """An exception that any executor can send. Between threads it stays the very same object."""

    def __init__(self, error: BaseException) -> None:
        self.error = error

    def __reduce__(self) -> tuple[object, ...]:
        error, trace = self.error, "".join(traceback.format_exception(self.error))
        fields = {name: _sendable(value) for name, value in vars(error).items()}
        with suppress(Exception):
            copy = _copied(error)
            if type(copy) is type(error) and str(copy) == str(error):
                return _arrive, (error, fields, trace)
        if _sendable(type(error)) is not type(error):  # such as a class made inside a function
            return _arrive, (_RemoteError(f"{type(error).__name__}: {error}"), fields, trace)
        slots = (name for kind in type(error).__mro__ for name in vars(kind).get("__slots__", ()))
        for name in slots:
            if hasattr(error, name) and not name.startswith("__"):
                fields[name] = _sendable(getattr(error, name))
        return _rebuild, (type(error), tuple(map(_sendable, error.args)), fields, trace)


def _rebuild(
    kind: type[BaseException], args: tuple[object, ...], fields: dict[str, object], trace: str
) -> Failure:
    return _arrive(kind.__new__(kind, *args), fields | {"args": args}, trace)


def _arrive(error: BaseException, fields: dict[str, object], trace: str) -> Failure:
    for name, value in (fields | {"__cause__": _RemoteError(f"in the worker:\n{trace}")}).items():
        BaseException.__setattr__(error, name, value)  # the class may be frozen
    return Failure(error)


def _copied(value: object) -> object:
    # Dask and our own pool send with cloudpickle, which can also carry a notebook's classes.
    can_send_more = "distributed.worker" in sys.modules or worker.is_worker()
    pickler = sys.modules.get("cloudpickle", pickle) if can_send_more else pickle
    return pickle.loads(pickler.dumps(value))


def _sendable(value: object) -> object:
    try:
        _copied(value)
    except Exception:  # whatever a user's class raises
        return brief(value)
    return value
