"""Fronts and crowding, for points in rows with a column for each goal. Lower is better.

The words are those of Deb, Pratap, Agarwal and Meyarivan's NSGA-II. One point *dominates* another
if it is no worse in any goal, and differs. The first *front* holds the points that none dominates.
"""

import heapq
from collections.abc import Iterator

import numpy as np

from genfold.arrays.portable import quietly, row_totals
from genfold.arrays.types import Floats, Ints, Mask

_BLOCK = 128  # points that are compared at once, so that memory grows linearly
_HUGE = 1e307  # stands in for infinity, so that distances are numbers


def sorted_rows(table: Floats) -> tuple[Ints, Mask]:
    """Order the rows as a dictionary would, and mark each that differs from the one before."""
    order = np.lexsort(table.T[::-1])
    in_order, is_new = table[order], np.ones(len(order), np.bool_)
    is_new[1:] = (in_order[1:] != in_order[:-1]).any(axis=1)
    return order, is_new


def first_front(points: Floats) -> Ints:
    """List the rows that none dominates, in order. Of equal points, take the first."""
    order, is_new = sorted_rows(points)
    distinct = order[is_new]
    is_dominated = np.empty(len(distinct), np.bool_)
    for rows, dominators in _dominators(points[distinct]):
        is_dominated[rows] = dominators.any(axis=1)
    return distinct[~is_dominated]


def fronts_and_crowds(points: Floats, takes_part: Mask) -> Floats:
    """Give two rows of keys to sort by: each point's front, and minus its crowding distance.

    Equal points get equal keys. A point that takes no part is known by its first goal alone.
    """
    keys = np.stack((points[:, 0], np.zeros(len(points))))
    (members,) = takes_part.nonzero()
    order, is_new = sorted_rows(points[members])
    distinct = points[members[order[is_new]]]
    fronts = _front_numbers(distinct)
    of_distinct = np.stack((fronts, -_crowding(distinct, fronts)))
    keys[:, members[order]] = of_distinct[:, is_new.cumsum() - 1]
    return keys


@quietly
def thinned(front: Floats, count: int) -> Ints:
    """List `count` rows of a front that are evenly spread, and that include its extremes.

    The most crowded point leaves, and its neighbours are measured again before the next one does,
    as Kukkonen and Deb advise.
    """
    size = len(front)
    if size <= count:
        return np.arange(size)
    orders = front.argsort(axis=0, kind="stable").T
    scaled = np.clip(front, -_HUGE, _HUGE)
    scaled = np.nan_to_num((scaled - scaled.min(axis=0)) / np.ptp(scaled, axis=0))
    values = [[*column, -np.inf, np.inf] for column in scaled.T.tolist()]  # two posts at the ends
    below, above = [], []
    for order in orders:
        neighbours = np.zeros((2, size + 2), np.int64)
        neighbours[:, order] = [size, *order[:-1]], [*order[1:], size + 1]
        below.append(neighbours[0].tolist())
        above.append(neighbours[1].tolist())

    def distance(row: int) -> float:
        total = 0.0
        for value, lower, upper in zip(values, below, above, strict=True):
            total += value[upper[row]] - value[lower[row]]
        return total

    queue = list(zip(_crowding(front, np.zeros(size, np.int64)).tolist(), range(size), strict=True))
    heapq.heapify(queue)
    while len(queue) > count:
        listed, row = heapq.heappop(queue)
        if distance(row) > listed:  # a neighbour has left since
            heapq.heappush(queue, (distance(row), row))
            continue
        for lower, upper in zip(below, above, strict=True):
            upper[lower[row]], lower[upper[row]] = upper[row], lower[row]
    return np.array(sorted(row for _, row in queue))


def _dominators(points: Floats) -> Iterator[tuple[slice, Mask]]:
    """For each block of sorted, distinct points, mark those that dominate each. All are earlier."""
    for top in range(0, len(points), _BLOCK):
        rows = slice(top, min(top + _BLOCK, len(points)))
        dominators = np.arange(rows.stop) < np.arange(top, rows.stop)[:, np.newaxis]
        for goal in np.ascontiguousarray(points[: rows.stop, 1:].T):  # the first is in order
            dominators &= goal <= goal[rows, np.newaxis]
        yield rows, dominators


def _front_numbers(points: Floats) -> Ints:
    """Number the fronts from 1: a point lies one front behind the last that dominates it."""
    fronts = np.zeros(len(points), np.int32)
    for rows, dominators in _dominators(points):
        earlier, within = dominators[:, : rows.start], dominators[:, rows]
        fronts[rows] = 1 + (earlier * fronts[: rows.start]).max(axis=1, initial=0)
        while ((behind := 1 + (within * fronts[rows]).max(axis=1)) > fronts[rows]).any():
            fronts[rows] = np.maximum(fronts[rows], behind)
    return fronts.astype(np.int64)


@quietly
def _crowding(points: Floats, fronts: Ints) -> Floats:
    """Add up, over the goals, the gap between a point's neighbours as a share of its front."""
    gaps = np.empty(points.shape)
    for goal, column in enumerate(np.clip(points, -_HUGE, _HUGE).T):
        order = np.lexsort((column, fronts))
        values, numbers = column[order], fronts[order]
        first, last = numbers.searchsorted(numbers), numbers.searchsorted(numbers, "right") - 1
        place = np.arange(len(order))
        between = values.take(place + 1, mode="clip") - values.take(place - 1, mode="clip")
        shares = np.nan_to_num(between / (values[last] - values[first]))
        gaps[order, goal] = np.where((place == first) | (place == last), np.inf, shares)
    return row_totals(gaps)
