"""Our own recipe, tuned to call the objective as seldom as possible."""

import attrs

import genfold.operators as op
from genfold.core.algorithm import Algorithm, as_recipe
from genfold.core.economy import Economy
from genfold.core.population import G
from genfold.core.problem import Problem, check_problem
from genfold.core.settings import optional_count
from genfold.core.spaces import check_size, count_up_to
from genfold.recipes.breeding import BEST_DISTINCT, breeding_for, usual_sizes

_TINY_SPACE = 128  # chromosomes; the population holds them all
_LEAST_GENERATIONS = 5  # the first population takes at most this part of a budget
_LEAST_SIZE = 4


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
    space, noisy = check_problem(problem).space, bool(noisy)
    budget, batch = optional_count("budget", budget), optional_count("batch", batch)
    most_guesses = usual_sizes(problem)[0] if size is None and (budget or batch) else 0
    size, children = _sizes(problem, size, noisy, budget, batch)
    algorithm = breeding_for(problem, size, children)
    if noisy:  # copies of a chromosome are more readings of it, and a restart would lose them all
        algorithm = attrs.evolve(algorithm, scoring="all", survive=op.best_survival, patience=None)
    elif count_up_to(space, size):
        algorithm = attrs.evolve(algorithm, survive=BEST_DISTINCT, patience=None)
    elif batch:  # children come in any number, and not one for each elder
        algorithm = attrs.evolve(algorithm, survive=BEST_DISTINCT)
    return as_recipe(algorithm, Economy(budget, batch, most_guesses, keeps_top=True, sweeps=True))


def _sizes(
    problem: Problem[G], size: int | None, noisy: bool, budget: int | None, batch: int | None
) -> tuple[int, int]:
    """Give the population's size, and the children in each generation."""
    space = problem.space
    usual, children = usual_sizes(problem)
    if size is not None:
        size = check_size(space, size)
        children += max(0, size - usual) // 3  # so that a larger size keeps more workers busy
    elif noisy and batch:  # half of each batch reads the elders again
        size = max(1, min(usual, batch // 2))
    elif budget is not None and budget < _LEAST_GENERATIONS * usual:
        size = min(budget, max(budget // _LEAST_GENERATIONS, min(usual, _LEAST_SIZE)))
        children = min(children, max(2, size // 2))
    elif not (noisy or budget):
        size = count_up_to(space, _TINY_SPACE)
    if batch is None:
        return size or usual, children
    check_size(space, batch)
    return size or usual, batch
