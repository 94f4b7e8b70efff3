"""Which trials are worth a call, by a Gaussian process of each goal and each constraint."""

import math

import numpy as np

from genfold.arrays.algebra import TINY, squares
from genfold.arrays.portable import log, middle, quietly, row_totals
from genfold.arrays.types import Floats, Ints
from genfold.learners.numbers.box import Box
from genfold.learners.numbers.failure_model import FailureModel
from genfold.learners.numbers.gaussian_process import forecast
from genfold.records.population import G
from genfold.records.scored import Scored, failures, goal_losses, violations_of

_OPTIMISM = 1.2, 4.8  # standard deviations, by turns: one pick refines, and the next explores
_FOR_A_FRONT = 0.1  # of that; a front is wide, and so is explored anyway
_ABOUT_CONSTRAINTS = 0.25  # standard deviations
_LEAST_USUAL = 1e-9  # of the largest, where most of a constraint's numbers are 0
_KNEE = 0.75  # this share of the losses keep about their distances; a logarithm pulls in the rest
_KNEES_OF_A_FRONT = 10  # there the high losses in one goal matter too


@quietly
def most_promising(box: Box, known: Scored[G], trials: Floats, count: int) -> Ints:
    """Pick those whose lower confidence bounds (Cox and John) beat the known results by most."""
    losses, violations = goal_losses(known), violations_of(known)
    # Failed for no known cause.
    has_failed = failures(known) & ~((violations > 0) & np.isfinite(violations))
    goals = losses.shape[1]
    knees, optimism = (1, 1.0) if goals == 1 else (_KNEES_OF_A_FRONT, _FOR_A_FRONT)
    columns = [
        *(_of_losses(it, knees) for it in losses.T),
        *map(_of_constraint, known.violations.T),
    ]
    targets = np.column_stack(columns)
    points = box.points(known.population)
    believed = forecast(box, points, targets, has_failed, trials)
    will_fail = FailureModel.of(box, points, has_failed).will_fail(box, trials)
    breaches = row_totals(np.maximum(believed.bounds(_ABOUT_CONSTRAINTS)[:, goals:], 0))
    beaten, picks = targets[violations == 0, :goals], list[int]()
    for turn in range(len(known), len(known) + min(count, len(trials))):
        hopes = believed.bounds(optimism * _OPTIMISM[turn % 2])[:, :goals]
        order = np.lexsort((-_gains(hopes, beaten), breaches, will_fail))
        picks.append(pick := next(row for row in order.tolist() if row not in picks))
        believed, beaten = believed.after_calling(pick), np.vstack((beaten, hopes[pick]))
    return np.array(picks)


def _gains(hopes: Floats, beaten: Floats) -> Floats:
    """Give by how much each trial would beat every result in some goal (Balling's maximin)."""
    if not len(beaten):
        return -row_totals(hopes)
    return np.asarray((beaten - hopes[:, np.newaxis]).max(axis=2).min(axis=1))


def _of_losses(losses: Floats, knees: int) -> Floats:
    """Give numbers with a mean of 0 and a variance of 1, that rise as the losses do."""
    excess = (bounded := _bounded(losses)) - bounded.min()
    knee = knees * np.sort(excess)[int(_KNEE * (len(excess) - 1))]
    shaped = log(excess + knee + TINY)
    return _scaled(shaped - row_totals(shaped) / len(shaped))


def _of_constraint(numbers: Floats) -> Floats:
    """Pull in the large numbers, and keep each one's sign."""
    sizes = np.abs(_bounded(numbers))
    pulled_in = log(1 + sizes / (middle(sizes) + _LEAST_USUAL * sizes.max() + TINY))
    return _scaled(np.where(numbers <= 0, -pulled_in, pulled_in))


def _bounded(numbers: Floats) -> Floats:
    """Let a failure be as bad as the worst. All are made smaller, not to overflow."""
    finite = numbers[np.isfinite(numbers)] if np.isfinite(numbers).any() else np.zeros(1)
    bounded: Floats = np.where(np.isnan(numbers), np.inf, numbers).clip(finite.min(), finite.max())
    return bounded / 64


def _scaled(numbers: Floats) -> Floats:
    return numbers / math.sqrt(squares(numbers) / len(numbers) + TINY)
