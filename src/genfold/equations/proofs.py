"""Prove that a linear condition cannot hold, by its ranges or by a common divisor."""

import math
from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from genfold.equations.equation import Equation, misses_of
from genfold.equations.exact import value
from genfold.equations.polynomial import Polynomial
from genfold.equations.tree import (
    Condition,
    Expression,
    Number,
    Power,
    Product,
    Sum,
    Variable,
    nodes,
    show_condition,
    show_number,
)

_CONSTANT = ""  # the key of the term that has no variable


class Proof(NamedTuple):
    reason: str
    is_by_ranges: bool = False  # so that wider ranges could lift it


def why_unsolvable(problem: Equation) -> Proof | None:
    """Say why the equation has no solution in its ranges, or give None if we do not know."""
    misses, ranges = misses_of(problem), problem.ranges
    for condition, polynomial in zip(misses.conditions, misses.polynomials, strict=True):
        if polynomial is not None and (proof := _disproof(condition, polynomial, ranges)):
            place = f"for {show_condition(condition)}, " if len(misses.conditions) > 1 else ""
            return proof._replace(reason=place + proof.reason)
    return None


def _disproof(
    condition: Condition, polynomial: Polynomial, ranges: Mapping[str, tuple[int, int]]
) -> Proof | None:
    weights: dict[str, int] = defaultdict(int)
    if not _gather(polynomial.numerator, 1, weights):
        return None
    wanted = -weights.pop(_CONSTANT, 0)

    def number(numerator: int) -> str:
        return show_number(Fraction(numerator, polynomial.denominator))

    side = "the left side"
    if not _is_number(condition.right, Fraction(wanted, polynomial.denominator)):
        side = f"with the variables on the left and the numbers on the right, {side}"
    relation = condition.relation
    goal = f"so it is never {relation + ' ' if relation != '=' else ''}{number(wanted)}"
    divisor = math.gcd(*weights.values())
    if relation == "=" and divisor and wanted % divisor:
        is_even = divisor == 2 * polynomial.denominator
        return Proof(
            f"{side} is always {'even' if is_even else f'a multiple of {number(divisor)}'}, {goal}"
        )

    ends = [sorted(weight * end for end in ranges[name]) for name, weight in weights.items()]
    least, most = sum(low for low, _ in ends), sum(high for _, high in ends)
    if least == most == wanted and relation in ("!=", "<", ">"):
        extent = f"always {number(least)}"
    elif least + (relation == "<") > wanted and relation in ("=", "<", "<="):
        extent = f"at least {number(least)}"
    elif most - (relation == ">") < wanted and relation in ("=", ">", ">="):
        extent = f"at most {number(most)}"
    else:
        return None
    if not divisor:  # the variables cancel out
        return Proof(f"{side} is always 0, {goal}")
    return Proof(f"in these ranges, {side} is {extent}, {goal}", is_by_ranges=True)


def _gather(expression: Expression, scale: int, weights: dict[str, int]) -> bool:
    """Add the terms of a polynomial's numerator to `weights`. Tell whether it is linear."""
    match expression:
        case Number(number):
            weights[_CONSTANT] += scale * number.numerator
        case Variable(name):
            weights[name] += scale
        case Sum(terms):
            return all(_gather(term, scale, weights) for term in terms)
        case Product(factors):
            numbers = [factor.value.numerator for factor in factors if isinstance(factor, Number)]
            others = [factor for factor in factors if not isinstance(factor, Number)]
            return len(others) == 1 and _gather(others[0], scale * math.prod(numbers), weights)
        case Power(base, Number(1)):
            return _gather(base, scale, weights)
        case _:
            return False
    return True


def _is_number(expression: Expression, number: Fraction) -> bool:
    has_variable = any(isinstance(node, Variable) for node in nodes(expression))
    return not has_variable and value(expression, {}) == number
