"""The operators that `recommended` uses for each kind of space.

Each number was tuned for the fewest calls on problems of its kind, and the keyword names it.
"""

from functools import partial
from typing import NamedTuple, cast

import attrs

import genfold.operators as op
from genfold.checks.errors import BadValueError
from genfold.core.algorithm import Algorithm
from genfold.problems.problem import Problem
from genfold.records.population import G
from genfold.spaces import Integers, Mixed, Permutations, Reals, Shares, Space, Subsets, Symbols
from genfold.spaces.kinds import is_bits, is_trees

BEST_DISTINCT = partial(op.best_survival, distinct=True)

_VALUES_OF_A_NUMBER = 30  # a typed gene gets the patience of a choice among so many
_TREES_PATIENCE = 2_000  # children. With much less, a circuit loses its drift over a plateau


class Sizes(NamedTuple):
    population: int
    children: int  # in each generation; few, so that each gain is soon built on


def usual_sizes(problem: Problem[G]) -> Sizes:
    space: object = problem.space
    match space:
        case Integers() if is_bits(space):
            return Sizes(population=64, children=12)  # enough to keep both values of each bit
        case Integers():
            return Sizes(population=20, children=6)
        case Reals() | Mixed() | Shares():  # enough for their differences to span the space
            return Sizes(population=min(10 + 4 * space.length, 200), children=8)
        case Symbols():
            return Sizes(population=4, children=6)  # little more than a hill climber
        case Subsets():
            return Sizes(population=16, children=6)
        case Permutations():
            return Sizes(population=8, children=8)  # each member has one child
        case _ if is_trees(space):
            return Sizes(population=48, children=8)  # a random start needs so many
        case _:
            raise BadValueError(f"recommended does not serve {space}: build an Algorithm for it")


def breeding_for(problem: Problem[G], size: int, children: int) -> Algorithm[G]:
    # The casts: the space tells what G is, but a type checker cannot narrow a type variable.
    space: object = problem.space
    of_integers, of_floats = cast(Problem[int], problem), cast(Problem[float], problem)
    match space:
        case Integers() if is_bits(space):
            return _for_bits(problem, size, children)
        case Integers():
            return cast(Algorithm[G], _for_integers(of_integers, size, children))
        case Reals():
            return cast(Algorithm[G], _for_reals(of_floats, size, children))
        case Symbols():
            return _for_choices(problem, size, children, len(space.symbols))
        case Mixed() if not (space.blocks or space.branches):
            return _for_choices(problem, size, children, _VALUES_OF_A_NUMBER)
        case Mixed() | Shares():
            return cast(Algorithm[G], _for_parts(of_floats, size, children))
        case Subsets():
            return cast(Algorithm[G], _for_subsets(of_integers, size, children, space.n))
        case Permutations():
            return cast(Algorithm[G], _for_permutations(of_integers, size))
        case _:
            return cast(Algorithm[G], _for_trees(of_floats, size, children))


def integers_patience(space: Space[G]) -> int:
    return 30 + 5 * space.length


def _for_integers(problem: Problem[int], size: int, children: int) -> Algorithm[int]:
    """a + b - c keeps whatever linear rule the three parents keep, and creeping mends the rest."""
    return Algorithm(
        problem,
        size,
        select=op.together(
            partial(op.tournament_selection, entrants=8, count=2 * children),
            partial(op.tournament_selection, entrants=1, count=children),
        ),
        cross=partial(op.trio_crossover, space=problem.space),
        mutate=partial(op.creep_mutation, space=problem.space, rate=1 / 3),
        survive=BEST_DISTINCT,
        scoring="new",
        patience=integers_patience(problem.space),
    )


def _for_bits(problem: Problem[G], size: int, children: int) -> Algorithm[G]:
    """A swap keeps the count of ones, which suits packing, and a flip changes it."""
    return Algorithm(
        problem,
        size,
        select=partial(op.tournament_selection, entrants=6, count=children),
        cross=partial(op.uniform_crossover, rate=1.0),
        mutate=op.in_turn(
            partial(op.swap_mutation, rate=0.5),
            partial(op.point_mutation, space=problem.space, rate=0.2),
        ),
        survive=BEST_DISTINCT,
        scoring="new",
        patience=6 * problem.space.length,
    )


def _for_reals(problem: Problem[float], size: int, children: int) -> Algorithm[float]:
    """Follow the way from worse parents to better ones, and step single genes at several scales."""
    space = problem.space
    return Algorithm(
        problem,
        size,
        select=partial(op.truncation_selection, keep=1.0),
        cross=partial(op.trend_crossover, space=space, count=children),
        mutate=partial(op.real_step_mutation, space=space, rate=0.25, scale=1.0, halvings=5),
        survive=BEST_DISTINCT,
        scoring="new",
        patience=30 + 15 * space.length,
    )


def _for_choices(problem: Problem[G], size: int, children: int, choices: int) -> Algorithm[G]:
    return Algorithm(
        problem,
        size,
        select=partial(op.tournament_selection, entrants=4, count=children),
        cross=partial(op.uniform_crossover, rate=1.0),
        mutate=partial(op.point_mutation, space=problem.space, rate=1.0),
        survive=BEST_DISTINCT,
        scoring="new",
        patience=2 * choices * problem.space.length,
    )


def _for_parts(problem: Problem[float], size: int, children: int) -> Algorithm[float]:
    """Take each tuple whole from one parent, and then make one move that suits one part."""
    from genfold.learners.parts.operators import part_crossover, part_mutation

    return attrs.evolve(
        _for_choices(problem, size, children, _VALUES_OF_A_NUMBER),
        cross=partial(part_crossover, space=problem.space),
        mutate=partial(part_mutation, space=problem.space),
    )


def _for_subsets(problem: Problem[int], size: int, children: int, items: int) -> Algorithm[int]:
    return Algorithm(
        problem,
        size,
        select=partial(op.tournament_selection, entrants=4, count=children),
        cross=partial(op.subset_crossover, rate=1.0),
        mutate=partial(op.exchange_mutation, space=problem.space, rate=0.7),
        survive=BEST_DISTINCT,
        scoring="new",
        patience=10 + items * problem.space.length // 2,
    )


def _for_permutations(problem: Problem[int], size: int) -> Algorithm[int]:
    """Each member borrows from the others. It competes only with its child, so they stay unlike."""
    return Algorithm(
        problem,
        size,
        select=op.everyone_selection,
        cross=op.borrowing_crossover,
        mutate=op.unchanged,
        survive=op.pairwise_survival,
        scoring="new",
        patience=10 + problem.space.length**2,
    )


def _for_trees(problem: Problem[float], size: int, children: int) -> Algorithm[float]:
    """One change to each child is best, and some of the edits are crossovers."""
    from genfold.learners.trees.edits import edit_mutation

    return Algorithm(
        problem,
        size,
        select=partial(op.tournament_selection, entrants=8, count=children),
        cross=op.unchanged,
        mutate=partial(edit_mutation, space=problem.space),
        survive=BEST_DISTINCT,
        scoring="new",
        patience=1 + _TREES_PATIENCE // children,
    )
