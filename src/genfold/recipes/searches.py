"""Which search serves which problem."""

from functools import partial
from typing import Generic

import attrs

from genfold.core.learning import Learner
from genfold.problems.problem import Problem
from genfold.recipes.breeding import is_bits
from genfold.records.population import G
from genfold.spaces import Mixed, Reals, fits_in_floats, has_at_most

TINY_SPACE = 128  # chromosomes; the population holds them all
SMALL_BUDGET = 300  # calls; CMA-ES needs more than these to pay
_SMALL_BUDGET_PER_GENE = 30
_MOST_LEARNT_GENES = 256  # a learner's time grows as the square of this, the operators' linearly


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
        (_has_goals_over_numbers,       _vary_the_front),
        (_has_goals,                    _breed_from_the_front),
        (_is_tiny_or_very_long,         _genetic_algorithm),
        (_is_bits_without_noise,        _population_pyramid),
        (_is_reals_on_a_small_budget,   _gaussian_process),
        (_is_reals_or_a_record,         _cma_es),
        (_anything_else,                _genetic_algorithm),
    )
    # fmt: on
    return next(search(job, children) for fits, search in searches if fits(job))


# The problems.


def _has_goals(job: Job[G]) -> bool:
    return bool(job.problem.goals) and not has_at_most(job.problem.space, 1)


def _has_goals_over_numbers(job: Job[G]) -> bool:
    space = job.problem.space
    return _has_goals(job) and fits_in_floats(space) and not is_bits(space)


def _is_tiny_or_very_long(job: Job[G]) -> bool:
    space = job.problem.space
    return has_at_most(space, TINY_SPACE) or space.length > _MOST_LEARNT_GENES


def _is_bits_without_noise(job: Job[G]) -> bool:
    return is_bits(job.problem.space) and not job.noisy  # the pyramid believes every score


def _is_reals_on_a_small_budget(job: Job[G]) -> bool:
    """A typed record counts as reals here."""
    space = job.problem.space
    small = min(SMALL_BUDGET, _SMALL_BUDGET_PER_GENE * space.length)
    is_small = job.budget is not None and job.budget <= small
    return isinstance(space, Reals | Mixed) and is_small and not job.noisy


def _is_reals_or_a_record(job: Job[G]) -> bool:
    space: object = job.problem.space
    if isinstance(space, Mixed):  # it needs a gene that can vary, and whose values have an order
        return any(gene.count > 1 and len(gene.choices) <= 2 for gene in space.genes)
    return isinstance(space, Reals)


def _anything_else(job: Job[G]) -> bool:
    """Integers, symbols, permutations, subsets, noisy bits, and a record with only choices."""
    return True


# The searches. Each loads its own learner, so that a program pays for none that it does not use.


def _genetic_algorithm(job: Job[G], children: int) -> None:
    """No learner: the operators of breeding.py make all the children."""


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

    return partial(screening_learner, children=least_children(job, children))


def _cma_es(job: Job[G], children: int) -> Learner[G]:
    from genfold.learners.numbers.restarts import number_learner

    batch = children if job.batch else 0  # with 0, the learner chooses
    return partial(number_learner, batch=batch, least=least_children(job, children))


def least_children(job: Job[G], children: int) -> int:
    return children if job.size or job.batch or job.noisy else 1  # one at a time saves most calls
