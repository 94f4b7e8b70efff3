"""Which search serves which problem."""

from functools import partial
from typing import Generic, cast

import attrs

from genfold.core.learning import Learner, Opening
from genfold.problems.problem import Problem, is_equation
from genfold.recipes.breeding import integers_patience
from genfold.records.population import G
from genfold.spaces import Integers, Mixed, has_at_most, kinds
from genfold.spaces.base import needs_mending

TINY_SPACE = 128  # chromosomes; the population holds them all
_SMALL_BUDGET, _SMALL_BUDGET_PER_GENE = 300, 30  # calls; CMA-ES needs more than these to pay
_BATCH_THAT_DOUBLES = 8  # a small budget, for CMA-ES needs generations as well as calls
_MANY_GENES = 100  # with more, a Gaussian process learns ever less from so few
_CALLS_FOR_BRANCHES = 60  # at the least, since no other learner compares branches so well
_MOST_BITS = 256  # the pyramid's time grows as the square of this
_HEAD_START = 400  # calls, in which the genetic algorithm solves most small equations


@attrs.frozen
class Job(Generic[G]):
    """A problem, and what the user has asked for."""

    problem: Problem[G]
    size: int | None
    noisy: bool
    budget: int | None
    batch: int | None


def learner_for(job: Job[G], children: int) -> Learner[G] | None:
    """Give the learner of the first row that fits, for so many children in each generation."""
    # fmt: off
    searches = (
        (_has_goals_for_the_walker,  _sweep_the_front),
        (_has_goals_over_numbers,    _vary_the_front),
        (_has_goals,                 _breed_from_the_front),
        (_is_tiny_or_an_equation,    _genetic_algorithm),
        (_is_bits,                   _population_pyramid),
        (_is_like_an_equation,       _cma_es_in_turns),
        (_has_branches,              _search_of_each_branch),
        (_has_walked_tuples,         _cooperation),
        (_is_few_or_wide_integers,   _cma_es_in_turns),
        (_is_discrete,               _walker),
        (is_numbers,                 _cma_es),
        (_anything_else,             _genetic_algorithm),
    )
    # fmt: on
    learner = next(search(job, children) for fits, search in searches if fits(job))
    if learner and (calls := opening_calls(job)):
        return Opening(_gaussian_process(job, children), calls, learner)
    return learner


def opening_calls(job: Job[G]) -> int:
    """Count the first calls, which a Gaussian process picks. That saves calls, and costs time.

    It has all of a small budget, and ever less of a larger one. So one more call of budget, or one
    more gene, changes a run only a little.
    """
    if not _suits_a_gaussian_process(job):
        return 0
    genes = job.problem.space.length
    batch = ((job.batch or 1) - 1) / _BATCH_THAT_DOUBLES
    by_genes = _SMALL_BUDGET_PER_GENE * genes * (1 + batch * batch)
    small = _SMALL_BUDGET * min(1, _MANY_GENES / genes)
    small = small if job.problem.goals else min(small, by_genes)
    calls = min(job.budget, int(small * small / job.budget)) if job.budget else 0
    return max(calls, _CALLS_FOR_BRANCHES * _has_branches(job))


# The problems. The pyramid and the walker believe every score, so they get none that is noisy.


def _has_goals(job: Job[G]) -> bool:
    return bool(job.problem.goals) and not has_at_most(job.problem.space, 1)


def _has_goals_for_the_walker(job: Job[G]) -> bool:
    is_tiny = has_at_most(job.problem.space, TINY_SPACE)
    return _has_goals(job) and _is_discrete(job) and not (is_tiny or _is_few_or_wide_integers(job))


def _has_goals_over_numbers(job: Job[G]) -> bool:
    space = job.problem.space
    return _has_goals(job) and kinds.fits_in_floats(space) and not kinds.is_bits(space)


def _is_tiny_or_an_equation(job: Job[G]) -> bool:
    return has_at_most(job.problem.space, TINY_SPACE) or is_equation(job.problem)


def _is_bits(job: Job[G]) -> bool:
    space = job.problem.space
    return kinds.is_bits(space) and space.length <= _MOST_BITS and not job.noisy


def _is_like_an_equation(job: Job[G]) -> bool:
    return _is_few_integers(job) and job.problem.target is not None and not job.noisy


def _suits_a_gaussian_process(job: Job[G]) -> bool:
    has_a_better = _is_tiny_or_an_equation(job) or _is_like_an_equation(job) or _is_bits(job)
    return kinds.fits_in_floats(job.problem.space) and not (job.noisy or has_a_better)


def _has_branches(job: Job[G]) -> bool:
    return kinds.has_branches(job.problem.space) and not job.noisy


