"""Shares with a step. The whole is then so many equal parts, and each share has some of them."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from genfold.arrays.types import Floats
from genfold.checks.errors import BadValueError

MOST_PARTS = 1_000_000

_SLACK = 1e-6  # of a part; more than rounding can do
_MOST_COUNTED = 10**9  # mixtures


def ends_on_steps(
    low: Sequence[float], high: Sequence[float], parts: int
) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Move each bound inward, to the nearest step."""
    lows = tuple(math.ceil(end * parts - _SLACK) / parts for end in low)
    highs = tuple(math.floor(end * parts + _SLACK) / parts for end in high)
    for given, first, last in zip(zip(low, high, strict=True), lows, highs, strict=True):
        if first > last:
            raise BadValueError(f"no multiple of the step {1 / parts} lies in the range {given}")
    return lows, highs


def apportioned(shares: Floats, parts: int) -> Floats:
    """Round each share down, and give the parts that are left to the largest remainders."""
    whole = np.floor(shares * parts + _SLACK)
    left = parts - whole.sum(axis=1, keepdims=True)  # whole numbers add up exactly
    order = (whole - shares * parts).argsort(axis=1, kind="stable")
    return np.asarray((whole + (order.argsort(axis=1, kind="stable") < left)) / parts)


@lru_cache(maxsize=8)
def count_of_mixtures(low: tuple[float, ...], high: tuple[float, ...], parts: int) -> int:
    """Count the ways to deal out the parts above the lows, for one share after another."""
    spare = parts - sum(round(end * parts) for end in low)
    ways = np.zeros(spare + 1, np.int64)  # by the parts that have been dealt
    ways[0] = 1
    for first, last in zip(low, high, strict=True):
        width, ways = round((last - first) * parts) + 1, ways.cumsum()
        ways[width:] -= ways[: max(0, len(ways) - width)].copy()
        ways = np.minimum(ways, _MOST_COUNTED)
    return 2**53 if ways[-1] == _MOST_COUNTED else int(ways[-1])
