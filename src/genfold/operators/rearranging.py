"""Mutations that move genes about within a chromosome. `rate` is each chromosome's chance.

A move brings the gene at an origin to a goal. It is written as the column that each column is
filled from, so it can lose or double no gene.
"""

from collections.abc import Callable

import numpy as np

from genfold.arrays.portable import quietly
from genfold.arrays.types import Ints, Mask
from genfold.operators.draws import chosen, one_gene_each, two_places
from genfold.records.population import G, Population, adopt
from genfold.roles.guards import serves
from genfold.sources.source import S
from genfold.spaces import Space


def _is_between(columns: Ints, one: Ints, other: Ints) -> Mask:
    return (np.minimum(one, other) <= columns) & (columns <= np.maximum(one, other))


def by_reversal(columns: Ints, origin: Ints, goal: Ints) -> Ints:
    return np.where(_is_between(columns, origin, goal), origin + goal - columns, columns)


def by_insertion(columns: Ints, origin: Ints, goal: Ints) -> Ints:
    shifts = _is_between(columns, origin, goal) * np.sign(goal - origin)
    return np.where(columns == goal, origin, columns + shifts)


def by_swap(columns: Ints, origin: Ints, goal: Ints) -> Ints:
    is_end = (columns == origin) | (columns == goal)
    return np.where(is_end, origin + goal - columns, columns)


@serves(Space, one_range=True)
@quietly
def swap_mutation(
    population: Population[G], source: S, *, rate: float = 1.0
) -> tuple[Population[G], S]:
    """Let one gene change places with another, of a different value if there is one.

    `rate` is each chromosome's chance.
    """
    genes = population.array.copy()
    rows, origins, source = one_gene_each(rate, genes.shape, source)
    unlike_so_far = (genes[rows] != genes[rows, origins, np.newaxis]).cumsum(axis=1)
    draws, source = source.uniforms(len(rows))
    goals = (unlike_so_far > draws[:, np.newaxis] * unlike_so_far[:, -1:]).argmax(axis=1)
    genes[rows, origins], genes[rows, goals] = genes[rows, goals], genes[rows, origins]
    return adopt(genes), source


@serves(Space, one_range=True)
def inversion_mutation(
    population: Population[G], source: S, *, rate: float = 1.0
) -> tuple[Population[G], S]:
    """Reverse a stretch of two genes or more.

    `rate` is each chromosome's chance.
    """
    return _rearranged(population, source, rate, by_reversal)


@serves(Space, one_range=True)
def insertion_mutation(
    population: Population[G], source: S, *, rate: float = 1.0
) -> tuple[Population[G], S]:
    """Take one gene out, and put it back at another place.

    `rate` is each chromosome's chance.
    """
    return _rearranged(population, source, rate, by_insertion)


def _rearranged(
    population: Population[G], source: S, rate: float, move: Callable[[Ints, Ints, Ints], Ints]
) -> tuple[Population[G], S]:
    genes, (size, length) = population.array.copy(), population.array.shape
    rows, source = chosen(rate, size, source)
    origins, goals, source = two_places(length, len(rows), source)
    filled_from = move(np.arange(length), origins[:, np.newaxis], goals[:, np.newaxis])
    genes[rows] = genes.take(length * rows[:, np.newaxis] + filled_from)
    return adopt(genes), source
