"""Learn which bits belong together: Thierens' linkage tree. A set of bits is an `int`."""

from collections.abc import Sequence

import numpy as np

from genfold.core.arrays import Ints
from genfold.core.portable import log


def as_table(strings: Sequence[int], length: int) -> Ints:
    """Give a row of 0s and 1s for each string of bits."""
    octets = b"".join([string.to_bytes((length + 7) // 8, "little") for string in strings])
    packed = np.frombuffer(octets, np.uint8).reshape(len(strings), -1)
    return np.unpackbits(packed, axis=1, count=length, bitorder="little").astype(np.int64)


def as_string(bits: Ints) -> int:
    return int.from_bytes(np.packbits(bits > 0, bitorder="little").tobytes(), "little")


def linked_groups(strings: Sequence[int], length: int, order: Ints) -> list[int]:
    """Join the closest groups of bits again and again, and list them all, smallest first.

    `order` is a shuffle of the bits that breaks ties, so that their places do not matter.
    """
    table, count = as_table(strings, length)[:, order], len(strings)
    counts = np.arange(count + 1.0)
    surprise = counts * log(count / np.maximum(counts, 1))
    both = table.T @ table  # of integers, and so exact
    ones, others = both.diagonal(), both.diagonal()[:, np.newaxis]
    alone = surprise[ones] + surprise[count - ones]
    joint = (surprise[both] + surprise[count - ones - others + both]) + (
        surprise[ones - both] + surprise[others - both]
    )
    distances = 2 - (alone + alone[:, np.newaxis]) / np.maximum(joint, 1e-9)
    np.fill_diagonal(distances, np.inf)
    groups = [1 << bit for bit in order.tolist()]
    joined: dict[int, None] = {}
    for _ in range(length - 2):  # average linkage
        first, second = divmod(int(distances.argmin()), length)
        sizes = groups[first].bit_count(), groups[second].bit_count()
        if distances[first, second] < 1e-9:  # the parts never differ, so only the whole is of use
            joined.pop(groups[first], None)
            joined.pop(groups[second], None)
        merged = (sizes[0] * distances[first] + sizes[1] * distances[second]) / sum(sizes)
        distances[first] = distances[:, first] = merged
        distances[second] = distances[:, second] = np.inf
        groups[first] |= groups[second]
        joined[groups[first]] = None
    return sorted(joined, key=int.bit_count)
