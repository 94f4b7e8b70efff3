"""Our own recipe, tuned to call the objective as seldom as possible."""

import math
from functools import partial

import attrs

import genfold.operators as op
from genfold.checks.errors import warn
from genfold.checks.settings import optional_count
from genfold.core.algorithm import Algorithm, tuned
from genfold.core.tuning import Tuning
from genfold.problems.objectives import Bulk
from genfold.problems.problem import Problem, check_problem
from genfold.recipes.breeding import BEST_DISTINCT, Sizes, breeding_for, usual_sizes
from genfold.recipes.searches import (
    TINY_SPACE,
    Job,
    is_numbers,
    learner_for,
    opening_calls,
)
from genfold.records.population import G
from genfold.spaces import Mixed, Reals, Shares, check_size, count_up_to, has_at_most
from genfold.spaces.kinds import is_trees

_FRONT_SIZE, _FRONT_CHILDREN = 20, 10  # the front holds the parents, so the population need not
_MEMBERS_PER_CHILD = 3  # beyond the usual size, so that a larger one keeps more workers busy
_NOISY_GENERATIONS = 10  # that a budget must allow, though the elders are scored again in each
_FAVOURITES, _NOISY_SAMPLES, _NOISY_CMA_GENERATIONS = 4, (8, 24), 50
_FIRST_CALLS = 8  # a learner does better with its own choices than with more random ones
_FIRST_PART = 5  # generation 0 takes a fifth of a small budget


def recommended(
    problem: Problem[G],
    size: int | None = None,
    *,
    noisy: bool = False,
    budget: int | None = None,
    batch: int | None = None,
) -> Algorithm[G]:
    """A recipe for the problem's space, tuned to call the objective as seldom as possible.

    It makes at most `budget` calls in all, and exactly `batch` in each generation. A larger `size`
    also has more children. With `noisy`, the best few are scored again and again, and with one goal
    they rank by a cautious estimate of their means.

    Replacing one of its operators, or its patience, turns its learner off: print it to see what
    will run. The recipes are free to get better, so a seed may give another run in a later release.
    """
    space = check_problem(problem).space
    budget, batch = optional_count("budget", budget), optional_count("batch", batch)
    job = Job(problem, None if size is None else check_size(space, size), noisy, budget, batch)
    size, children = _sizes(job)
    algorithm = _adapted(breeding_for(problem, size, children), job)
    algorithm = attrs.evolve(algorithm, learner=learner_for(job), budget=budget, batch=batch)
    least = children if job.size or noisy else 1  # one at a time saves most calls
    _warn_of_idle_workers(job, least if algorithm.learner and _has_floats(job) else children)
    tuning = Tuning(
        first_size=_first_size(job, size, has_learner=algorithm.learner is not None),
        least_children=1 if batch else least,
        keeps_top=True,
        may_cache=True,
        is_noisy=noisy,
        recipe=partial(recommended, size=job.size, noisy=noisy),
    )
    return tuned(algorithm, tuning)


def _adapted(algorithm: Algorithm[G], job: Job[G]) -> Algorithm[G]:
    """Change the space's usual survival and patience, where they do not suit the job."""
    if job.noisy:  # copies of a chromosome are more readings of it, and a restart would lose them
        return attrs.evolve(algorithm, scoring="all", survive=op.best_survival, patience=None)
    if has_at_most(job.problem.space, algorithm.size):  # the population holds the whole space
        return attrs.evolve(algorithm, survive=BEST_DISTINCT, patience=None)
    if job.batch or job.problem.goals:  # children come in any number, and not one for each elder
        return attrs.evolve(algorithm, survive=BEST_DISTINCT)
    return algorithm


def _sizes(job: Job[G]) -> Sizes:
    """Give the population's size, and the children in each generation."""
    usual = usual_sizes(job.problem)
    if job.problem.goals:
        usual = Sizes(_FRONT_SIZE, _FRONT_CHILDREN)
    elif job.noisy and is_numbers(job):
        usual = _sizes_for_noisy_cma(job)
    size = job.size or _population_size(job, usual.population)
    if job.batch is not None:
        rescored = size if job.noisy and job.batch > size else 0
        return Sizes(size, check_size(job.problem.space, job.batch - rescored))
    members_more = max(0, size - usual.population) if job.size else 0
    return Sizes(size, usual.children + members_more // _MEMBERS_PER_CHILD)


def _sizes_for_noisy_cma(job: Job[G]) -> Sizes:
    """Many samples average the noise out. Only the few favourites are read again."""
    fewest, most = _NOISY_SAMPLES
    samples = (job.budget or math.inf) / _NOISY_CMA_GENERATIONS
    return Sizes(_FAVOURITES, int(min(max(samples, fewest), most)))


def _population_size(job: Job[G], usual: int) -> int:
    if not job.noisy:
        return count_up_to(job.problem.space, TINY_SPACE) or usual
    # The elders are scored again, and must leave calls for the children.
    in_batch = job.batch // 2 if job.batch else usual
    in_budget = job.budget // _NOISY_GENERATIONS if job.budget else usual
    return max(1, min(usual, in_batch, in_budget))


def _first_size(job: Job[G], size: int, has_learner: bool) -> int | None:
    """Give the calls of generation 0, where it pays to make fewer than the size."""
    if job.size or job.noisy:
        return None
    needs_variety = job.problem.goals or is_trees(job.problem.space) or not has_learner
    usual = size if needs_variety else _FIRST_CALLS
    if job.budget is None:
        return usual
    return max(2, min(job.budget // _FIRST_PART, max(usual, opening_calls(job) // _FIRST_PART)))


def _has_floats(job: Job[G]) -> bool:
    return isinstance(job.problem.space, Reals | Shares | Mixed) and not job.problem.goals


def _warn_of_idle_workers(job: Job[G], usual: int) -> None:
    objective = job.problem.objective
    workers = objective.workers if isinstance(objective, Bulk) else 1
    if job.batch is None and usual < workers:
        warn(
            f"with no batch, a generation may have {usual} call{'s' * (usual > 1)} for the workers "
            f"to share, so most will be idle: give batch={workers} or more"
        )
