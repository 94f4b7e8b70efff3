"""Find the better chromosomes of a scored population."""

import math

import numpy as np

from genfold.arrays.types import Ints
from genfold.records import better, pareto
from genfold.records.better import Key
from genfold.records.population import G
from genfold.records.scored import Scored, details_of, goal_losses, violations_of


def key_of(score: float, violation: float, maximize: bool) -> Key:
    """Give the value by which one chromosome is compared. Lower is better."""
    return better.sort_key(-score if maximize else score, violation)


def sort_keys(scored: Scored[G]) -> list[Key]:
    """Give that value for each chromosome, by the first goal."""
    losses = -scored.scores if scored.maximize else scored.scores
    is_nan, violations, losses = better.sort_key(losses, violations_of(scored))
    return list(zip(is_nan.tolist(), violations.tolist(), losses.tolist(), strict=True))


def by_first_goal(scored: Scored[G]) -> Ints:
    """List the rows from best to worst, where the later goals only break ties."""
    if details_of(scored) is None:
        return scored.ranking()
    return better.in_order_of_goals(goal_losses(scored), violations_of(scored))


def best_row(scored: Scored[G]) -> tuple[int, float, float]:
    """Give the best row by the first goal, its score and its violation."""
    scores = scored.scores
    row = int(scores.argmax() if scored.maximize else scores.argmin())
    if details_of(scored) is None and not math.isnan(scores.item(row)):  # these need no sort
        return row, scores.item(row), 0.0
    row = by_first_goal(scored).item(0)
    return row, scores.item(row), violations_of(scored).item(row)


def winner(scored: Scored[G]) -> Scored[G]:
    """Give the best chromosome alone, with its result."""
    return scored.take(scored.ranking()[:1])


def best_key(scored: Scored[G]) -> Key:
    _, score, violation = best_row(scored)
    return key_of(score, violation, scored.maximize)


def undominated(scored: Scored[G]) -> Ints:
    """List the feasible rows that none dominates, by the first goal. Of equals, take the first."""
    losses = goal_losses(scored)
    (feasible,) = ((violations_of(scored) == 0) & ~better.has_nan(losses)).nonzero()
    rows: Ints = feasible[pareto.first_front(losses[feasible])]
    return rows


def resized(scored: Scored[G], size: int) -> Scored[G]:
    """Make a population from too many chromosomes by taking the best, from too few by copying."""
    return scored if len(scored.scores) == size else scored.take(np.resize(scored.ranking(), size))
