"""The objective of a formula: its expression's value, or how far its conditions are missed."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import cached_property

import attrs

from genfold.equations import exact
from genfold.equations.arithmetic import NO_VALUE
from genfold.equations.misses import LEAST_MISS, miss
from genfold.equations.ranges import Ranges, is_real
from genfold.equations.roots import RootTest
from genfold.equations.tree import Condition, Exact, Expression, Variable, nodes
from genfold.equations.true_values import TooCloseError, as_written, in_floats, true_value
from genfold.records.outcomes import Outcome

TOLERANCE = 1e-7  # to which an equality over reals holds, where it is a constraint
_ROUNDING = 1e-12  # of a condition's sides: so small a miss may be a root's, and is tested
_REACH = 1e-7  # of each range: the root must be so near, for a score of 0
_NOTICEABLE = 1e-9  # a smaller error in a value is only rounding
_BESIDE = 1e-3  # of a range: so far off, a miss has grown again on both sides of a root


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
        """Give NaN where there is none. Floats serve, unless rounding has led them astray."""
        if is_whole := self._is_whole(expression):
            with suppress(ArithmeticError):
                return _as_float(_exact_value(expression, values))
        rough, is_doubtful = in_floats(expression, values)
        if not is_doubtful:
            return rough
        true = _true_value(expression, values, if_too_close=0.0)
        return true if is_whole or not math.isclose(rough, true, abs_tol=_NOTICEABLE) else rough

    def hangs_on_rounding(self, genes: Sequence[float]) -> bool:
        """Tell whether floats alone, or the tolerance, might have judged a point otherwise."""
        values = dict(zip(self.ranges, genes, strict=True))
        gaps = [in_floats(each.difference, values) for each in self.conditions]
        is_nearly_a_tie = any(is_doubtful or abs(gap) <= TOLERANCE for gap, is_doubtful in gaps)
        return is_nearly_a_tie or bool(self.expression and in_floats(self.expression, values)[1])

    @cached_property
    def root_test(self) -> RootTest:
        return RootTest(self.conditions, self.ranges)

    def _total_miss(self, values: Mapping[str, float]) -> float:
        """Only a root that has been confirmed scores 0."""
        total, sizes = self._miss(values)
        genes, test = [*values.values()], self.root_test
        if total <= _ROUNDING * sizes and self._is_in_a_dip(values, total):
            root = test.root_near_cell(genes, _REACH / 2, _REACH * 3 / 4)
            return 0.0 if root or test.root_near(genes, _REACH) else max(total, LEAST_MISS)
        if total == 0 and test.is_exact_root(genes):  # as where an inequality holds
            return 0.0
        return max(total, LEAST_MISS)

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

    def _limits(self, condition: Condition, values: Mapping[str, float]) -> list[float]:
        """Give numbers that are all 0 or less, just where the condition holds."""
        difference, relation = condition.difference, condition.relation
        gap = self.value(difference, values)
        if abs(gap) <= _NOTICEABLE:  # its sign is the verdict
            gap = _true_value(difference, values, if_too_close=math.nan)
        match relation:
            case "=":
                allowed = self._tolerance(difference, gap, values)
                return [side * gap - allowed for side in (1, -1)]
            case "!=":
                return [float(not abs(gap) > 0)]
        excess = -gap if relation.startswith(">") else gap
        return [excess if excess or relation.endswith("=") else LEAST_MISS]

    def _tolerance(self, difference: Expression, gap: float, values: Mapping[str, float]) -> float:
        """Floats seldom hit a root. But a miss that only fades away, as exp(-x) does, has none."""
        is_whole = self._is_whole(difference)
        if is_whole and _is_exact(difference, values):
            return 0.0
        if not 0 < abs(gap) <= TOLERANCE:
            return TOLERANCE
        if is_whole:
            return 0.0
        for name in self._reals:
            step = _BESIDE * (self.ranges[name][1] - self.ranges[name][0])
            nearby = [
                self.value(difference, {**values, name: values[name] + it}) for it in (step, -step)
            ]
            if not any(0 < it / gap <= 1 for it in nearby):
                return TOLERANCE
        return 0.0

    def _is_whole(self, expression: Expression) -> bool:
        if len(self._reals) == len(self.ranges):
            return False
        names = (node.name for node in nodes(expression) if isinstance(node, Variable))
        return self._reals.isdisjoint(names)

    @cached_property
    def _reals(self) -> set[str]:
        return {name for name, bounds in self.ranges.items() if is_real(bounds)}


def _true_value(expression: Expression, values: Mapping[str, float], if_too_close: float) -> float:
    try:
        return _as_float(
            true_value(expression, {name: as_written(values[name]) for name in values})
        )
    except TooCloseError:
        return if_too_close
    except NO_VALUE:
        return math.nan


def _as_float(number: Exact | Decimal) -> float:
    """Round, but never to 0."""
    if math.isinf(rounded := float(number)):
        raise OverflowError
    return rounded or LEAST_MISS * ((number > 0) - (number < 0))


def _exact_value(expression: Expression, values: Mapping[str, float]) -> Exact:
    return exact.value(expression, {name: int(value) for name, value in values.items()})


def _is_exact(expression: Expression, values: Mapping[str, float]) -> bool:
    try:
        _exact_value(expression, values)
    except ArithmeticError:
        return False
    return True
