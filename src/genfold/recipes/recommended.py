"""Our own recipe, tuned to call the objective as seldom as possible."""

from functools import partial
from typing import cast

import attrs

import genfold.operators as op
from genfold.core.algorithm import Algorithm, as_recipe
from genfold.core.economy import Economy
from genfold.core.learning import Learner
from genfold.core.population import G
from genfold.core.problem import Problem, check_problem
from genfold.core.settings import optional_count
from genfold.core.spaces import Mixed, Reals, check_size, count_up_to
from genfold.learners.box import box_of, has_box
from genfold.learners.fronts import front_learner
from genfold.learners.numbers import number_learner
from genfold.learners.pyramid import bit_learner
from genfold.learners.screening import screening_learner
from genfold.recipes.breeding import BEST_DISTINCT, breeding_for, is_bits, usual_sizes

_TINY_SPACE = 128  # chromosomes; the population holds them all
_FIRST_CALLS = 8  # a learner does better with its own choices than with more random ones
_FRONT_SIZES = 20, 10
_FIRST_PART = 5  # generation 0 takes at most a fifth of a budget
_MOST_LEARNT_GENES = 256  # a learner's time grows as the square of this, the operators' linearly
_SMALL_BUDGET, _SMALL_BUDGET_PER_GENE = 300, 30  # calls; CMA-ES needs more than these to pay


def recommended(
    problem: Problem[G],
    size: int | None = None,
    *,
    noisy: bool = False,
    budget: int | None = None,
    batch: int | None = None,
) -> Algorithm[G]:
    """A recipe for the problem's space, tuned to call the objective as seldom as possible.

    It makes at most `budget` calls in all, and exactly `batch` in each generation. With `noisy`,
    no score is ever reused. The recipes are free to get better, so a seed may give another run in
    a later release.
    """
    space, is_sized = check_problem(problem).space, size is not None
    budget, batch = optional_count("budget", budget), optional_count("batch", batch)
    size, children = _sizes(problem, size, noisy, budget, batch)
    algorithm = breeding_for(problem, size, children)
    if noisy:  # copies of a chromosome are more readings of it, and a restart would lose them all
        algorithm = attrs.evolve(algorithm, scoring="all", survive=op.best_survival, patience=None)
    elif count_up_to(space, size):
        algorithm = attrs.evolve(algorithm, survive=BEST_DISTINCT, patience=None)
    elif batch or problem.goals:  # children come in any number, and not one for each elder
        algorithm = attrs.evolve(algorithm, survive=BEST_DISTINCT)

    least = children if is_sized or batch or noisy else 1
    learner = _learner(problem, noisy, budget, children, least, bool(batch))
    first = None if is_sized or noisy else _first_calls(problem, size, budget, learner is not None)
    economy = Economy(budget, batch, first, keeps_top=True, sweeps=True)
    return as_recipe(attrs.evolve(algorithm, learner=learner), economy)


def _sizes(
    problem: Problem[G], size: int | None, noisy: bool, budget: int | None, batch: int | None
) -> tuple[int, int]:
    """Give the population's size, and the children in each generation."""
    space, (usual, children) = problem.space, usual_sizes(problem)
    if problem.goals:  # the front holds the parents, so the population need not
        usual, children = _FRONT_SIZES
    if size is not None:
        size = check_size(space, size)
        children += max(0, size - usual) // 3  # so that a larger size keeps more workers busy
    elif noisy:  # the elders are scored again, and must leave calls for the children
        size = max(1, min(usual, (batch or 2 * usual) // 2, (budget or 10 * usual) // 10))
    else:
        size = count_up_to(space, _TINY_SPACE) or usual
    if batch is None:
        return size, children
    return size, check_size(space, batch - size if noisy and batch > size else batch)


def _first_calls(problem: Problem[G], size: int, budget: int | None, has_learner: bool) -> int:
    if budget is not None and budget <= _SMALL_BUDGET:
        return max(2, budget // _FIRST_PART)
    return _FIRST_CALLS if has_learner and not problem.goals else size


def _learner(
    problem: Problem[G], noisy: bool, budget: int | None, children: int, least: int, is_batch: bool
) -> Learner[G] | None:
    space = problem.space
    if count_up_to(space, 1 if problem.goals else _TINY_SPACE):
        return None
    if problem.goals:
        return partial(
            front_learner, children=children if has_box(space) and not is_bits(space) else 0
        )
    if space.length > _MOST_LEARNT_GENES:
        return None
    if is_bits(space):
        learner = cast(Learner[G], partial(bit_learner, children=children))  # G is int here
        return None if noisy else learner
    if not isinstance(space, Reals | Mixed):
        return None
    if budget and budget <= min(_SMALL_BUDGET, _SMALL_BUDGET_PER_GENE * space.length) and not noisy:
        return partial(screening_learner, children=least)
    if len(box_of(space).ordered):
        return partial(number_learner, batch=children if is_batch else 0, least=least)
    return None
