"""Work out an expression so that rounding decides nothing. Every claim about a formula rests on it.

Rounding makes sin(pi) a little more than 0, and so gives tan(pi/2) a value. It also makes
1 + exp(-99) equal to 1. Either can only matter where digits *cancel*: where a result is tiny beside
the numbers that it came from. So we watch for that, and then take more digits.
"""

import decimal
import math
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Generic, TypeVar

import attrs

from genfold.equations import exact
from genfold.equations.arithmetic import (
    DIGITS,
    IN_DECIMALS,
    IN_FLOATS,
    NO_VALUE,
    PRECISE,
    Arithmetic,
)
from genfold.equations.tree import Call, Expression, Sum

_Real = TypeVar("_Real", float, Decimal)

_FLOAT_NOISE = 1e-9  # of the numbers that a result came from: it has few good digits below this
_TINY_FLOAT = 1e-290  # exp is about to round to 0
_NOISY_DIGITS = 10  # the last of a decimal
_SPARE_DIGITS, _MOST_DIGITS = 40, 340  # we know pi to a few more than that


class TooCloseError(ArithmeticError):
    """A value is 0 to all the digits that we take, and has parts that may be smaller still."""


def as_written(number: float) -> Decimal:
    return Decimal(repr(number))  # so that 0.3 is 3/10


def in_floats(expression: Expression, values: Mapping[str, float]) -> tuple[float, bool]:
    """Give the value or NaN, and tell whether rounding may have decided it."""
    watch = _Watch(IN_FLOATS, _FLOAT_NOISE, drops_noise=False)
    value = watch.value(expression, {name: float(values[name]) for name in values})
    return math.nan if value is None or not math.isfinite(value) else value, watch.has_cancelled


def true_value(expression: Expression, point: Mapping[str, Decimal]) -> Decimal:
    """Give 0 only if it is 0. Raise one of `NO_VALUE` if there is none, or if we cannot tell."""
    with decimal.localcontext(PRECISE), suppress(ArithmeticError):
        fractions = {name: Fraction(value) for name, value in point.items()}
        return IN_DECIMALS.number(exact.value(expression, fractions))
    value, watch = _in_decimals(expression, point, DIGITS)
    sizes = [0, *(result.adjusted() for result in watch.results.values() if result)]
    spread = max(sizes) - min(sizes)
    needed = spread + _SPARE_DIGITS, 2 * spread + _SPARE_DIGITS  # 1 - cos(x) is the square of x
    for digits in needed:
        if watch.has_cancelled and DIGITS < digits <= _MOST_DIGITS:
            value, watch = _in_decimals(expression, point, digits)
    if value is None:
        raise ArithmeticError("it has no value")
    if value == 0 and watch.has_cancelled and max(needed) > _MOST_DIGITS:
        raise TooCloseError
    return value


def _in_decimals(
    expression: Expression, point: Mapping[str, Decimal], digits: int
) -> tuple[Decimal | None, "_Watch[Decimal]"]:
    with decimal.localcontext(PRECISE, prec=digits):
        watch = _Watch(IN_DECIMALS, Decimal(1).scaleb(_NOISY_DIGITS - digits), drops_noise=True)
        return watch.value(expression, point), watch


@attrs.define
class _Watch(Generic[_Real]):
    """One evaluation. It notes the result of each part, and whether digits have cancelled."""

    arithmetic: Arithmetic[_Real]
    noise: _Real
    drops_noise: bool  # so that what has cancelled is exactly 0
    has_cancelled: bool = False
    results: dict[int, _Real] = attrs.field(factory=dict)

    def value(self, expression: Expression, values: Mapping[str, _Real]) -> _Real | None:
        with suppress(*NO_VALUE):
            return self.arithmetic.value(expression, values, self._checked)
        return None

    def _checked(self, part: Expression, result: _Real) -> _Real:
        match part:
            case Sum(operands) | Call("sin" | "cos", operands):
                result = self._beside(max(abs(self.results[id(it)]) for it in operands), result)
            case Call("ln" | "log10"):
                result = self._beside(self.arithmetic.number(1), result)
            case Call("tan", (operand,)):
                angle, functions = self.results[id(operand)], self.arithmetic.functions
                sine, cosine = functions["sin"](angle), functions["cos"](angle)
                result = self._beside(abs(angle), sine) / self._beside(abs(angle), cosine)
            case Call("exp") if not self.drops_noise and result < _TINY_FLOAT:
                self.has_cancelled = True
        self.results[id(part)] = result
        return result

    def _beside(self, size: _Real, result: _Real) -> _Real:
        if abs(result) > self.noise * size:
            return result
        self.has_cancelled = True
        return result * 0 if self.drops_noise else result
