"""The objective of an equation: how far its conditions are missed, added up."""

import math
from collections.abc import Mapping, Sequence
from typing import TypeVar

import attrs
import numpy as np

from genfold.arrays.types import Floats, Genes, Ints
from genfold.checks.errors import BadValueError, brief
from genfold.equations.exact import limited, value
from genfold.equations.polynomial import Polynomial, cleared, refuse_plain_powers
from genfold.equations.tree import (
    Condition,
    Exact,
    Expression,
    Number,
    Power,
    Product,
    Sum,
    Variable,
)
from genfold.spaces import Integers
from genfold.spaces.numbers import within

_Amount = TypeVar("_Amount", Exact, float, Ints)

LEAST_MISS, _LARGEST = math.nextafter(0, 1), math.nextafter(math.inf, 0)


def miss(difference: _Amount, relation: str, unit: int = 1) -> _Amount:
    """Say how far left minus right is from the relation. Equality misses <, > and != by a unit."""
    excess = -difference if relation in (">", ">=") else difference
    amount: _Amount
    match relation:
        case "=":
            amount = excess.__abs__()  # `abs` would lose the type
        case "!=":
            amount = (excess + unit) * (excess == 0)
        case "<=" | ">=":
            amount = excess * (excess > 0)
        case _:
            amount = (excess + unit) * (excess >= 0)
    return amount


def exact_miss(conditions: Sequence[Condition], values: Mapping[str, int]) -> Exact | None:
    """Add up the misses, or give None if a side has no value, as after a division by zero."""
    total: Exact = 0
    try:
        for condition in conditions:
            difference = value(condition.left, values) - value(condition.right, values)
            total = limited(total + miss(difference, condition.relation))
    except ArithmeticError:
        return None
    return total


def as_score(total: Exact | None) -> float:
    """Round a miss to a float, but never to 0 or to infinity: those mean more."""
    if total is None:
        return math.inf
    if total >= 2**1024 - 2**971:
        return _LARGEST
    return max(float(total), LEAST_MISS) if total else 0.0


@attrs.frozen(repr=False)
class Misses:
    """A batched function, which uses NumPy where 64 bits are proven to be enough."""

    conditions: tuple[Condition, ...]
    names: tuple[str, ...]
    space: Integers
    polynomials: tuple[Polynomial | None, ...] = attrs.field(eq=False)  # one a condition
    safe_denominator: int | None = attrs.field(eq=False)

    @staticmethod
    def of(
        conditions: tuple[Condition, ...],
        names: tuple[str, ...],
        space: Integers,
        powers: list[Power],
    ) -> "Misses":
        sizes = {
            n: max(-low, high) for n, low, high in zip(names, space.low, space.high, strict=True)
        }
        refuse_plain_powers(powers, sizes)
        polynomials = tuple(cleared(condition, sizes) for condition in conditions)
        return Misses(conditions, names, space, polynomials, _safe_denominator(polynomials))

    def __call__(self, rows: Genes) -> Floats:
        if rows.dtype.kind != "i" or rows.shape[1] != len(self.names):
            raise BadValueError(
                f"wanted an integer for each of {brief(self.names)}, not {brief(rows[0].tolist())}"
            )
        if self.safe_denominator and within(rows, *self.space.bounds):
            return self._all_at_once(np.asarray(rows, np.int64), self.safe_denominator)
        named_rows = (dict(zip(self.names, row.tolist(), strict=True)) for row in rows)
        return np.array([as_score(exact_miss(self.conditions, row)) for row in named_rows])

    def _all_at_once(self, rows: Ints, common: int) -> Floats:
        columns = dict(zip(self.names, rows.T, strict=True))
        total = np.zeros(len(rows), np.int64)
        polynomials = filter(None, self.polynomials)  # none is missing, given a safe denominator
        for condition, polynomial in zip(self.conditions, polynomials, strict=True):
            differences = np.asarray(_numerators(polynomial.numerator, columns))
            if (scale := common // polynomial.denominator) != 1:
                differences = differences * scale
            total += miss(differences, condition.relation, common)
        return total / common

    def __repr__(self) -> str:
        return f"Misses(of {len(self.conditions)} conditions)"


def _numerators(expression: Expression, columns: Mapping[str, Ints]) -> Ints | int:
    """Compute a polynomial's numerator for a whole population at once."""
    match expression:
        case Variable():
            return columns[expression.name]
        case Number():
            return expression.value.numerator
        case Product():
            product = _numerators(expression.factors[0], columns)
            for factor in expression.factors[1:]:
                product = product * _numerators(factor, columns)
            return product
        case Sum():
            total = _numerators(expression.terms[0], columns)
            for term in expression.terms[1:]:
                total = total + _numerators(term, columns)
            return total
        case Power(base, Number(times)):
            raised: Ints | int = _numerators(base, columns) ** times.numerator
            return raised
        case _:
            raise TypeError(f"{expression} is not part of a polynomial")


def _safe_denominator(polynomials: Sequence[Polynomial | None]) -> int | None:
    """Give a denominator common to all, if no step of adding their misses can overflow or round."""
    common = 1
    for polynomial in polynomials:
        if polynomial is None or (common := math.lcm(common, polynomial.denominator)) >= 2**53:
            return None
    reach = sum(p.reach * (common // p.denominator) + common for p in filter(None, polynomials))
    # A quotient is rounded only once if both of its parts are floats already.
    return common if reach < (2**63 if common == 1 else 2**53) else None
