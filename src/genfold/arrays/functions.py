"""Elementary functions of one float that give the same bits on every machine, as portable.py does.

Where a function has no value, it raises an `ArithmeticError` or a `ValueError`, as `math` does.
"""

import math
from fractions import Fraction
from functools import cache

from genfold.arrays.portable import exp_of, log_of

_PI_BITS = 1200  # enough to take whole turns off the largest float
_SERIES_TERMS = 9
_LEAST_EXPONENT = -800  # below this, e to the power rounds to 0
_MOST_MULTIPLIED = 2**16  # a larger whole exponent goes by way of the logarithm


def exp(x: float) -> float:
    return exp_of(min(max(x, _LEAST_EXPONENT), -_LEAST_EXPONENT))


def ln(x: float) -> float:
    if not 0 < x < math.inf:
        raise ValueError("only a number above 0 has a logarithm")
    return log_of(x)


def log10(x: float) -> float:
    digits = ln(x) / ln(10)
    return float(round(digits)) if float(f"1e{round(digits)}") == x else digits


def power(base: float, exponent: float) -> float:
    is_whole = exponent.is_integer()
    if is_whole and abs(exponent) <= _MOST_MULTIPLIED:
        result = 1.0
        for bit in f"{abs(int(exponent)):b}":
            result = result * result * (base if bit == "1" else 1)
        return 1 / result if exponent < 0 else result
    if exponent == 0.5:
        return math.sqrt(base)
    if base == 0 and exponent > 0:
        return 0.0
    if base < 0 and is_whole:
        return power(-base, exponent) * (-1 if exponent % 2 else 1)
    return exp(exponent * ln(base))


def sin(x: float) -> float:
    return _sine(*_quarter_turns(x))


def cos(x: float) -> float:
    quarters, rest = _quarter_turns(x)
    return _sine(quarters + 1, rest)


def tan(x: float) -> float:
    return sin(x) / cos(x)


@cache
def exact_pi() -> Fraction:
    """Use Machin's formula, in whole numbers."""
    one = 1 << _PI_BITS

    def arctan_of_one_over(n: int) -> int:
        return sum(
            (-1) ** k * (one // n ** (2 * k + 1) // (2 * k + 1)) for k in range(_PI_BITS // 4)
        )

    return Fraction(16 * arctan_of_one_over(5) - 4 * arctan_of_one_over(239), one)


def _quarter_turns(x: float) -> tuple[int, float]:
    """Split an angle exactly into quarter turns and a rest."""
    (top, bottom), pi = x.as_integer_ratio(), exact_pi()
    scale = 2 * bottom * pi.denominator  # which makes both the angle and a quarter turn whole
    angle, quarter = 2 * top * pi.denominator, pi.numerator * bottom
    quarters = (2 * angle + quarter) // (2 * quarter)
    return quarters, (angle - quarters * quarter) / scale


def _sine(quarters: int, rest: float) -> float:
    """Sum Taylor's series for the sine of the rest, or after an odd quarter for its cosine."""
    is_sine, total = quarters % 2 == 0, 1.0
    for k in range(2 * _SERIES_TERMS + is_sine, 1, -2):
        total = 1 - total * rest * rest / (k * (k - 1))
    return total * (rest if is_sine else 1) * (1 if quarters % 4 < 2 else -1)
