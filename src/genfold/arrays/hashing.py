"""Quick hashes of whole numbers. They are the same on every machine, and may collide."""

from functools import lru_cache

import numpy as np

from genfold.arrays.frozen import frozen
from genfold.arrays.types import Ints

# Odd numbers with well mixed bits. A product that is too large wraps round, which is wanted here.
_FIRST, _SECOND = 0x2545F4914F6CDD1D, 0x5851F42D4C957F2D


def paired(one: Ints, other: Ints | int) -> Ints:
    """Name each pair of numbers by one."""
    return one * _FIRST + other


def slots_of(keys: Ints, count: int) -> Ints:
    """Spread keys evenly over the numbers from 0 to `count - 1`."""
    return (((_mixed(keys) >> 32) & 0xFFFFFFFF) * count) >> 32


def row_hashes(table: Ints) -> Ints:
    """Name each row by one number."""
    return table @ _column_weights(table.shape[1])


@lru_cache(maxsize=8)
def _column_weights(length: int) -> Ints:
    return frozen(_mixed(_mixed(np.arange(1, length + 1) * _FIRST)) | 1)


def _mixed(numbers: Ints) -> Ints:
    return (numbers ^ (numbers >> 29)) * _SECOND
