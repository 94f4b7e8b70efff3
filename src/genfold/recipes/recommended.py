"""Our own recipe, tuned to call the objective as seldom as possible."""

from functools import partial
from typing import NamedTuple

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
_FRONT_SIZE, _FRONT_CHILDREN = 20, 10  # the front holds the parents, so the population need not
_MEMBERS_PER_CHILD = 3  # beyond the usual size, so that a larger one keeps more workers busy
_NOISY_GENERATIONS = 10  # that a budget must allow, though the elders are scored again in each
_FIRST_CALLS = 8  # a learner does better with its own choices than with more random ones
_FIRST_PART = 5  # generation 0 takes a fifth of a small budget
_MOST_LEARNT_GENES = 256  # a learner's time grows as the square of this, the operators' linearly
_SMALL_BUDGET, _SMALL_BUDGET_PER_GENE = 300, 30  # calls; CMA-ES needs more than these to pay


class _Wishes(NamedTuple):
    """What the user has asked for."""

    size: int | None
    noisy: bool
    budget: int | None
    batch: int | None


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
    space = check_problem(problem).space
    budget, batch = optional_count("budget", budget), optional_count("batch", batch)
    wishes = _Wishes(None if size is None else check_size(space, size), noisy, budget, batch)
    size, children = _sizes(problem, wishes)
    algorithm = breeding_for(problem, size, children)
    if noisy:  # copies of a chromosome are more readings of it, and a restart would lose them all
        algorithm = attrs.evolve(algorithm, scoring="all", survive=op.best_survival, patience=None)
    elif count_up_to(space, size):  # the population holds the whole space
        algorithm = attrs.evolve(algorithm, survive=BEST_DISTINCT, patience=None)
    elif batch or problem.goals:  # children come in any number, and not one for each elder
        algorithm = attrs.evolve(algorithm, survive=BEST_DISTINCT)
    algorithm = attrs.evolve(algorithm, learner=_learner(problem, wishes, children))
    first = _first_calls(algorithm, wishes)
    return as_recipe(algorithm, Economy(budget, batch, first, keeps_top=True, is_thrifty=True))


def _sizes(problem: Problem[G], wishes: _Wishes) -> tuple[int, int]:
    """Give the population's size, and the children in each generation."""
    space, (size, noisy, budget, batch) = problem.space, wishes
    usual, children = usual_sizes(problem)
    if problem.goals:
        usual, children = _FRONT_SIZE, _FRONT_CHILDREN
    if size is not None:
        children += max(0, size - usual) // _MEMBERS_PER_CHILD
    elif noisy:  # the elders are scored again, and must leave calls for the children
        in_batch = batch // 2 if batch else usual
        in_budget = budget // _NOISY_GENERATIONS if budget else usual
        size = max(1, min(usual, in_batch, in_budget))
    else:
        size = count_up_to(space, _TINY_SPACE) or usual
    if batch is None:
        return size, children
    return size, check_size(space, batch - size if noisy and batch > size else batch)


def _learner(problem: Problem[G], wishes: _Wishes, children: int) -> Learner[G] | None:
    """Give the learner for the problem, if one serves it better than the operators do."""
    space, (size, noisy, budget, batch) = problem.space, wishes
    if problem.goals and not count_up_to(space, 1):
        is_numbers = has_box(space) and not is_bits(space)
        return partial(front_learner, children=children if is_numbers else 0)
    if count_up_to(space, _TINY_SPACE) or space.length > _MOST_LEARNT_GENES:
        return None
    if is_bits(space) and not noisy:  # the pyramid believes every score
        return partial(bit_learner, children=children)
    if not isinstance(space, Reals | Mixed):
        return None
    least = children if size or batch or noisy else 1  # children; one at a time saves most calls
    if budget and budget <= min(_SMALL_BUDGET, _SMALL_BUDGET_PER_GENE * space.length) and not noisy:
        return partial(screening_learner, children=least)
    if len(box_of(space).ordered):
        return partial(number_learner, batch=children if batch else 0, least=least)
    return None


def _first_calls(algorithm: Algorithm[G], wishes: _Wishes) -> int | None:
    """Give the calls of generation 0, where it pays to make fewer than the size."""
    if wishes.size or wishes.noisy:
        return None
    if wishes.budget and wishes.budget <= _SMALL_BUDGET:
        return max(2, wishes.budget // _FIRST_PART)
    return _FIRST_CALLS if algorithm.learner and not algorithm.problem.goals else None
