"""Crossovers that leave every gene in its column, and so serve every space but permutations."""

from collections.abc import Callable

import numpy as np

from genfold.core.arrays import Genes, Ints, Mask
from genfold.core.guards import serves
from genfold.core.population import G, Population, adopt
from genfold.core.randomness import S
from genfold.core.spaces import Integers, Reals, Symbols
from genfold.operators.draws import chances, chosen, stretches


def ring_partners(parents: Ints) -> Ints:
    """Pair each parent with the next, and the last with the first."""
    return parents.take(np.arange(1, len(parents) + 1), mode="wrap")


def one_cut(first: Genes, second: Genes, cuts: Ints) -> Genes:
    """Join each row's head from `first` to its tail from `second`.

    >>> one_cut(np.array([[2, 21, 18, 3]]), np.array([[20, 5, 17, 1]]), np.array([1])).tolist()
    [[2, 5, 17, 1]]
    """
    before_cut = np.arange(first.shape[1]) < cuts[:, np.newaxis]
    return np.where(before_cut, first, second)


@serves(Integers, Reals, Symbols)
def one_cut_crossover(
    population: Population[G], source: S, *, rate: float
) -> tuple[Population[G], S]:
    """The paper's crossover: parents pair in a ring, and each child replaces its first parent."""
    genes = population.array
    size, length = genes.shape
    parents, source = chosen(rate, size, source)
    if len(parents) < 2 or length < 2:
        return population, source
    cuts, source = source.integers(1, length - 1, len(parents))
    children = one_cut(genes.take(parents, 0), genes.take(ring_partners(parents), 0), cuts)
    genes = genes.copy()
    genes[parents] = children
    return adopt(genes), source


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


@serves(Integers, Reals, Symbols)
def one_point_crossover(
    population: Population[G], source: S, *, rate: float = 0.9
) -> tuple[Population[G], S]:
    """Neighbours swap their tails after one cut."""
    length = population.array.shape[1]
    if length < 2:
        return population, source
    firsts, source = couples(population, source, rate)
    cuts, source = source.integers(1, length - 1, len(firsts))
    return mate(population, firsts, lambda first, second: one_cut(first, second, cuts)), source


@serves(Integers, Reals, Symbols)
def two_point_crossover(
    population: Population[G], source: S, *, rate: float = 0.9
) -> tuple[Population[G], S]:
    """Neighbours swap the genes between two cuts. Two genes have room for one cut only."""
    length = population.array.shape[1]
    if length < 3:
        return one_point_crossover(population, source, rate=rate)
    firsts, source = couples(population, source, rate)
    left, right, source = stretches(length - 1, len(firsts), source)
    columns = np.arange(length)
    return _exchange(population, firsts, (left < columns) & (columns <= right)), source


@serves(Integers, Reals, Symbols)
def uniform_crossover(
    population: Population[G], source: S, *, rate: float = 0.9
) -> tuple[Population[G], S]:
    """Neighbours toss a coin for each gene, and swap those that come up heads."""
    length = population.array.shape[1]
    firsts, source = couples(population, source, rate)
    heads, source = chances(0.5, len(firsts) * length, source)
    return _exchange(population, firsts, heads.reshape(-1, length)), source


def _exchange(population: Population[G], firsts: Ints, swapped: Mask) -> Population[G]:
    return mate(population, firsts, lambda own, other: np.where(swapped, other, own))
