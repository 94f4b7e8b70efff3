"""Ways to vary the points of a box, whatever the kinds of their genes."""

import numpy as np

from genfold.arrays.types import Floats, Ints
from genfold.learners.numbers.box import Box
from genfold.sources.source import S

# One draw picks a child's kind: a shift below the first, a mix below the second, a step above the
# third. So a few children are both mixed and stepped.
_SHIFTS, _MIXES, _UNSTEPPED = 0.35, 0.7, 0.6
_NEIGHBOURS = 5  # rows to each side, within which every second child finds its difference
_SHIFTED_GENES = 0.8  # the chance of each, in a shift
_MOST_HALVINGS = 8  # of the range, for a step; most steps are long


def stepped(box: Box, points: Floats, genes: Ints, halvings: Floats, source: S) -> tuple[Floats, S]:
    """Move one gene of each point by up to its range, halved so many times.

    A gene with steps moves by one at least, and a choice becomes any other.
    """
    draws, source = source.uniforms(2 * len(points))
    (sizes, sides), rows = draws.reshape(2, -1), np.arange(len(points))
    old, width, low, high = points[rows, genes], box.width[genes], box.low[genes], box.high[genes]
    least = np.where(box.axes.is_log[genes], 0, box.axes.step[genes])
    distances = np.maximum(np.ldexp(sizes * width, -halvings.astype(np.int32)), least)
    steps = np.where(sides < 0.5, distances, -distances)
    is_cramped = (old + steps < low) | (old + steps > high)
    wrapped = np.where(old + steps < low, old + steps + width, old + steps - width)
    turned = np.where(is_cramped & (least > 0), old - steps, old + steps)
    new = np.where(is_cramped & (halvings < 1), wrapped, turned)
    others = (old + 1 + np.floor(sizes * (width - 1))) % width
    moved = points.copy()
    moved[rows, genes] = np.where(box.axes.is_choice[genes], others, new)
    return moved, source


def with_new_choices(box: Box, points: Floats, source: S) -> tuple[Floats, S]:
    """Draw a few choices again. They have no order, so no normal distribution can cover them."""
    if not len(box.unordered):
        return points, source
    draws, source = source.uniforms(2 * len(points) * len(box.unordered))
    coins, picks = draws.reshape(2, len(points), -1)
    is_redrawn = coins < 1 / (len(box.ordered) + 2 * len(box.unordered))
    others, changed = np.floor(picks * box.width[box.unordered]), points.copy()
    changed[:, box.unordered] = np.where(is_redrawn, others, points[:, box.unordered])
    return changed, source


def _any_genes(box: Box, count: int, source: S) -> tuple[Ints, S]:
    """Draw genes that can vary."""
    genes = np.concatenate((box.ordered, box.unordered, *(shares[-1:] for shares in box.mixtures)))
    picks, source = source.integers(0, len(genes) - 1, count)
    return genes[picks], source


def varied(box: Box, parents: Floats, rows: Ints, source: S) -> tuple[Floats, S]:
    """Make a child of each given row: by a difference of two parents, by a mix, or by one step."""
    count, base = len(rows), parents[rows]
    anyone, source = source.integers(0, len(parents) - 1, 2 * count)
    offsets, source = source.integers(-_NEIGHBOURS, _NEIGHBOURS, 2 * count)
    nearby = np.clip(rows + offsets.reshape(2, count), 0, len(parents) - 1)
    # On a front, the difference of two neighbours points along it.
    first, second = parents[np.where(np.arange(count) % 2, nearby, anyone.reshape(2, count))]
    draws, source = source.uniforms(count * (base.shape[1] + 3))
    draws = draws.reshape(count, -1)
    kinds, sizes, depths, coins = draws[:, :1], draws[:, 1:2], draws[:, 2], draws[:, 3:]
    shifted = np.where(box.axes.is_choice, first, base + sizes * (first - second))
    crossed = np.where(coins < _SHIFTED_GENES, shifted, base)
    mixed = np.where(coins < 0.5, parents[anyone[:count]], base)
    children = np.where(kinds < _SHIFTS, crossed, np.where(kinds < _MIXES, mixed, base))
    genes, source = _any_genes(box, count, source)
    moved, source = stepped(box, children, genes, depths * depths * _MOST_HALVINGS, source)
    return np.where(kinds < _UNSTEPPED, children, moved), source
