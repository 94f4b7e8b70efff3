"""Repetition, with no genetics in it."""

from collections.abc import Callable, Iterator
from typing import TypeVar

from genfold.core.errors import StrayStopError

T = TypeVar("T")


def repeat_until(is_done: Callable[[T], bool], function: Callable[[T], T], value: T) -> T:
    """Feed each result of a function back into it, and give the first that is done.

    >>> repeat_until(lambda n: n > 100, lambda n: 2 * n, 1)
    128
    """
    while not is_done(value):
        value = function(value)
    return value


def iterate(function: Callable[[T], T], value: T) -> Iterator[T]:
    """Yield value, function(value), function(function(value)), and so on without end."""
    try:
        while True:
            yield value
            value = function(value)
    except StopIteration as error:  # let through, it would pass for the end of the sequence
        raise StrayStopError from error
