"""How far apart two chromosomes are, as a share of the space: from 0 for equals, up to 1.

It is Gower's distance, the mean over the genes that can vary. A number counts by its share of its
range, and a choice or a place in an order counts 1 if it differs.
"""

import numpy as np

from genfold.arrays.portable import log, quietly, row_totals
from genfold.arrays.types import Floats, Genes
from genfold.spaces import Integers, Mixed, Permutations, Reals, Shares, Subsets
from genfold.spaces.kinds import is_bits
from genfold.spaces.trees.space import NO_NODE, Trees


@quietly
def distances(space: object, one: Genes, others: Genes) -> Floats:
    """Measure from one row of genes to each row of a table."""
    match space:
        case Shares():  # the part of the whole that would have to move
            return row_totals(np.abs(np.subtract(others, one))) / 2
        case Subsets():  # the members that they do not have in common
            return np.asarray(np.isin(others, one, invert=True).sum(axis=1) / space.length)
        case Integers() | Reals() if not is_bits(space):
            low, high = (np.asarray(ends, np.float64) for ends in space.bounds)
            gaps = np.abs(np.subtract(others, one, dtype=np.float64))
            varying = int(np.count_nonzero(low < high))
            return row_totals(_shares_of(gaps, high - low)) / max(1, varying)
        case Mixed():
            return _between_records(space, np.asarray(one, float), np.asarray(others, float))
        case Trees():
            return _between_trees(space, np.asarray(one, float), np.asarray(others, float))
        case _:  # bits, symbols and orders: the places that differ
            return np.asarray((others != one).sum(axis=1) / len(one))


def _between_records(space: Mixed, one: Floats, others: Floats) -> Floats:
    """A gene counts only where its branch is chosen, and counts 1 if it is so in just one."""
    axes = space.axes
    width = axes.place(axes.high) - axes.place(axes.low)
    gaps = _shares_of(np.abs(axes.place(others) - axes.place(one)), width)
    gaps = np.where(axes.is_choice, others != one, gaps)
    for block in space.blocks:
        if isinstance(block.space, Permutations | Subsets | Shares):
            own = distances(block.space, one[block.columns], others[:, block.columns])
            gaps[:, block.columns] = own[:, np.newaxis]
    here, there = space.active(one[np.newaxis]) & (width > 0), space.active(others) & (width > 0)
    counted = np.where(here & there, gaps, here != there)
    return np.asarray(row_totals(counted) / np.maximum(1, (here | there).sum(axis=1)))


def _between_trees(space: Trees, one: Floats, others: Floats) -> Floats:
    """Trees of one shape differ by their numbers, and others by their nodes in reading order."""
    (forms, numbers), (their_forms, their_numbers) = space.halves(one), space.halves(others)
    nodes = np.maximum((forms != NO_NODE).sum(), (their_forms != NO_NODE).sum(axis=1))
    gaps = np.asarray((their_forms != forms).sum(axis=1) / nodes)
    if (is_alike := gaps == 0).any() and (scales := space.scales_of(tuple(one.tolist()))):
        table = np.vstack((numbers, their_numbers[is_alike]))[:, : len(scales)]
        if logs := [column for column, it in enumerate(scales) if it.gene.log]:
            table[:, logs] = log(table[:, logs])
        widths = np.array([1 if it.gene.choices else it.width for it in scales])
        shares = np.minimum(_shares_of(np.abs(table[1:] - table[0]), widths), 1)
        gaps[is_alike] = row_totals(shares) / len(scales)
    return gaps


def _shares_of(gaps: Floats, width: Floats) -> Floats:
    return gaps / np.where(width > 0, width, 1)
