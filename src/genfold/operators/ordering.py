"""Crossovers for permutations. A child loses no element, and doubles none."""

from collections.abc import Callable

import numpy as np

from genfold.arrays.blocks import by_blocks
from genfold.arrays.types import Genes, Ints, Mask
from genfold.checks.errors import BadValueError, brief
from genfold.operators.crossover import couples, mate
from genfold.operators.draws import other_places, stretches
from genfold.operators.rearranging import by_insertion, by_reversal, by_swap
from genfold.records.population import Population, adopt
from genfold.roles.guards import serves
from genfold.sources.source import S
from genfold.spaces import Permutations

_MOVES = (by_reversal, by_insertion, by_swap)


@serves(Permutations)
def order_crossover(
    population: Population[int], source: S, *, rate: float = 0.9
) -> tuple[Population[int], S]:
    """Keep a stretch, then go on round with the missing elements in the other parent's order.

    Rows 0 and 1 are a couple, 2 and 3, and so on. Each couple mates with chance `rate`.
    """
    return _cross(population, source, rate, _ordered)


@serves(Permutations)
def partially_mapped_crossover(
    population: Population[int], source: S, *, rate: float = 0.9
) -> tuple[Population[int], S]:
    """Keep a stretch, and take the rest from the other parent, swapping elements that clash.

    Rows 0 and 1 are a couple, 2 and 3, and so on. Each couple mates with chance `rate`.
    """
    return _cross(population, source, rate, _partially_mapped)


@serves(Permutations)
def borrowing_crossover(population: Population[int], source: S) -> tuple[Population[int], S]:
    """Give each parent one trait of a mate: two elements side by side, or one element's place.

    A reversal or an insertion brings about the first, and a swap the second. A parent that has the
    trait already makes the same kind of move from a random place.
    """
    genes, (size, length) = population.array, population.array.shape
    columns, everyone = np.arange(length), np.arange(size)
    mates, source = other_places(everyone, size, source)
    kinds, source = source.integers(0, len(_MOVES) - 1, size)
    spots, source = source.integers(0, length - 1, size)
    here = (genes == genes[mates, spots, np.newaxis]).argmax(axis=1)
    neighbour = (genes == genes[mates, (spots + 1) % length, np.newaxis]).argmax(axis=1)
    is_swap = kinds == _MOVES.index(by_swap)
    origins = np.where(is_swap, here, neighbour)
    goals = np.where(is_swap, spots, here + np.sign(neighbour - here))
    elsewhere, source = other_places(goals, length, source)
    origins = np.where(origins == goals, elsewhere, origins)

    def children(rows: slice) -> Genes:
        origin, goal = origins[rows, np.newaxis], goals[rows, np.newaxis]
        moves = [move(columns, origin, goal) for move in _MOVES]
        filled_from: Ints = kinds[rows, np.newaxis].choose(moves)
        return genes[everyone[rows, np.newaxis], filled_from]

    return adopt(by_blocks(children, genes.shape)), source


def _cross(
    population: Population[int], source: S, rate: float, child: Callable[[Ints, Ints, Mask], Ints]
) -> tuple[Population[int], S]:
    length = _checked_length(population)
    firsts, source = couples(population, source, rate)
    left, right, source = stretches(length + 1, len(firsts), source)
    kept = (left <= np.arange(length)) & (np.arange(length) < right)

    def with_stretch(own: Genes, other: Genes) -> Ints:
        return child(np.asarray(own, np.int64), np.asarray(other, np.int64), kept)

    return mate(population, firsts, with_stretch), source


def _checked_length(population: Population[int]) -> int:
    """Give the length of the orders. Their elements serve as indices, so no other labels do."""
    genes, length = population.array, population.array.shape[1]
    is_astray = np.any(np.sort(genes, axis=1) != np.arange(length), axis=1)
    if is_astray.any():
        raise BadValueError(
            f"this crossover needs the numbers 0 to {length - 1}, each once, "
            f"not {brief(population[is_astray.argmax()].genes)}"
        )
    return int(length)


def _ordered(own: Ints, other: Ints, kept: Mask) -> Ints:
    rows, length = np.arange(len(own))[:, np.newaxis], own.shape[1]
    stretch_end = kept.argmax(axis=1) + kept.sum(axis=1)
    way_round = (stretch_end[:, np.newaxis] + np.arange(length)) % length
    element_is_kept = np.empty_like(kept)
    element_is_kept[rows, own] = kept

    offered, filled = other[rows, way_round], own[rows, way_round]
    filled[~kept[rows, way_round]] = offered[~element_is_kept[rows, offered]]
    child = np.empty_like(own)
    child[rows, way_round] = filled
    return child


def _partially_mapped(own: Ints, other: Ints, kept: Mask) -> Ints:
    rows, length = np.arange(len(own))[:, np.newaxis], own.shape[1]
    stand_in = np.empty_like(own)  # for a kept element, the one that it displaced
    stand_in[rows, own] = np.where(kept, other, own)
    for _ in range(length.bit_length()):  # a stand-in may clash too; each pass looks twice as far
        stand_in = stand_in[rows, stand_in]
    return np.where(kept, own, stand_in[rows, other])
