"""Crossovers that leave every gene in its column."""

from collections.abc import Callable

import numpy as np

from genfold.arrays.types import Genes, Ints, Mask
from genfold.operators.draws import chances, chosen, stretches
from genfold.operators.paper import one_cut
from genfold.records.population import G, Population, adopt
from genfold.roles.guards import serves
from genfold.sources.source import S
from genfold.spaces import GENE_WISE


def couples(population: Population[G], source: S, rate: float) -> tuple[Ints, S]:
    """Choose which neighbours mate: row 0 with 1, 2 with 3, and so on. Give the even rows."""
    pairs, source = chosen(rate, len(population) // 2, source)
    return 2 * pairs, source


def mate(
    population: Population[G], firsts: Ints, child: Callable[[Genes, Genes], Genes]
) -> Population[G]:
    """Replace each couple by two children, one for each order of the parents. The rest stay."""
    first, second = population.array[firsts], population.array[firsts + 1]
    children = population.array.copy()
    children[firsts], children[firsts + 1] = child(first, second), child(second, first)
    return adopt(children)


@serves(*GENE_WISE)
def one_point_crossover(
    population: Population[G], source: S, *, rate: float = 0.9
) -> tuple[Population[G], S]:
    """Each couple swaps its tails after one cut.

    Rows 0 and 1 are a couple, 2 and 3, and so on. Each couple mates with chance `rate`.
    """
    length = population.array.shape[1]
    if length < 2:
        return population, source
    firsts, source = couples(population, source, rate)
    cuts, source = source.integers(1, length - 1, len(firsts))
    return mate(population, firsts, lambda first, second: one_cut(first, second, cuts)), source


@serves(*GENE_WISE)
def two_point_crossover(
    population: Population[G], source: S, *, rate: float = 0.9
) -> tuple[Population[G], S]:
    """Each couple swaps the genes between two cuts. Two genes have room for one cut only.

    Rows 0 and 1 are a couple, 2 and 3, and so on. Each couple mates with chance `rate`.
    """
    length = population.array.shape[1]
    if length < 3:
        return one_point_crossover(population, source, rate=rate)
    firsts, source = couples(population, source, rate)
    left, right, source = stretches(length - 1, len(firsts), source)
    columns = np.arange(length)
    return _exchange(population, firsts, (left < columns) & (columns <= right)), source


@serves(*GENE_WISE)
def uniform_crossover(
    population: Population[G], source: S, *, rate: float = 0.9
) -> tuple[Population[G], S]:
    """Each couple tosses a coin for each gene, and swaps those that come up heads.

    Rows 0 and 1 are a couple, 2 and 3, and so on. Each couple mates with chance `rate`.
    """
    length = population.array.shape[1]
    firsts, source = couples(population, source, rate)
    heads, source = chances(0.5, len(firsts) * length, source)
    return _exchange(population, firsts, heads.reshape(-1, length)), source


def _exchange(population: Population[G], firsts: Ints, swapped: Mask) -> Population[G]:
    return mate(population, firsts, lambda own, other: np.where(swapped, other, own))
