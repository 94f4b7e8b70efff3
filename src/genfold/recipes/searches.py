"""Which search serves which problem."""

from functools import partial
from typing import Generic

import attrs

from genfold.core.learning import Learner
from genfold.problems.problem import Problem, is_equation
from genfold.recipes.breeding import integers_patience, is_bits
from genfold.records.population import G
from genfold.spaces import Integers, Mixed, fits_in_floats, has_at_most, is_discrete

TINY_SPACE = 128  # chromosomes; the population holds them all
SMALL_BUDGET = 300  # calls; CMA-ES needs more than these to pay
_SMALL_BUDGET_PER_GENE = 30
_MOST_LEARNT_GENES = 256  # a learner's time grows as the square of this, the operators' linearly
_FEW_GENES = 8  # the walker's model has too little to choose from
_WIDE = 32  # values; with more, a gene is more like a real than like a choice
_WALKER_CHILDREN = 8  # fewer would save few calls, and cost much time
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
        (_has_goals_for_the_walker,     _sweep_the_front),
        (_has_goals_over_numbers,       _vary_the_front),
        (_has_goals,                    _breed_from_the_front),
        (_is_tiny_or_an_equation,       _genetic_algorithm),
        (_is_bits,                      _population_pyramid),
        (_is_like_an_equation,          _cma_es_in_turns),
        (_is_numbers_on_a_small_budget, _gaussian_process),
        (_is_few_or_wide_integers,      _cma_es_in_turns),
        (_is_discrete,                  _walker),
        (_is_numbers,                   _cma_es),
        (_anything_else,                _genetic_algorithm),
    )
    # fmt: on
    return next(search(job, children) for fits, search in searches if fits(job))


# The problems. The pyramid and the walker believe every score, so they get none that is noisy.


def _has_goals(job: Job[G]) -> bool:
    return bool(job.problem.goals) and not has_at_most(job.problem.space, 1)


def _has_goals_for_the_walker(job: Job[G]) -> bool:
    is_tiny = has_at_most(job.problem.space, TINY_SPACE)
    return _has_goals(job) and _is_discrete(job) and not (is_tiny or _is_few_or_wide_integers(job))


def _has_goals_over_numbers(job: Job[G]) -> bool:
    space = job.problem.space
    return _has_goals(job) and fits_in_floats(space) and not is_bits(space)


def _is_tiny_or_an_equation(job: Job[G]) -> bool:
    return has_at_most(job.problem.space, TINY_SPACE) or is_equation(job.problem)


def _is_bits(job: Job[G]) -> bool:
    space = job.problem.space
    return is_bits(space) and space.length <= _MOST_LEARNT_GENES and not job.noisy


def _is_like_an_equation(job: Job[G]) -> bool:
    return _is_few_integers(job) and job.problem.target is not None and not job.noisy


def _is_numbers_on_a_small_budget(job: Job[G]) -> bool:
    space = job.problem.space
    small = min(SMALL_BUDGET, _SMALL_BUDGET_PER_GENE * space.length)
    is_small = job.budget is not None and job.budget <= small
    return _fits_a_box(job) and is_small and not job.noisy


def _is_few_or_wide_integers(job: Job[G]) -> bool:
    is_few_or_wide = job.problem.space.length <= _FEW_GENES or _is_wide(job)
    return _is_discrete(job) and _is_numbers(job) and is_few_or_wide


def _is_discrete(job: Job[G]) -> bool:
    return is_discrete(job.problem.space) and not job.noisy


def _is_numbers(job: Job[G]) -> bool:
    """CMA-ES needs a gene that can vary, and whose values have an order."""
    space: object = job.problem.space
    if isinstance(space, Mixed):
        has_order = any(gene.count > 1 and len(gene.choices) <= 2 for gene in space.genes)
        return _fits_a_box(job) and has_order
    return _fits_a_box(job) and not is_bits(space)


def _anything_else(job: Job[G]) -> bool:
    """Very many reals, and noise where CMA-ES does not serve."""
    return True


def _fits_a_box(job: Job[G]) -> bool:
    return fits_in_floats(job.problem.space) and job.problem.space.length <= _MOST_LEARNT_GENES


def _is_few_integers(job: Job[G]) -> bool:
    space = job.problem.space
    return isinstance(space, Integers) and space.length <= _FEW_GENES and _is_numbers(job)


def _is_wide(job: Job[G]) -> bool:
    space: object = job.problem.space
    if isinstance(space, Integers):
        return any(high - low >= _WIDE for low, high in zip(space.low, space.high, strict=True))
    genes = space.genes if isinstance(space, Mixed) else ()
    return any(gene.count > _WIDE and not gene.choices for gene in genes)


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

    return partial(screening_learner, children=least_children(job, children))


def _cma_es(job: Job[G], children: int) -> Learner[G]:
    from genfold.learners.numbers.restarts import number_learner

    batch = children if job.batch else 0  # with 0, the learner chooses
    return partial(number_learner, batch=batch, least=least_children(job, children))


def _walker(job: Job[G], children: int) -> Learner[G]:
    from genfold.learners.discrete.walker import walker_learner

    return partial(walker_learner, children=job.batch or max(children, _WALKER_CHILDREN))


def _cma_es_in_turns(job: Job[G], children: int) -> Learner[G]:
    """Its partner is the walker. For a few integers, the plain genetic algorithm is better."""
    from genfold.learners.integers.turns import turns_learner

    return partial(
        turns_learner,
        children=job.batch or max(children, _WALKER_CHILDREN),
        batch=job.batch or 0,
        least=least_children(job, children),
        patience=integers_patience(job.problem.space) if _is_few_integers(job) else None,
        head_start=_HEAD_START if _is_like_an_equation(job) else 0,
    )


def least_children(job: Job[G], children: int) -> int:
    return children if job.size or job.batch or job.noisy else 1  # one at a time saves most calls
