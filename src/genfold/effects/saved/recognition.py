"""A function cannot be saved, so we know a run's objective by the results that it gives again."""

import math
from collections.abc import Callable

import numpy as np

from genfold.arrays.portable import quietly
from genfold.arrays.types import Floats, Mask
from genfold.checks.errors import brief
from genfold.core.archive.best import population_of
from genfold.core.state import State, top_of
from genfold.problems.problem import Problem, no_objective
from genfold.problems.scoring import score
from genfold.records.joining import joined
from genfold.records.population import G, Population
from genfold.records.scored import Scored, constraints_of, details_of, failures, violations_of
from genfold.sources.source import S

_REPEATS = 16  # calls that must all agree, before an objective is held not to vary
# Another CPU may round the last digits otherwise.
_SCORE_TOLERANCE, _CONSTRAINT_TOLERANCE = (1e-12, 1e-9)


def any_difference(state: State[G, S], problem: Problem[G], most_calls: int) -> str | None:
    """Score the best again, and an even spread of the population. Describe what differs."""
    worst_first = state.scored.ranking()[::-1]
    spread = state.scored.take(worst_first[:: math.ceil(len(worst_first) / (most_calls - 1))])
    saved = _without_failures(joined(_best_of(state), spread))
    if problem.objective is no_objective or not len(saved.scores):
        return None
    fresh = score(problem, saved.population)
    return _described(saved, fresh, differences_of(saved, fresh))


def lasting_difference(
    state: State[G, S], score: Callable[[Population[G]], Scored[G]]
) -> str | None:
    """Score two chromosomes again, as calls may be dear. Forgive a number that varies by itself."""
    saved = _without_failures(joined(_best_of(state), _witness(state)))
    if not saved:
        return None
    fresh = score(saved.population)
    differences = differences_of(saved, fresh)
    for turn in range(_REPEATS):
        if not differences.any():
            break
        suspects = np.flatnonzero(differences.any(axis=1))
        row = suspects[[turn % len(suspects)]]
        again = score(saved.population.take(row))
        if not differences_of(saved.take(row), again).any():
            differences[row] = False
        varies = differences_of(fresh.take(row), again)[0, : differences.shape[1]]
        differences[:, varies.nonzero()[0]] = False
    return _described(saved, fresh, differences)


def _best_of(state: State[G, S]) -> Scored[G]:
    """Give the best with all its numbers. Only the top holds those, where there are several."""
    if details_of(top := state.top(1)):
        return top
    best = population_of(state.best, state.space)
    return Scored(best, [state.best.score], state.scored.maximize)


def _witness(state: State[G, S]) -> Scored[G]:
    """Choose one that breaks a constraint, to show that up, or else an ordinary one."""
    known = _without_failures(top_of(state).ranked())
    (infeasible,) = violations_of(known).nonzero()
    rows = infeasible if len(infeasible) else np.arange(len(known.scores))
    return known.take(rows[len(rows) // 2 :][:1])


def _without_failures(scored: Scored[G]) -> Scored[G]:
    """A call that failed once may well succeed now, so it tells nothing."""
    return scored.take(np.flatnonzero(~failures(scored)))


def _numbers(saved: Scored[G], fresh: Scored[G]) -> list[Floats]:
    """Give two tables of one width, with a column for each goal and then for each constraint."""
    both = joined(saved, fresh)
    return np.split(np.hstack((both.objectives, both.violations)), 2)


@quietly
def differences_of(saved: Scored[G], fresh: Scored[G]) -> Mask:
    old, new = _numbers(saved, fresh)
    is_constraint = np.arange(old.shape[1]) >= saved.objectives.shape[1]
    agree_as_scores = np.isclose(new, old, rtol=_SCORE_TOLERANCE, atol=0, equal_nan=True)
    agree_as_constraints = np.isclose(
        new, old, rtol=_CONSTRAINT_TOLERANCE, atol=_CONSTRAINT_TOLERANCE
    )
    return np.asarray(~(agree_as_scores | (is_constraint & agree_as_constraints)))


def _described(saved: Scored[G], fresh: Scored[G], differences: Mask) -> str | None:
    if not differences.any():
        return None
    row, column = divmod(int(differences.argmax()), differences.shape[1])
    old, new = (table[row, column] for table in _numbers(saved, fresh))
    constraint = column + 1 - saved.objectives.shape[1]
    names = constraints_of(joined(saved, fresh)).names
    name = brief(names[constraint - 1]) if names and constraint > 0 else constraint
    result = f"has {old} for constraint {name}" if constraint > 0 else f"scores {old}"
    return f"in it {brief(saved.population[row].genes)} {result}, but this objective gives {new}"
