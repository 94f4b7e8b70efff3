"""The objective of a formula: its expression's value, or how far its conditions are missed."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from typing import SupportsFloat

import attrs

from genfold.equations import exact
from genfold.equations.arithmetic import IN_FLOATS, NO_VALUE
from genfold.equations.misses import miss
from genfold.equations.ranges import Ranges, is_real
from genfold.equations.roots import RootTest
from genfold.equations.tree import Condition, Expression, Variable, nodes
from genfold.records.outcomes import Outcome

TOLERANCE = 1e-7  # to which an equality over reals holds, where it is a constraint
_ROUNDING = 1e-12  # of a condition's sides: so small a miss may be a root's, and is tested
_REACH = 1e-7  # of each range: the root must be so near, for a score of 0
_LEAST_MISS = 5e-324


@attrs.frozen
class Scores:
    expression: Expression | None
    conditions: tuple[Condition, ...]
    ranges: Ranges = attrs.field(hash=False)

    def __call__(self, genes: Sequence[float]) -> float | Outcome:
        values = dict(zip(self.ranges, map(float, genes), strict=True))
        if self.expression is None:
            return self._total_miss(values)
        value = self.value(self.expression, values)
        if not self.conditions:
            return value
        return Outcome(
            value, violations=[it for each in self.conditions for it in self._limits(each, values)]
        )

    def is_feasible(self, values: Mapping[str, float]) -> bool:
        return all(it <= 0 for each in self.conditions for it in self._limits(each, values))

    def value(self, expression: Expression, values: Mapping[str, float]) -> float:
        """Give NaN where there is none. Over whole numbers, what can be exact is."""
        if self._is_whole(expression):
            with suppress(ArithmeticError):
                return float(_exact_value(expression, values))
        try:
            value = IN_FLOATS.value(expression, values)
        except NO_VALUE:
            return math.nan
        return value if math.isfinite(value) else math.nan

    @cached_property
    def root_test(self) -> RootTest:
        return RootTest(self.conditions, self.ranges)

    def _total_miss(self, values: Mapping[str, float]) -> float:
        """Only a root that has been confirmed scores 0."""
        total, sizes = self._miss(values)
        genes, test = [*values.values()], self.root_test
        if total <= _ROUNDING * sizes and self._is_in_a_dip(values, total):
            is_root = _is_near_a_root(test, self._on_a_grid(genes)) or test.root_near(genes, _REACH)
            return 0.0 if is_root else max(total, _LEAST_MISS)
        if total == 0 and test.is_exact_root(genes):  # as where an inequality holds
            return 0.0
        return max(total, _LEAST_MISS)

    def _on_a_grid(self, genes: list[float]) -> tuple[float, ...]:
        """A search lingers at a root. On a grid, one test serves for all the points there."""
        cells = [
            _REACH / 2 * (high - low) * is_real((low, high)) for low, high in self.ranges.values()
        ]
        return tuple(
            round(it / cell) * cell if cell else it for it, cell in zip(genes, cells, strict=True)
        )

    def _miss(self, values: Mapping[str, float]) -> tuple[float, float]:
        """Give the total miss, and the size of the numbers from which it comes."""
        total, sizes = 0.0, 1.0
        for condition in self.conditions:
            left, right = self.value(condition.left, values), self.value(condition.right, values)
            total += miss(left - right, condition.relation, unit=0)
            sizes += abs(left) + abs(right)
        return total, sizes

    def _is_in_a_dip(self, values: Mapping[str, float], total: float) -> bool:
        """On a tail the miss is as small nearby, and Newton's method would be slow to say so."""
        steps = {
            it: _REACH * (high - low)
            for it, (low, high) in self.ranges.items()
            if it in self._reals
        }
        nearby = (
            {**values, it: values[it] + side * step}
            for it, step in steps.items()
            for side in (1, -1)
        )
        return not steps or any(self._miss(point)[0] > 2 * total for point in nearby)

    def _limits(self, condition: Condition, values: Mapping[str, float]) -> Iterator[float]:
        """Give numbers that are all 0 or less, just where the condition holds."""
        difference = self.value(whole := condition.difference, values)
        match condition.relation:
            case "=":
                is_exact = self._is_whole(whole) and _is_exact(whole, values)
                yield from (side * difference - TOLERANCE * (not is_exact) for side in (1, -1))
            case "!=":
                yield float(not abs(difference) > 0)
            case relation:
                excess = -difference if relation.startswith(">") else difference
                yield excess if excess or relation.endswith("=") else _LEAST_MISS

    def _is_whole(self, expression: Expression) -> bool:
        if len(self._reals) == len(self.ranges):
            return False
        names = (node.name for node in nodes(expression) if isinstance(node, Variable))
        return self._reals.isdisjoint(names)

    @cached_property
    def _reals(self) -> set[str]:
        return {name for name, bounds in self.ranges.items() if is_real(bounds)}


@lru_cache(maxsize=256)
def _is_near_a_root(test: RootTest, genes: tuple[float, ...]) -> bool:
    return test.root_near(genes, _REACH * 3 / 4) is not None


def _exact_value(expression: Expression, values: Mapping[str, float]) -> SupportsFloat:
    return exact.value(expression, {name: int(value) for name, value in values.items()})


def _is_exact(expression: Expression, values: Mapping[str, float]) -> bool:
    try:
        _exact_value(expression, values)
    except ArithmeticError:
        return False
    return True
