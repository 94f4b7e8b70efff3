"""Clear a tree of its denominators, and prove from the ranges how large its values can get.

What is left has only whole numbers, sums and products, so NumPy can compute it exactly as long as
that proven size fits in 64 bits.
"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from itertools import islice

import attrs

from genfold.equations.exact import limited, power, value
from genfold.equations.refusal import MOST_DIGITS, NotExact, Refusal
from genfold.equations.tree import (
    Condition,
    Exact,
    Expression,
    Negative,
    Number,
    Power,
    Product,
    Reciprocal,
    Sum,
    Variable,
    nodes,
    parts,
)

_TOO_LARGE = (
    f"this can pass the limit of {MOST_DIGITS:,} digits: use smaller numbers or a narrower range"
)
_PLAIN_POWER, _SMALL_EXPONENT = 20, 100  # nodes in all; and what is seldom too large
_ROOT = "an exponent must be a whole number, since a root is not exact: use gf.formula"


@attrs.frozen
class Polynomial:
    """The value `numerator / denominator`. No step of the numerator is larger than `reach`."""

    numerator: Expression
    denominator: int
    reach: int  # at least 1, so that a factor of 0 cannot hide a large step

    @property
    def constant(self) -> Exact | None:
        if isinstance(self.numerator, Number):
            return Fraction(self.numerator.value, self.denominator)
        return None


def cleared(condition: Condition, sizes: Mapping[str, int]) -> Polynomial | None:
    """Give left minus right as a polynomial, if it is one. `sizes` bounds each variable."""
    try:
        return _clear(condition.difference, sizes)
    except OverflowError:
        raise Refusal(condition.at, _TOO_LARGE) from None


def refuse_plain_powers(powers: Sequence[Power], sizes: Mapping[str, int]) -> None:
    """Find a power that is too large, before slow arithmetic is done for the rest of the text."""
    for node in powers:
        if len(list(islice(nodes(node), _PLAIN_POWER + 1))) <= _PLAIN_POWER and _may_be_large(node):
            with suppress(OverflowError):  # `cleared` names the place for that
                _clear(node, sizes)


def _may_be_large(node: Power) -> bool:
    return not isinstance(node.exponent, Number) or node.exponent.value > _SMALL_EXPONENT


def _clear(expression: Expression, sizes: Mapping[str, int]) -> Polynomial | None:
    # Every part is visited, even when one rules out a polynomial, for each may pass a limit.
    attempts = [_clear(part, sizes) for part in parts(expression)]
    cleared_parts = [attempt for attempt in attempts if attempt is not None]
    if isinstance(expression, Power):
        return _power(expression, *attempts)
    if len(cleared_parts) < len(attempts):
        return None
    match expression:
        case Number(number):
            return _constant(number)
        case Variable(name):
            return Polynomial(expression, 1, max(1, sizes[name]))
        case Negative():
            return _product([_constant(-1), *cleared_parts])
        case Reciprocal():
            divisor = cleared_parts[0].constant
            return _constant(1 / Fraction(divisor)) if divisor else None
        case Sum():
            return _sum(cleared_parts)
        case Product():
            return _product(cleared_parts)
    return None  # a function, which an equation has not


def _constant(number: Exact) -> Polynomial:
    return Polynomial(Number(number.numerator), number.denominator, max(1, abs(number.numerator)))


def _sum(terms: Sequence[Polynomial]) -> Polynomial:
    denominators = (term.denominator for term in terms)
    common = reduce(lambda first, second: limited(math.lcm(first, second)), denominators)
    scaled = [_times(term, common // term.denominator) for term in terms]
    reach = limited(sum(term.reach for term in scaled))
    return _folded(Polynomial(Sum(tuple(term.numerator for term in scaled)), common, reach))


def _times(term: Polynomial, scale: int) -> Polynomial:
    """Scale a term's numerator, and leave its denominator behind."""
    return term if scale == 1 else _product([_constant(scale), attrs.evolve(term, denominator=1)])


def _product(factors: Sequence[Polynomial]) -> Polynomial:
    denominator = reach = 1
    for factor in factors:
        denominator = limited(denominator * factor.denominator)
        reach = limited(reach * factor.reach)
    return _folded(Polynomial(Product(tuple(f.numerator for f in factors)), denominator, reach))


def _folded(polynomial: Polynomial) -> Polynomial:
    """Replace a sum or a product of numbers by its value."""
    if all(isinstance(part, Number) for part in parts(polynomial.numerator)):
        return _constant(Fraction(value(polynomial.numerator, {}), polynomial.denominator))
    return polynomial


def _power(node: Power, base: Polynomial | None, exponent: Polynomial | None) -> Polynomial | None:
    if exponent is None:
        if any(isinstance(part, Reciprocal) for part in nodes(node.exponent)):
            raise NotExact(node.at, _ROOT)
        return None
    if exponent.denominator != 1:
        raise NotExact(node.at, _ROOT)
    if base is None or exponent.constant is None:
        return None
    times = exponent.constant.numerator
    try:
        if base.constant is not None:
            return _constant(power(base.constant, times))
        denominator, reach = (int(power(n, abs(times))) for n in (base.denominator, base.reach))
    except OverflowError:
        raise Refusal(node.at, _TOO_LARGE) from None
    except ZeroDivisionError:
        return None
    if times == 0:
        return _constant(1)
    if not 0 < times < 2**31:
        return None
    return Polynomial(Power(base.numerator, Number(times)), denominator, reach)
