"""Write a formula's numbers with only the digits that are justified."""

import math
from collections.abc import Mapping

from genfold.equations.ranges import Ranges

ROOT_DIGITS, BEST_DIGITS = 10, 6  # a root is known far better; at a peak the value is flat

_MOST_DIGITS = 15


def with_digits(number: float, digits: int) -> str:
    is_whole = float(number).is_integer() and abs(number) < 2**53
    is_long = 10 ** (digits - 1) <= abs(number) < 1e15
    return f"{number + 0:.0f}" if is_whole or is_long else f"{number:.{digits}g}"


def each_with_digits(values: Mapping[str, float], digits: int) -> dict[str, str]:
    return {name: with_digits(value, digits) for name, value in values.items()}


def each_in_its_range(values: Mapping[str, float], digits: int, ranges: Ranges) -> dict[str, str]:
    """A value far from 0 in a narrow range gets more digits, since the first say nothing."""
    shown = {}
    for name, value in values.items():
        low, high = ranges[name]
        idle = math.floor(math.log10(abs(value) / (high - low))) if value and low < high else 0
        shown[name] = with_digits(value, min(digits + max(0, idle), _MOST_DIGITS))
    return shown
