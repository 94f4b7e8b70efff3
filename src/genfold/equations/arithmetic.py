"""Evaluate a tree over reals: quickly in floats, or to many digits, to confirm a root."""

import decimal
import math
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import count
from typing import Generic, TypeVar

import attrs

from genfold.arrays import functions
from genfold.equations.tree import (
    Call,
    Exact,
    Expression,
    Negative,
    Number,
    Pi,
    Power,
    Product,
    Reciprocal,
    Sum,
    Variable,
)

_Real = TypeVar("_Real", float, Decimal)

NO_VALUE = ArithmeticError, ValueError  # what an expression raises where it has none
DIGITS = 80
PRECISE = decimal.Context(
    prec=DIGITS,
    rounding=decimal.ROUND_HALF_EVEN,
    Emin=-(10**9),
    Emax=10**9,
    traps=[decimal.InvalidOperation, decimal.DivisionByZero, decimal.Overflow, decimal.Underflow],
)
_LARGEST_ANGLE = Decimal("1e40")  # beyond it, too few digits are left after the whole turns


@attrs.frozen
class Arithmetic(Generic[_Real]):
    number: Callable[[Exact], _Real]
    power: Callable[[_Real, _Real], _Real]
    functions: Mapping[str, Callable[..., _Real]]

    def value(
        self,
        expression: Expression,
        values: Mapping[str, _Real],
        check: Callable[[Expression, _Real], _Real] = lambda part, result: result,
    ) -> _Real:
        """Work it out from the leaves up. `check` sees each part's result, and may change it."""

        def value_of(part: Expression) -> _Real:
            result = values[part.name] if isinstance(part, Variable) else self._of(part, value_of)
            return check(part, result)

        return value_of(expression)

    def _of(self, expression: Expression, value_of: Callable[[Expression], _Real]) -> _Real:
        match expression:
            case Number(number):
                return self.number(number)
            case Pi():
                return self.number(functions.exact_pi())
            case Sum((first, *rest)):
                total = value_of(first)
                for term in rest:
                    total += value_of(term)
                return total
            case Product((first, *rest)):
                total = value_of(first)
                for factor in rest:
                    if isinstance(factor, Reciprocal):
                        total /= value_of(factor.operand)
                    else:
                        total *= value_of(factor)
                return total
            case Negative(operand):
                return -value_of(operand)
            case Power(base, exponent):
                return self.power(value_of(base), value_of(exponent))
            case Call(name, arguments):
                given = list(map(value_of, arguments))
                if any(each != each for each in given):  # min and max would hide it
                    raise ArithmeticError
                return self.functions[name](*given)
        raise AssertionError(expression)  # a divisor stands only in a product


def _decimal(number: Exact) -> Decimal:
    return Decimal(number.numerator) / number.denominator


@cache
def _turn(digits: int) -> Decimal:
    turn: Fraction = 2 * functions.exact_pi()
    return decimal.Context(digits).divide(turn.numerator, turn.denominator)


def _series(angle: Decimal, first_power: int) -> Decimal:
    """Sum Taylor's series of the sine from the power 1, or of the cosine from 0."""
    if abs(angle) > _LARGEST_ANGLE:
        raise OverflowError
    angle = angle.remainder_near(_turn(decimal.getcontext().prec))
    total = term = angle if first_power else Decimal(1)
    for k in count(first_power + 2, 2):
        term = -term * angle * angle / (k * (k - 1))
        if total + term == total:
            break
        total += term
    return total


def _logarithm(method: Callable[[Decimal], Decimal]) -> Callable[[Decimal], Decimal]:
    return lambda x: method(x) if x else x / x  # that of 0 is an error here, and not infinite


def _decimal_power(base: Decimal, exponent: Decimal) -> Decimal:
    if exponent < 0:  # so that a base of 0 is an error, and not infinite
        return 1 / base**-exponent
    return base**exponent if exponent else Decimal(1)


IN_FLOATS = Arithmetic[float](
    float,
    functions.power,
    {
        "abs": abs,
        "min": min,
        "max": max,
        "sqrt": math.sqrt,
        "exp": functions.exp,
        "ln": functions.ln,
        "log10": functions.log10,
        "sin": functions.sin,
        "cos": functions.cos,
        "tan": functions.tan,
    },
)

IN_DECIMALS = Arithmetic[Decimal](  # for use within the context PRECISE
    _decimal,
    _decimal_power,
    {
        "abs": abs,
        "min": min,
        "max": max,
        "sqrt": Decimal.sqrt,
        "exp": Decimal.exp,
        "ln": _logarithm(Decimal.ln),
        "log10": _logarithm(Decimal.log10),
        "sin": lambda x: _series(x, 1),
        "cos": lambda x: _series(x, 0),
        "tan": lambda x: _series(x, 1) / _series(x, 0),
    },
)
