"""Watch the real operators at work. A `Recording` shows which numbers each of them drew."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple, TypeAlias

import attrs
import numpy as np

from genfold.checks.errors import BadValueError, brief
from genfold.checks.settings import flag, share, whole_number
from genfold.core.algorithm import Algorithm
from genfold.core.archive.best import Best
from genfold.core.fold import start, step
from genfold.core.state import State
from genfold.equations.equation import Equation
from genfold.explain.notebook import for_notebook
from genfold.explain.records import Crossing, Generation, Reset, Worked
from genfold.operators.crossover import one_point_crossover
from genfold.operators.paper import cumulative, fitness, probabilities, ring_partners, slots_hit
from genfold.recipes.hermawanto import (
    PAPER_CROSSOVER_RATE,
    PAPER_MUTATION_RATE,
    PAPER_SIZE,
    hermawanto,
)
from genfold.records.population import Population
from genfold.sources.replay import Recording, Scripted, ScriptError
from genfold.sources.source import RandomSource

_Resets: TypeAlias = Callable[[Population[int], list[int]], Iterator[Reset]]
# The draws that chose the parents, those parents, and how each child was made.
_Matings: TypeAlias = tuple[tuple[float, ...], list[int], list[Crossing]]

_MOST_GENES_SHOWN = 200_000


class Mating(NamedTuple):
    rate: float
    in_couples: bool  # or else in the paper's ring


@attrs.frozen
class Walkthrough(Worked):
    """An exercise, its generations, the best that they found, and any notes for the reader."""

    def _repr_html_(self) -> str:
        return for_notebook(self)


def walk_through(
    problem: Equation,
    source: RandomSource,
    population: Population[int] | None = None,
    *,
    size: int | None = None,
    crossover_rate: float = PAPER_CROSSOVER_RATE,
    mutation_rate: float = PAPER_MUTATION_RATE,
    generations: int = 1,
    couples: bool = False,
) -> Walkthrough:
    """Run `hermawanto` on an equation, and keep every stage. A script must be used up exactly.

    With `couples`, the pool is paired as in most textbooks, and each couple has two children.

    >>> import genfold as gf
    >>> walk = walk_through(gf.equation("x + 2y = 10"), gf.Seeded(1), size=4, generations=2)
    >>> [len(generation.picks) for generation in walk.generations]
    [4, 4]
    """
    if not isinstance(problem, Equation):
        raise BadValueError(f"a walkthrough needs an equation(...), not {brief(problem)}")
    if size is None:
        size = PAPER_SIZE if population is None else len(population)
    algorithm = hermawanto(problem, size, crossover_rate, mutation_rate)
    rates = share("rate", crossover_rate), share("rate", mutation_rate)
    mating = Mating(rates[0], flag("couples", couples))
    shown, best = watched(algorithm, source, population, mating, generations, _resets)
    return Walkthrough(problem, source, *rates, shown, best)


def watched(
    algorithm: Algorithm[int],
    source: RandomSource,
    population: Population[int] | None,
    mating: Mating,
    generations: int,
    resets: _Resets,
) -> tuple[tuple[Generation, ...], Best[int]]:
    """Give every number of so many generations. `resets` reads the draws of the mutation."""
    if mating.in_couples:
        algorithm = attrs.evolve(algorithm, cross=partial(one_point_crossover, rate=mating.rate))
    size, generations = algorithm.size, whole_number("generations", generations, 1)
    if size * algorithm.problem.space.length * generations > _MOST_GENES_SHOWN:
        raise BadValueError(
            f"{brief(generations)} generations of size {size} are too much to show; "
            f"the limit is {_MOST_GENES_SHOWN:,} genes in all"
        )
    with _stage("the start, drawing the first population"):
        state = start(algorithm, source, population)
    shown = []
    for _ in range(generations):
        generation, state = _watch(algorithm, state, mating, resets)
        shown.append(generation)
    _check_used_up(state)
    return tuple(shown), state.best


def _watch(
    algorithm: Algorithm[int],
    state: State[int, RandomSource],
    mating: Mating,
    resets: _Resets,
) -> tuple[Generation, State[int, RandomSource]]:
    number = state.generation + 1
    with _stage(f"selection in generation {number}"):
        selected, selection = algorithm.select(state.scored, Recording(state.source))
    with _stage(f"crossover in generation {number}"):
        crossed, crossover = algorithm.cross(selected, Recording(selection.source))
    with _stage(f"mutation in generation {number}"):
        _, mutation = algorithm.mutate(crossed, Recording(crossover.source))
    after = step(algorithm, state)  # the operators are pure, so this does just what we saw

    weights = fitness(state.scores, maximize=state.scored.maximize)
    wheel = cumulative(weights)  # which picks as `cumulative(probabilities(weights))` does
    read = _in_couples if mating.in_couples else _in_a_ring
    coins, parents, crossings = read(crossover.draws, len(selected), mating.rate)
    generation = Generation(
        number,
        before=state.scored,
        fitness=tuple(weights.tolist()),
        probabilities=tuple(probabilities(weights).tolist()),
        cumulative=tuple(wheel.tolist()),
        selection_draws=selection.draws,
        picks=tuple(slots_hit(wheel, np.array(selection.draws)).tolist()),
        selected=selected,
        crossover_draws=coins,
        parents=tuple(parents),
        crossings=tuple(crossings),
        crossed=crossed,
        resets=tuple(resets(crossed, list(map(int, mutation.draws)))),
        after=after.scored,
        in_couples=mating.in_couples,
    )
    return generation, after


def _in_a_ring(draws: tuple[float, ...], size: int, rate: float) -> _Matings:
    coins, cuts = draws[:size], map(int, draws[size:])  # no cut at all, if nothing could be crossed
    parents = np.flatnonzero(np.array(coins) < rate)
    pairs = zip(parents.tolist(), ring_partners(parents).tolist(), cuts, strict=False)
    return coins, parents.tolist(), [Crossing(*pair) for pair in pairs]


def _in_couples(draws: tuple[float, ...], size: int, rate: float) -> _Matings:
    coins, cuts = draws[: size // 2], map(int, draws[size // 2 :])
    couples = [(2 * place, 2 * place + 1) for place, coin in enumerate(coins) if coin < rate]
    crossings = [
        Crossing(*parents, cut)
        for couple, cut in zip(couples, cuts, strict=True)
        for parents in (couple, couple[::-1])
    ]
    return coins, [row for couple in couples for row in couple], crossings


def _resets(crossed: Population[int], draws: list[int]) -> Iterator[Reset]:
    count = len(draws) // 2
    for position, new in zip(draws[:count], draws[count:], strict=True):
        row, column = divmod(position - 1, crossed.array.shape[1])
        yield Reset(position, row, column, crossed.array.item(row, column), new)


@contextmanager
def _stage(name: str) -> Iterator[None]:
    try:
        yield
    except ScriptError as error:
        raise ScriptError(f"at {name}: {error}") from None


def _check_used_up(state: State[int, RandomSource]) -> None:
    script = state.source
    if isinstance(script, Scripted) and script.position < len(script.draws):
        raise ScriptError(
            f"draws are left over after mutation in generation {state.generation}: "
            f"{brief(list(script.draws[script.position :]))}; wanted {script.position} draws "
            f"in all, not {len(script.draws)}"
        )
