"""Find the bounds that a text states as conditions, as in -10 <= x <= 10."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from genfold.arrays.types import MOST_WHOLE_FLOAT
from genfold.equations.arithmetic import NO_VALUE
from genfold.equations.tree import Call, Condition, Expression, Negative, Variable, nodes
from genfold.equations.true_values import true_value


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
    for side, other, sign in (less, more, 1), (more, less, -1):
        match side:  # so that sign * side is at most `most`
            case Variable(name):
                signs = [sign]
            case Negative(Variable(name)):
                signs = [-sign]
            case Call("abs", (Variable(name),)) if sign > 0:
                signs = [1, -1]
            case _:
                continue
        if (number := _number(other)) is not None:
            most = math.nextafter(sign * number, -math.inf) if is_strict else sign * number
            yield from ((name, Bounds(high=most) if it > 0 else Bounds(low=-most)) for it in signs)


def _number(expression: Expression) -> float | None:
    """Give the value of a side with no variable, unless no range could reach so far."""
    if not any(isinstance(node, Variable) for node in nodes(expression)):
        with suppress(*NO_VALUE):
            number = float(true_value(expression, {}))
            return number if abs(number) <= MOST_WHOLE_FLOAT else None
    return None
