"""Recipes: which operators, with which settings. Each gives a plain `Algorithm` record."""

from functools import partial
from typing import cast

import attrs

import genfold.operators as op
from genfold.core.algorithm import Algorithm
from genfold.core.errors import BadValueError
from genfold.core.fold import start
from genfold.core.population import G
from genfold.core.problem import Problem, check_problem
from genfold.core.randomness import Seeded
from genfold.core.running import run
from genfold.core.settings import share
from genfold.core.spaces import Integers, Permutations, Reals, Symbols, check_size, count_up_to
from genfold.core.state import State
from genfold.core.stopping import Evaluations, Solved, Stalled, Stop

PAPER_SIZE, PAPER_GENERATIONS = 6, 50
PAPER_CROSSOVER_RATE, PAPER_MUTATION_RATE = 0.25, 0.1

_TINY_SPACE = 128  # chromosomes
_best_distinct = partial(op.best_survival, distinct=True)


def hermawanto(
    problem: Problem[G],
    size: int = PAPER_SIZE,
    crossover_rate: float = PAPER_CROSSOVER_RATE,
    mutation_rate: float = PAPER_MUTATION_RATE,
) -> Algorithm[G]:
    """The algorithm of Hermawanto's tutorial, with its settings as the defaults.

    For a given seed it gives the same run in every release.
    """
    space = check_problem(problem).space
    crossover_rate = share("crossover_rate", crossover_rate)
    mutation_rate = share("mutation_rate", mutation_rate)
    return Algorithm(
        problem,
        size,
        select=op.roulette_selection,
        cross=partial(op.one_cut_crossover, rate=crossover_rate),
        mutate=partial(op.random_reset_mutation, space=space, rate=mutation_rate),
        survive=op.generational_survival,
    )


def recommended(
    problem: Problem[G], size: int | None = None, *, noisy: bool = False
) -> Algorithm[G]:
    """A recipe for the problem's space, tuned to call the objective as seldom as possible.

    A larger `size` gives more children a generation. With `noisy`, no score is ever reused.
    The recipes are free to get better, so a seed may give another run in a later release.
    """
    space = check_problem(problem).space
    everyone = count_up_to(space, _TINY_SPACE if size is None else check_size(space, size))
    algorithm = _recipe(problem, size or everyone)
    if everyone:  # the population can hold the whole space: immigrants replace restarts
        mutate = op.in_turn(
            algorithm.mutate, partial(op.immigrant_mutation, space=space, rate=0.25)
        )
        algorithm = attrs.evolve(algorithm, mutate=mutate, survive=_best_distinct, patience=None)
    return attrs.evolve(algorithm, scoring="all" if noisy else "new")


def solve(
    problem: Problem[G],
    seed: int = 0,
    until: Stop | None = None,
    *,
    size: int | None = None,
    noisy: bool = False,
) -> State[G, Seeded]:
    """Run `recommended` until the problem is solved, progress ends or a budget is spent.

    >>> import genfold as gf
    >>> solve(gf.equation("a + 2b + 3c + 4d = 30"), seed=7).best.score
    0.0
    """
    algorithm = recommended(problem, size, noisy=noisy)
    if until is None:
        stall = max(1_000 if problem.target is None else 10_000, 2 * (algorithm.patience or 0))
        until = Solved() | Stalled(stall) | Evaluations(max(200_000, 1_000 * algorithm.size))
    return run(algorithm, start(algorithm, Seeded(seed)), until)


def _recipe(problem: Problem[G], size: int | None) -> Algorithm[G]:
    # The casts: the space tells what G is, but a type checker cannot narrow a type variable.
    space: object = problem.space
    match space:
        case Integers() if space.one_range and space.high[0] - space.low[0] == 1:
            return _for_bits(problem, size)
        case Integers():
            return cast(Algorithm[G], _for_integers(cast(Problem[int], problem), size))
        case Reals():
            return cast(Algorithm[G], _for_reals(cast(Problem[float], problem), size))
        case Symbols():
            return _for_symbols(problem, size, len(space.symbols))
        case Permutations():
            return cast(Algorithm[G], _for_permutations(cast(Problem[int], problem), size))
        case _:
            raise BadValueError(f"there is no recipe for {space}: build an Algorithm for it")


def _for_integers(problem: Problem[int], size: int | None) -> Algorithm[int]:
    size, children = _sizes(size, usual=20, children=6)
    return Algorithm(
        problem,
        size,
        select=op.together(
            partial(op.tournament_selection, entrants=8, count=2 * children),
            partial(op.tournament_selection, entrants=1, count=children),
        ),
        cross=partial(op.trio_crossover, space=problem.space),
        mutate=partial(op.creep_mutation, space=problem.space, rate=1 / 3),
        survive=_best_distinct,
        patience=30 + 5 * problem.space.length,
    )


def _for_bits(problem: Problem[G], size: int | None) -> Algorithm[G]:
    size, children = _sizes(size, usual=64, children=8)
    return Algorithm(
        problem,
        size,
        select=partial(op.tournament_selection, entrants=4, count=children),
        cross=partial(op.uniform_crossover, rate=1.0),
        mutate=op.in_turn(
            partial(op.swap_mutation, rate=0.5),
            partial(op.point_mutation, space=problem.space, rate=0.2),
        ),
        survive=_best_distinct,
        patience=6 * problem.space.length,
    )


def _for_reals(problem: Problem[float], size: int | None) -> Algorithm[float]:
    space = problem.space
    size, children = _sizes(size, usual=min(10 + 4 * space.length, 200), children=8)
    return Algorithm(
        problem,
        size,
        select=partial(op.truncation_selection, keep=1.0),
        cross=partial(op.trend_crossover, space=space, count=children),
        mutate=partial(op.real_step_mutation, space=space, rate=0.25, scale=1.0, halvings=5),
        survive=_best_distinct,
        patience=30 + 15 * space.length,
    )


def _for_symbols(problem: Problem[G], size: int | None, letters: int) -> Algorithm[G]:
    size, children = _sizes(size, usual=4, children=6)
    return Algorithm(
        problem,
        size,
        select=partial(op.tournament_selection, entrants=4, count=children),
        cross=partial(op.uniform_crossover, rate=1.0),
        mutate=partial(op.point_mutation, space=problem.space, rate=1.0),
        survive=_best_distinct,
        patience=2 * letters * problem.space.length,
    )


def _for_permutations(problem: Problem[int], size: int | None) -> Algorithm[int]:
    return Algorithm(
        problem,
        size or 8,
        select=op.everyone_selection,
        cross=op.borrowing_crossover,
        mutate=op.unchanged,
        survive=op.pairwise_survival,
        patience=10 + problem.space.length**2,
    )


def _sizes(size: int | None, usual: int, children: int) -> tuple[int, int]:
    """Give the population's size and its children: one more for every three extra members."""
    size = size or usual
    return size, children + max(0, size - usual) // 3
