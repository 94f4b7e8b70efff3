"""Find the bounds that a text states as conditions, as in -10 <= x <= 10."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from genfold.arrays.types import MOST_WHOLE_FLOAT
from genfold.equations.tree import (
    Call,
    Condition,
    Expression,
    Negative,
    Number,
    Product,
    Sum,
    Variable,
    nodes,
    parts,
)


class Bounds(NamedTuple):
    low: float = -math.inf
    high: float = math.inf

    def within(self, other: "Bounds") -> "Bounds":
        return Bounds(max(self.low, other.low), min(self.high, other.high))

    def of_whole_numbers(self) -> "Bounds":
        low, high = self
        return Bounds(
            math.ceil(low) if math.isfinite(low) else low,
            math.floor(high) if math.isfinite(high) else high,
        )


def typed_bounds(conditions: Sequence[Condition]) -> dict[str, Bounds]:
    """Give each variable the tightest bounds that a number puts on it."""
    bounds: dict[str, Bounds] = {}
    for less, more, is_strict in _inequalities(conditions):
        for name, found in _bounds_in(less, more, is_strict):
            bounds[name] = found.within(bounds.get(name, Bounds()))
    return bounds


def along_chains(bounds: dict[str, Bounds], conditions: Sequence[Condition]) -> dict[str, Bounds]:
    """In -5 < x < y < 5, each bound is for both variables."""
    links = [
        (less.name, more.name)
        for less, more, _ in _inequalities(conditions)
        if isinstance(less, Variable) and isinstance(more, Variable)
    ]
    chained = bounds.copy()
    for less, more in links + links[::-1]:
        lower, upper = chained.get(less, Bounds()), chained.get(more, Bounds())
        chained[less] = lower.within(Bounds(high=upper.high))
        chained[more] = upper.within(Bounds(low=lower.low))
    return chained


def _inequalities(conditions: Sequence[Condition]) -> Iterator[tuple[Expression, Expression, bool]]:
    for it in conditions:
        if it.relation in ("<", "<="):
            yield it.left, it.right, it.relation == "<"
        elif it.relation in (">", ">="):
            yield it.right, it.left, it.relation == ">"


def _bounds_in(less: Expression, more: Expression, is_strict: bool) -> Iterator[tuple[str, Bounds]]:
    for name, sign, limit in _solved(Sum((less, Negative(more))), 1, Fraction(0)):
        if abs(limit) <= MOST_WHOLE_FLOAT:  # or else no range could reach so far
            most = math.nextafter(limit, -math.inf) if is_strict else float(limit)
            yield name, Bounds(high=most) if sign > 0 else Bounds(low=-most)


def _solved(side: Expression, sign: int, most: Fraction) -> Iterator[tuple[str, int, Fraction]]:
    """Undo the arithmetic about a lone variable, in sign * side <= most."""
    varying = [part for part in parts(side) if _varies(part)]
    fixed = tuple(part for part in parts(side) if not _varies(part))
    match side, varying:
        case Variable(name), _:
            yield name, sign, most
        case Negative(), [inner]:
            yield from _solved(inner, -sign, most)
        case Call("abs"), [inner] if sign > 0:
            yield from (*_solved(inner, 1, most), *_solved(inner, -1, most))
        case Sum(), [inner] if (rest := _number(Sum((Number(0), *fixed)))) is not None:
            yield from _solved(inner, sign, most - sign * rest)
        case Product(), [inner] if factor := _number(Product((Number(1), *fixed))):
            yield from _solved(inner, sign if factor > 0 else -sign, most / abs(factor))


def _varies(expression: Expression) -> bool:
    return any(isinstance(node, Variable) for node in nodes(expression))


def _number(expression: Expression) -> Fraction | None:
    # An equation with no inequality need not load these.
    from genfold.equations.arithmetic import NO_VALUE
    from genfold.equations.true_values import true_value

    with suppress(*NO_VALUE):
        return Fraction(true_value(expression, {}))
    return None
