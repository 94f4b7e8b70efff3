"""The search for the point where a formula's expression is least or greatest."""

import math
from collections.abc import Iterator, Mapping
from functools import partial
from itertools import pairwise, product
from typing import ClassVar

import attrs

from genfold.cli.tasks.digits import BEST_DIGITS, ROOT_DIGITS, each_in_its_range, with_digits
from genfold.cli.tasks.task import Found, Task
from genfold.core.state import State
from genfold.effects.showing.history import Row
from genfold.effects.showing.plots import drawn
from genfold.equations.formula import Formula, scores_of
from genfold.equations.phrases import aim_of, spelling, values_in_words
from genfold.equations.ranges import Ranges, is_real
from genfold.equations.scores import TOLERANCE
from genfold.equations.tree import show_condition
from genfold.records.population import Population
from genfold.sources.source import RandomSource

_AS_GOOD = 1e-12  # of the value
_STEPS_ASIDE, _STEEP = (0, 1e-7, 1e-3), 30  # of a range; and times
_INDENT = " " * len("Best found:")


@attrs.frozen
class Optimum(Task[float]):
    """It has one best point, and so collects no solutions."""

    is_for_an_optimum: ClassVar[bool] = True
    score_words: ClassVar[str] = "best value"

    problem: Formula

    @property
    def ranges(self) -> Ranges:
        return self.problem.ranges

    @property
    def heading(self) -> str:
        return aim_of(self.problem).capitalize()

    def is_done(self, found: Found[float]) -> bool:
        return found.state.best.feasible and math.isfinite(found.state.best.score)

    def all_tried(self, found: Found[float]) -> None:
        return None

    def findings(self, found: Found[float]) -> Iterator[str]:
        best = found.state.best
        if best.feasible and not math.isfinite(best.score):
            yield "Nothing found: the expression has no value at any point that was tried."
            return
        point = self._tidied(self.problem.values(best.chromosome))
        values = each_in_its_range(point, BEST_DIGITS, self.ranges)
        if best.feasible:
            yield f"Best found: {values_in_words(values)}"
            yield f"Value:      {with_digits(best.score, BEST_DIGITS)}"
        else:
            yield "Nothing found that meets the conditions, which does not prove that nothing does."
            yield f"Closest:    {values_in_words(values)}"
        for line in self._conditions(values, best.feasible):
            yield f"{_INDENT} {line}"
        if best.feasible and self._is_beside_a_pole(point):
            yield f"{_INDENT} (This seems to be beside a pole, where the values have no bound.)"

    def outcome(self, found: Found[float]) -> dict[str, object]:
        best = found.state.best
        return {
            "solved": self.is_done(found),
            "best": self.problem.values(best.chromosome),
            "value": best.score if math.isfinite(best.score) else None,
            "feasible": best.feasible,
        }

    def plot(
        self, first: Population[float], last: State[float, RandomSource], rows: list[Row], path: str
    ) -> None:
        if len(self.problem.names) <= 2:
            from genfold.cli.landscape import landscape  # which loads matplotlib

            drawn(partial(landscape, self.problem, first, last), path)
        else:
            super().plot(first, last, rows, path)

    def _conditions(self, values: Mapping[str, str], is_feasible: bool) -> Iterator[str]:
        """Put the printed values into each condition, and say where their rounding matters."""
        scores = scores_of(self.problem)
        for condition in scores.conditions:
            yield show_condition(condition, spelling(values))
        has_equality = any(it.relation == "=" for it in scores.conditions)
        as_printed = {name: float(text) for name, text in values.items()}
        if has_equality and any(map(is_real, self.ranges.values())):
            yield f"(Before rounding, an equality over reals holds to within {TOLERANCE:g}.)"
        elif is_feasible and not scores.is_feasible(as_printed):
            yield "(The conditions hold before rounding. --json gives every digit.)"

    def _is_beside_a_pole(self, point: Mapping[str, float]) -> bool:
        """Tell whether the value is far smaller a hair away, and far smaller again beyond."""
        scores = scores_of(self.problem)
        assert scores.expression  # or this would be a search for roots
        for (name, (low, high)), side in product(self.ranges.items(), (1, -1)):
            places = (point[name] + side * step * (high - low) for step in _STEPS_ASIDE)
            sizes = [abs(scores.value(scores.expression, {**point, name: it})) for it in places]
            if is_real((low, high)) and all(a > _STEEP * b > 0 for a, b in pairwise(sizes)):
                return True
        return False

    def _tidied(self, found: dict[str, float]) -> dict[str, float]:
        """Round each real to the fewest decimals that leave the result as good."""
        point = found
        for name, (low, high) in self.ranges.items():
            for decimals in range(ROOT_DIGITS if is_real((low, high)) else 0):
                rounded = point | {name: round(point[name], decimals) + 0}
                if low <= rounded[name] <= high and self._is_as_good(rounded, found):
                    point = rounded
                    break
        return point

    def _is_as_good(self, rounded: Mapping[str, float], found: Mapping[str, float]) -> bool:
        scores = scores_of(self.problem)
        assert scores.expression  # or this would be a search for roots
        if scores.is_feasible(found) and not scores.is_feasible(rounded):
            return False
        new, old = scores.value(scores.expression, rounded), scores.value(scores.expression, found)
        if math.isclose(new, old, rel_tol=_AS_GOOD, abs_tol=_AS_GOOD**2):
            return True
        is_better = (new > old) == self.problem.maximize
        return is_better and math.isclose(new, old, abs_tol=_AS_GOOD)
