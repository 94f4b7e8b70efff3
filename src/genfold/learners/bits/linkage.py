"""Learn which bits belong together: Thierens' linkage tree."""

from collections.abc import Sequence

import numpy as np

from genfold.arrays.portable import log
from genfold.arrays.types import Floats, Ints
from genfold.learners.bits.strings import as_rows

_NEARLY_ZERO = 1e-9


def linked_groups(strings: Sequence[int], shuffle: Ints) -> list[int]:
    """Join the closest groups of bits again and again, and list them all, smallest first.

    `shuffle` is an order of the bits that breaks ties, so that their places do not matter.
    """
    length = len(shuffle)
    distances = _distances(as_rows(strings, length)[:, shuffle].astype(np.int64))
    np.fill_diagonal(distances, np.inf)
    groups = [1 << bit for bit in shuffle.tolist()]
    joined: dict[int, None] = {}
    for _ in range(length - 2):  # average linkage
        first, second = divmod(int(distances.argmin()), length)
        if distances[first, second] < _NEARLY_ZERO:  # they never differ, so only the whole counts
            joined.pop(groups[first], None)
            joined.pop(groups[second], None)
        sizes = groups[first].bit_count(), groups[second].bit_count()
        merged = (sizes[0] * distances[first] + sizes[1] * distances[second]) / sum(sizes)
        distances[first] = distances[:, first] = merged
        distances[second] = distances[:, second] = np.inf
        groups[first] |= groups[second]
        joined[groups[first]] = None
    return sorted(joined, key=int.bit_count)


def _distances(table: Ints) -> Floats:
    """Give each pair of columns 2 - (H(a) + H(b)) / H(a, b), where H is the entropy."""
    count, counts = len(table), np.arange(len(table) + 1.0)
    surprise = counts * log(count / np.maximum(counts, 1))  # of a value seen so many times
    both = table.T @ table  # of integers, and so exact
    ones, others = both.diagonal(), both.diagonal()[:, np.newaxis]
    alone = surprise[ones] + surprise[count - ones]
    agreeing = surprise[both] + surprise[count - ones - others + both]
    joint = agreeing + (surprise[ones - both] + surprise[others - both])
    distances: Floats = 2 - (alone + alone[:, np.newaxis]) / np.maximum(joint, _NEARLY_ZERO)
    return distances
