"""A random generator that goes to the workers is copied, so each would draw the same numbers."""

import inspect
import random
from collections.abc import Iterator, Sequence
from contextlib import suppress
from types import FunctionType

import numpy as np

from genfold.checks.errors import brief, warn


def is_generator(value: object) -> bool:
    return issubclass(type(value), random.Random | np.random.Generator | np.random.RandomState)


def warn_of_copies(generators: Sequence[object], definitions: Sequence[object]) -> None:
    if not generators:
        return
    names = (
        brief(name)
        for name, value in _variables(definitions)
        if any(it is value or it is _owner_of(value) for it in generators)
    )
    warn(
        f"the objective holds a random generator, {next(names, type(generators[0]).__name__)}. "
        "If it draws from that, each worker's copy gives the same numbers. Then make the generator "
        "inside the objective, as with np.random.default_rng(), or write random.gauss(...) in full"
    )


def _variables(definitions: Sequence[object]) -> Iterator[tuple[str, object]]:
    """Give what the functions can see, and first what they name themselves."""
    functions = [it for it in definitions if isinstance(it, FunctionType)]
    for function in functions:
        code, outer = function.__code__, function.__globals__
        yield from ((name, outer[name]) for name in code.co_names if name in outer)
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            with suppress(ValueError):  # it is empty
                yield name, cell.cell_contents
    for function in functions:
        yield from function.__globals__.items()


def _owner_of(method: object) -> object:
    return getattr(method, "__self__", None) if inspect.isroutine(method) else None
