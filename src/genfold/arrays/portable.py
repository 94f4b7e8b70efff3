"""Sums, exponentials and logarithms that give the same bits on every machine.

NumPy's and the C library's do not. These use only + - * /, `frexp` and `ldexp`, whose results
IEEE 754 fixes. They are good to about the last bit.
"""

import math
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

import numpy as np

from genfold.arrays.types import Floats

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
_Numbers = TypeVar("_Numbers", float, Floats)

# ln 2 in two parts, the first so short that its multiples are exact.
_LN2_HIGH = 0.693145751953125
_LN2_LOW = 1.4286068203094173e-06
_LN2 = _LN2_HIGH + _LN2_LOW
_LOG_TERMS = range(21, 0, -2)


def quietly(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Let our own arithmetic underflow and overflow, whatever the user told `np.seterr`."""
    if np.__version__ >= "2":  # much quicker, but in NumPy 1 it is not safe in threads
        return np.errstate(all="ignore")(function)

    @wraps(function)
    def quiet(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        with np.errstate(all="ignore"):
            return function(*args, **kwargs)

    return quiet


def row_totals(table: Floats) -> Floats:
    """Add along the last axis. Unlike `sum`, this adds in the same order on every machine."""
    if not table.shape[-1]:
        return np.zeros(table.shape[:-1])
    return np.add.accumulate(table, -1)[..., -1]


def column_totals(table: Floats) -> Floats:
    """Add up the rows. NumPy adds them in turn, unless there is just one column."""
    if table[0].size == 1 or not table.flags.c_contiguous:
        return np.add.accumulate(table)[-1, ...]
    totals: Floats = np.add.reduce(table)
    return totals


def middle(table: Floats) -> Floats:
    """Give the median of each column, or the higher of its two middle numbers."""
    return np.asarray(np.sort(table, axis=0)[len(table) // 2])


def mean(numbers: Floats) -> float:
    """Give the mean, the same on every Python, even of numbers whose total is too large."""
    scale = 2.0**64 if len(numbers) and np.abs(numbers).max() > 1e280 else 1.0
    total = math.fsum(number / scale for number in numbers.tolist())
    return total / len(numbers) * scale if len(numbers) else math.nan


@quietly
def exp(x: Floats) -> Floats:
    """Give e to the power of each number.

    >>> exp(np.array([0.0, 1.0])).round(12).tolist()
    [1.0, 2.718281828459]
    """
    x = np.clip(x, -1000, 1000)  # beyond these, the result is 0 or infinite already
    doublings = np.rint(x / _LN2)
    return np.ldexp(_exp_near_zero(x, doublings), doublings.astype(np.int32))


def exp_of(x: float) -> float:
    """Do as `exp` does, for one number that is not huge."""
    doublings = round(x / _LN2)
    return math.ldexp(_exp_near_zero(x, doublings), doublings)


@quietly
def log(x: Floats) -> Floats:
    """Give the natural logarithm of each number. All must be finite and above 0."""
    fraction, doublings = np.frexp(x)
    is_low = fraction < math.sqrt(0.5)
    fraction, doublings = np.where(is_low, 2 * fraction, fraction), doublings - is_low
    result: Floats = _log_near_one(fraction, doublings)
    return result


def log_of(x: float) -> float:
    """Do as `log` does, for one number."""
    fraction, doublings = math.frexp(x)
    is_low = fraction < math.sqrt(0.5)
    return _log_near_one(fraction * (1 + is_low), doublings - is_low)


def power(base: Floats, exponent: float) -> Floats:
    """Raise numbers above 0 to a power."""
    return exp(exponent * log(base))


def _exp_near_zero(x: _Numbers, doublings: _Numbers) -> _Numbers:
    """Give exp(x) / 2^doublings, by Pade's approximant of degree 6."""
    r = x - doublings * _LN2_HIGH - doublings * _LN2_LOW
    square = r * r
    even = 1 + square * (5 / 44 + square * (1 / 792 + square / 665280))
    odd = r * (1 / 2 + square * (1 / 66 + square / 15840))
    return 1 + 2 * odd / (even - odd)


def _log_near_one(fraction: _Numbers, doublings: _Numbers) -> _Numbers:
    """Give log(fraction 2^doublings), where log(fraction) = 2 (s + s^3 / 3 + s^5 / 5 + ...)."""
    s = (fraction - 1) / (fraction + 1)
    series, square = s * 0, s * s
    for odd in _LOG_TERMS:
        series = series * square + 2 / odd
    return doublings * _LN2_HIGH + (doublings * _LN2_LOW + s * series)