def _has_walked_tuples(job: Job[G]) -> bool:
    return bool(kinds.walked_blocks(job.problem.space)) and not job.noisy


def _is_few_or_wide_integers(job: Job[G]) -> bool:
    return _is_discrete(job) and is_numbers(job) and kinds.is_few_or_wide(job.problem.space)


def _is_discrete(job: Job[G]) -> bool:
    """The walker's moves would break a typed space's orders, and change genes that do not count."""
    space = job.problem.space
    is_nested = isinstance(space, Mixed) and needs_mending(space)
    return kinds.is_discrete(space) and not (job.noisy or is_nested)


def is_numbers(job: Job[G]) -> bool:
    return kinds.has_ordered_gene(job.problem.space)


def _anything_else(job: Job[G]) -> bool:
    """Noise, where CMA-ES does not serve."""
    return True


def _is_few_integers(job: Job[G]) -> bool:
    space = job.problem.space
    return isinstance(space, Integers) and space.length <= kinds.FEW_GENES and is_numbers(job)


# The searches. Each loads its own learner, so that a program pays for none that it does not use.


def _genetic_algorithm(job: Job[G], children: int) -> None:
    """No learner: the operators of breeding.py make all the children."""


def _sweep_the_front(job: Job[G], children: int) -> Learner[G]:
    from genfold.learners.fronts.sweep import sweep_learner

    return partial(sweep_learner, children=job.batch or children)


def _vary_the_front(job: Job[G], children: int) -> Learner[G]:
    """Make children from the best trade-offs so far, by differences, mixes and steps."""
    from genfold.learners.fronts.front_breeding import front_learner

    return partial(front_learner, children=children)


def _breed_from_the_front(job: Job[G], children: int) -> Learner[G]:
    """Make no children in that way, and so leave it to the operators, with those as parents."""
    from genfold.learners.fronts.front_breeding import front_learner

    return partial(front_learner, children=0)


def _population_pyramid(job: Job[G], children: int) -> Learner[G]:
    from genfold.learners.bits.pyramid import bit_learner

    return partial(bit_learner, children=children)


def _gaussian_process(job: Job[G], children: int) -> Learner[G]:
    from genfold.learners.numbers.screening import screening_learner

    if _has_branches(job):
        return _gaussian_process_with_fair_tries(job, children)
    count = least_children(job, children)
    return partial(screening_learner, children=count, where=job.problem.where)


def _gaussian_process_with_fair_tries(job: Job[G], children: int) -> Learner[G]:
    from genfold.learners.parts.fair_screening import fair_screening_learner

    count = least_children(job, children)
    where = cast(Problem[float], job.problem).where  # as `_of_a_record` says
    return _of_a_record(partial(fair_screening_learner, children=count, where=where))


def _search_of_each_branch(job: Job[G], children: int) -> Learner[G]:
    from genfold.learners.parts.branches import branches_learner

    least = least_children(job, children)
    return _of_a_record(partial(branches_learner, batch=job.batch or 0, least=least))


def _cooperation(job: Job[G], children: int) -> Learner[G]:
    from genfold.learners.parts.cooperation import cooperation_learner

    least = least_children(job, children)
    return _of_a_record(partial(cooperation_learner, batch=job.batch or 0, least=least))


def _cma_es(job: Job[G], children: int) -> Learner[G]:
    from genfold.learners.numbers.restarts import number_learner

    batch = children if job.batch else 0  # with 0, the learner chooses
    return partial(number_learner, batch=batch, least=least_children(job, children))


def _walker(job: Job[G], children: int) -> Learner[G]:
    from genfold.learners.discrete.walker import walker_learner

    return partial(walker_learner, children=_walkers_children(job, children))


def _cma_es_in_turns(job: Job[G], children: int) -> Learner[G]:
    """Its partner is the walker. For a few integers, the plain genetic algorithm is better."""
    from genfold.learners.integers.turns import turns_learner

    return partial(
        turns_learner,
        children=_walkers_children(job, children),
        batch=job.batch or 0,
        least=least_children(job, children),
        patience=integers_patience(job.problem.space) if _is_few_integers(job) else None,
        head_start=_HEAD_START if _is_like_an_equation(job) else 0,
    )


def _walkers_children(job: Job[G], children: int) -> int:
    from genfold.learners.discrete.walker import LEAST_CHILDREN

    return job.batch or max(children, LEAST_CHILDREN)


def _of_a_record(learner: Learner[float]) -> Learner[G]:
    return cast(Learner[G], learner)  # the genes of a typed space are floats


def least_children(job: Job[G], children: int) -> int:
    return children if job.size or job.batch or job.noisy else 1  # one at a time saves most calls
