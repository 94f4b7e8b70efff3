"""The binary-coded algorithm of the textbooks: the paper's, on bits that spell the variables."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate, pairwise

import attrs

from genfold.checks.errors import BadValueError
from genfold.core.archive.best import Best
from genfold.equations.formula import Formula, scores_of
from genfold.equations.ranges import is_real
from genfold.explain.records import Generation, Reset
from genfold.explain.walkthrough import Mating, watched
from genfold.operators.draws import portion
from genfold.problems.problem import Problem
from genfold.recipes.hermawanto import PAPER_SIZE, hermawanto
from genfold.records.population import Population, adopt
from genfold.sources.source import RandomSource, S
from genfold.spaces import Integers


@attrs.frozen
class BinaryCode:
    """Each variable has so many bits. They spell a number, which is spread over its range."""

    formula: Formula
    bits: tuple[int, ...]  # for each variable, in the formula's order

    def numbers(self, genes: Sequence[int]) -> list[int]:
        text, edges = "".join(map(str, genes)), accumulate(self.bits, initial=0)
        return [int(text[start:end], 2) for start, end in pairwise(edges)]

    def values(self, genes: Sequence[int]) -> dict[str, float]:
        values, ranges = {}, self.formula.ranges.items()
        tops = [2**bits - 1 for bits in self.bits]
        for (name, (low, high)), number, top in zip(ranges, self.numbers(genes), tops, strict=True):
            if is_real((low, high)):
                values[name] = min(low + (high - low) * number / top, high)
            else:
                values[name] = low + (2 * (high - low) * number + top) // (2 * top)
        return values

    def __call__(self, genes: Sequence[int]) -> float:
        return float(scores_of(self.formula)([*self.values(genes).values()]))


@attrs.frozen
class BitWalk:
    code: BinaryCode
    source: RandomSource
    crossover_rate: float
    mutation_rate: float
    generations: tuple[Generation, ...]
    best: Best[int]


def flip_mutation(
    population: Population[int], source: S, *, rate: float
) -> tuple[Population[int], S]:
    """Draw positions as the paper does. A bit has only one other value, so no more is drawn."""
    bits = population.array.copy()
    positions, source = source.integers(1, bits.size, portion(rate, bits.size))
    for position in positions.tolist():
        bits.put(position - 1, 1 - bits.item(position - 1))
    return adopt(bits), source


def walk_through_bits(
    code: BinaryCode,
    source: RandomSource,
    population: Population[int] | None,
    *,
    size: int | None,
    rates: tuple[float, float],
    generations: int,
    couples: bool,
) -> BitWalk:
    if scores_of(code.formula).conditions:
        raise BadValueError("explain takes an expression alone: leave the conditions out")
    space = Integers(0, 1, length=sum(code.bits))
    size = (len(population) if population else PAPER_SIZE) if size is None else size
    paper = hermawanto(Problem(space, code, code.formula.maximize), size, *rates)
    algorithm = attrs.evolve(paper, mutate=partial(flip_mutation, rate=rates[1]))
    shown, best = watched(
        algorithm, source, population, Mating(rates[0], couples), generations, _flips
    )
    return BitWalk(code, source, *rates, shown, best)


def _flips(crossed: Population[int], positions: list[int]) -> Iterator[Reset]:
    bits = crossed.array.copy()
    for position in positions:
        row, column = divmod(position - 1, bits.shape[1])
        old = bits.item(row, column)
        bits[row, column] = 1 - old
        yield Reset(position, row, column, old, 1 - old)
