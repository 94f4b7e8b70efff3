"""Iteration, with no genetics in it."""

from collections.abc import Callable, Iterator
from typing import TypeVar

from genfold.checks.errors import StrayStopError

_T = TypeVar("_T")


def iterate(function: Callable[[_T], _T], value: _T) -> Iterator[_T]:
    """Yield value, function(value), function(function(value)), and so on without end.

    >>> from itertools import islice
    >>> list(islice(iterate(lambda n: 2 * n, 1), 5))
    [1, 2, 4, 8, 16]
    """
    try:
        while True:
            yield value
            value = function(value)
    except StopIteration as error:  # let through, it would pass for the end of the sequence
        raise StrayStopError from error
