"""Which search serves which problem."""

from collections.abc import Callable
from typing import Generic, cast

import attrs

import genfold.learners as learners
from genfold.core.learning import Learner
from genfold.problems.problem import Problem, is_equation
from genfold.recipes.breeding import integers_patience
from genfold.records.population import G
from genfold.spaces import Integers, Mixed, has_at_most, kinds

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


def learner_for(job: Job[G]) -> Learner[G] | None:
    """Give the learner of the first row that fits. A Gaussian process may go before it."""
    # fmt: off
    searches: tuple[tuple[Callable[[Job[G]], bool], Callable[[Job[G]], Learner[G] | None]], ...] = (
        (_has_goals_for_the_walker,  lambda _: learners.Walk()),
        (_has_goals,                 _from_the_front),
        (_is_tiny_or_an_equation,    lambda _: None),  # the operators make all the children
        (_is_trees,                  _edits_and_tuning),
        (_is_bits,                   _population_pyramid),
        (_is_like_an_equation,       _cma_es_in_turns),
        (_has_branches,              _each_branch),
        (_has_walked_tuples,         _part_by_part),
        (_is_few_or_wide_integers,   _cma_es_in_turns),
        (_is_discrete,               lambda _: learners.Walk()),
        (is_numbers,                 lambda _: learners.CmaEs()),
    )
    # fmt: on
    learner = next((search(job) for fits, search in searches if fits(job)), None)
    if learner and (calls := opening_calls(job)):
        # While nothing is feasible, as with an equality, its model has little to go on.
        return learners.Then(learners.GaussianProcess(), calls, learner, if_infeasible=calls // 3)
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


def _is_tiny_or_an_equation(job: Job[G]) -> bool:
    return has_at_most(job.problem.space, TINY_SPACE) or is_equation(job.problem)


def _is_trees(job: Job[G]) -> bool:
    return kinds.is_trees(job.problem.space) and not job.noisy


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
    return kinds.is_walkable(job.problem.space) and not job.noisy


def is_numbers(job: Job[G]) -> bool:
    return kinds.has_ordered_gene(job.problem.space)


def _is_few_integers(job: Job[G]) -> bool:
    space = job.problem.space
    return isinstance(space, Integers) and space.length <= kinds.FEW_GENES and is_numbers(job)


# The searches. Each loads its own learner, so that a program pays for none that it does not use.


def _from_the_front(job: Job[G]) -> Learner[G]:
    from genfold.learners.fronts.front_breeding import FromTheFront

    return FromTheFront()


def _edits_and_tuning(job: Job[G]) -> Learner[G]:
    from genfold.learners.trees.composition import search_for_trees

    return cast(Learner[G], search_for_trees(job.problem.space))  # a tree's genes are floats


def _population_pyramid(job: Job[G]) -> Learner[G]:
    from genfold.learners.bits.pyramid import PopulationPyramid

    return PopulationPyramid()


def _each_branch(job: Job[G]) -> Learner[G]:
    from genfold.learners.parts.branches import EachBranch

    return cast(Learner[G], EachBranch())  # the genes of a typed space are floats


def _part_by_part(job: Job[G]) -> Learner[G]:
    from genfold.learners.parts.part_by_part import part_by_part

    return cast(Learner[G], part_by_part(cast(Mixed, job.problem.space)))  # likewise


def _cma_es_in_turns(job: Job[G]) -> Learner[G]:
    """Its partner is the walker. For a few integers, the plain genetic algorithm is better."""
    from genfold.learners.integers import cma_es_beside

    space = job.problem.space
    genetic = learners.Genetic(patience=integers_patience(space))
    partner: Learner[G] = genetic if _is_few_integers(job) else learners.Walk()
    return cma_es_beside(partner, space, _HEAD_START if _is_like_an_equation(job) else 0)
