"""Evaluate a tree with Python's integers and fractions, which never round or wrap."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import TypeVar

from genfold.equations.refusal import MOST_DIGITS
from genfold.equations.tree import (
    Call,
    Exact,
    Expression,
    Negative,
    Number,
    Power,
    Product,
    Reciprocal,
    Sum,
    Variable,
)

_N = TypeVar("_N", bound=Exact)

_EXACT_FUNCTIONS: Mapping[str, Callable[..., Exact]] = {"abs": abs, "min": min, "max": max}
MOST_BITS = (10**MOST_DIGITS).bit_length()


def value(expression: Expression, values: Mapping[str, Exact]) -> Exact:
    """Compute the value. `ArithmeticError` means that there is none, or none within the limit."""
    match expression:
        case Variable():
            return values[expression.name]
        case Number():
            return expression.value
        case Product():
            product: Exact = 1
            for factor in expression.factors:
                product = limited(product * value(factor, values))
            return product
        case Sum():
            total: Exact = 0
            for term in expression.terms:
                total = limited(total + value(term, values))
            return total
        case Negative():
            return -value(expression.operand, values)
        case Reciprocal():
            return 1 / Fraction(value(expression.operand, values))
        case Power():
            return power(value(expression.base, values), value(expression.exponent, values))
        case Call(function, arguments) if function in _EXACT_FUNCTIONS:
            return _EXACT_FUNCTIONS[function](*(value(each, values) for each in arguments))
        case _:
            raise ArithmeticError("it is not exact")


def power(base: Exact, exponent: Exact) -> Exact:
    if exponent.denominator != 1:
        raise ArithmeticError("a root is not exact")
    times = exponent.numerator
    if (bits(base) - 1) * abs(times) > MOST_BITS:  # known before the work is done
        raise OverflowError
    result: Exact = base**times if times >= 0 else Fraction(base) ** times
    return limited(result)


def limited(number: _N) -> _N:
    if bits(number) > MOST_BITS:
        raise OverflowError
    return number


def bits(number: Exact) -> int:
    return (abs(number.numerator) | number.denominator).bit_length()
