"""What "better" means. Everything that compares chromosomes asks here.

1. Any number is better than NaN.
2. A chromosome that breaks no rule is better than one that does; then the smaller violation is.
3. Then the score decides. With several goals, the earlier front decides, and then the emptier
   place on that front, as in Deb's NSGA-II.
"""

from __future__ import annotations

from math import isnan
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from genfold.core import pareto
from genfold.core.arrays import Floats, Ints, Mask, quietly, row_totals
from genfold.core.population import G

if TYPE_CHECKING:  # a Scored asks this module for its ranking
    from genfold.core.scored import Scored

Key: TypeAlias = tuple[bool, float, float]  # whether it is NaN, its violation, and its loss
Standing: TypeAlias = tuple[float, float]  # a score, and by how much the rules are broken


def beats(one: Standing, other: Standing, maximize: bool) -> bool:
    """Tell whether one chromosome is strictly better than another."""
    (score, violation), (other_score, other_violation) = one, other
    if isnan(score) or isnan(other_score):
        return not isnan(score)
    if violation != other_violation:
        return violation < other_violation
    return score > other_score if maximize else score < other_score


def losses(scored: Scored[G]) -> Floats:
    """Give each chromosome one number, so that lower is better and NaN is worst.

    A plain score serves as it is. Where there are rules or goals, the number is the place: how
    many chromosomes are better.
    """
    if scored._details is None:
        return -scored.scores if scored.maximize else scored.scores
    goals, is_void = goal_losses(scored), _is_void(scored)
    violations = np.where(is_void, np.nan, total_violations(scored))
    keys = pareto.fronts_and_crowds(goals, violations == 0) if goals.shape[1] > 1 else goals.T
    order, is_new = pareto.sorted_rows(np.column_stack((violations, *keys)))
    places = np.empty(len(order))
    places[order] = np.maximum.accumulate(np.arange(len(order)) * is_new)
    return np.where(is_void, np.nan, places)


def by_first_goal(scored: Scored[G]) -> Ints:
    """List the rows from best to worst, where the later goals only break ties."""
    if scored._details is None:
        return scored.ranking()
    violations = np.where(_is_void(scored), np.nan, total_violations(scored))
    return pareto.sorted_rows(np.column_stack((violations, goal_losses(scored))))[0]


def leader(scored: Scored[G]) -> tuple[int, Standing]:
    """Find the best row by the first goal. Plain numbers need no sort for that."""
    scores = scored.scores
    row = int(scores.argmax() if scored.maximize else scores.argmin())
    if scored._details is None and not isnan(scores.item(row)):
        return row, (scores.item(row), 0.0)
    row = by_first_goal(scored).item(0)
    return row, (scores.item(row), total_violations(scored).item(row))


def undominated(scored: Scored[G]) -> Ints:
    """List the feasible rows that none dominates, by the first goal. Of equals, take the first."""
    (feasible,) = ((total_violations(scored) == 0) & ~_is_void(scored)).nonzero()
    rows: Ints = feasible[pareto.first_front(goal_losses(scored)[feasible])]
    return rows


def goal_losses(scored: Scored[G]) -> Floats:
    """Give a column for each goal, turned so that lower is better."""
    goals = scored._details and scored._details.goals
    maximized = [goal == "max" for goal in goals] if goals else [scored.maximize]
    return np.where(maximized, -scored.objectives, scored.objectives)


@quietly
def total_violations(scored: Scored[G]) -> Floats:
    """Add up each chromosome's numbers above 0. NaN breaks its rule without measure."""
    return _violation_of(scored.violations)


@quietly
def by_rules_and_score(values: Floats) -> Ints:
    """List rows from best to worst. Each holds a loss, and then a number for each rule."""
    if values.shape[1] == 1:
        return values[:, 0].argsort(kind="stable")
    violations = np.where(np.isnan(values[:, 0]), np.nan, _violation_of(values[:, 1:]))
    return np.lexsort((values[:, 0], violations))


def sort_keys(scored: Scored[G]) -> list[Key]:
    """Give plain values that compare as the chromosomes do by the first goal. Lower is better."""
    first = (-scored.scores if scored.maximize else scored.scores).tolist()
    broken = total_violations(scored).tolist() if scored._details else [0.0] * len(first)
    return [
        (True, 0.0, 0.0) if isnan(loss) else (False, by, loss)
        for by, loss in zip(broken, first, strict=True)
    ]


def _violation_of(numbers: Floats) -> Floats:
    return row_totals(np.where(np.isnan(numbers), np.inf, np.maximum(numbers, 0) + 0))


def _is_void(scored: Scored[G]) -> Mask:
    return np.asarray(np.isnan(scored.objectives).any(axis=1))
