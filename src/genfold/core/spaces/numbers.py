"""Spaces of numbers between bounds."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import TypeVar

import attrs
import numpy as np

from genfold.core.arrays import INT64, Floats, Genes, Ints, frozen, set_field, within
from genfold.core.errors import BadValueError, brief, real_number, whole_number
from genfold.core.randomness import S
from genfold.core.spaces.base import Space, check_length

_Number = TypeVar("_Number", int, float)

_MOST_REAL = 1e300  # leaves room to add and subtract genes


@attrs.frozen(init=False, repr=False)
class Integers(Space[int]):
    """Whole numbers from `low` to `high`, both included: one pair for all genes, or one a gene.

    >>> Integers([0, 0], [30, 30]) == Integers(0, 30, length=2)
    True
    """

    low: tuple[int, ...]
    high: tuple[int, ...]
    length: int

    def __init__(
        self,
        low: int | Sequence[int] | Ints,
        high: int | Sequence[int] | Ints,
        length: int | None = None,
    ) -> None:
        _set_bounds(self, low, high, length, _integer_bound)

    @cached_property
    def bounds(self) -> tuple[Ints, Ints]:
        """`low` and `high` as read-only arrays."""
        return frozen(np.array(self.low, np.int64)), frozen(np.array(self.high, np.int64))

    def draw_genes(self, places: Ints, source: S) -> tuple[Ints, S]:
        """Draw one gene for each place, counted from 0 through the rows, in its own range."""
        if self.one_range:
            return source.integers(self.low[0], self.high[0], len(places))
        (low, high), columns = self.bounds, places % self.length
        return source.integers(low[columns], high[columns], len(places))

    @cached_property
    def one_range(self) -> bool:
        """Whether all genes have the same range, and so may change places."""
        return _has_one_range(self)

    def _holds(self, array: Genes) -> bool:
        return within(array, *self.bounds)

    def _choices(self) -> Iterable[int]:
        return (high - low + 1 for low, high in zip(self.low, self.high, strict=True))

    def __repr__(self) -> str:
        return _bounds_repr(self)


@attrs.frozen(init=False, repr=False)
class Reals(Space[float]):
    """Floats from `low` to `high`: one pair for all genes, or one a gene.

    >>> Reals(-5, 5, length=10)
    Reals(-5.0, 5.0, length=10)
    """

    low: tuple[float, ...]
    high: tuple[float, ...]
    length: int

    def __init__(
        self,
        low: float | Sequence[float] | Floats,
        high: float | Sequence[float] | Floats,
        length: int | None = None,
    ) -> None:
        _set_bounds(self, low, high, length, _real_bound)

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        """`low` and `high` as read-only arrays."""
        return frozen(np.array(self.low, np.float64)), frozen(np.array(self.high, np.float64))

    def draw_genes(self, places: Ints, source: S) -> tuple[Floats, S]:
        """Draw one gene for each place, counted from 0 through the rows, in its own range."""
        low, high = (ends[places % self.length] for ends in self.bounds)
        fractions, source = source.uniforms(len(places))
        return np.minimum(low + fractions * (high - low), high), source  # rounding can overshoot

    @property
    def one_range(self) -> bool:
        """Whether all genes have the same range, and so may change places."""
        return _has_one_range(self)

    def _holds(self, array: Genes) -> bool:
        if array.dtype.kind == "i" and array.astype(np.float64).tolist() != array.tolist():
            return False  # a float would round one of these integers
        return within(array, *self.bounds)

    def _choices(self) -> Iterable[int]:
        return (1 if low == high else 2**53 for low, high in zip(self.low, self.high, strict=True))

    @property
    def _dtype(self) -> np.dtype[np.generic]:
        return np.dtype(np.float64)

    _kinds = "fi"

    def __repr__(self) -> str:
        return _bounds_repr(self)


def _integer_bound(name: str, value: object) -> int:
    bound = whole_number(name, value)
    if bound not in INT64:
        raise BadValueError(f"{name} {brief(bound)} does not fit in 64 bits (-2**63 to 2**63 - 1)")
    return bound


def _real_bound(name: str, value: object) -> float:
    return real_number(name, value, -_MOST_REAL, _MOST_REAL)


def _set_bounds(
    space: Integers | Reals,
    low: object,
    high: object,
    length: object,
    check: Callable[[str, object], _Number],
) -> None:
    """Fill in a new space's `length`, and its `low` and `high` with one entry a gene."""
    given = {"low": low, "high": high}
    listed = {name: tuple(ends) for name, ends in given.items() if isinstance(ends, Iterable)}
    if length is None and not listed:
        raise BadValueError("give a length, or a list of bounds with one entry a gene")
    count = check_length(max(map(len, listed.values())) if length is None else length)
    set_field(space, "length", count)
    for name, ends in given.items():
        if name not in listed:
            set_field(space, name, (check(name, ends),) * count)
        elif len(listed[name]) == count:
            set_field(space, name, tuple(check(name, end) for end in listed[name]))
        else:
            raise BadValueError(f"{name} {brief(ends)} needs one entry for each of {count} genes")
    for least, most in zip(space.low, space.high, strict=True):
        if least > most:
            raise BadValueError(f"low {least} is above high {most}")


def _has_one_range(space: Integers | Reals) -> bool:
    return len(set(space.low)) == len(set(space.high)) == 1


def _bounds_repr(space: Integers | Reals) -> str:
    low, high = (ends[0] if len(set(ends)) == 1 else list(ends) for ends in (space.low, space.high))
    return f"{type(space).__name__}({brief(low)}, {brief(high)}, length={space.length})"
