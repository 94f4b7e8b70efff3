"""A string of bits as an `int`, so that a set of bits to flip is one too, and flipping is `^`."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from genfold.arrays.types import Mask
from genfold.records.population import G, Population, adopt
from genfold.spaces import Integers, Space


def as_rows(strings: Sequence[int], length: int) -> Mask:
    """Give a row of bits for each string."""
    octets = b"".join([string.to_bytes((length + 7) // 8, "little") for string in strings])
    packed = np.frombuffer(octets, np.uint8).reshape(len(strings), -1)
    return np.unpackbits(packed, axis=1, count=length, bitorder="little") > 0


def as_string(bits: Mask) -> int:
    return int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little")


def single_bits(string: int) -> tuple[int, ...]:
    return tuple(1 << bit for bit in range(string.bit_length()) if string >> bit & 1)


def as_population(space: Space[G], table: Mask) -> Population[G]:
    return adopt(table.astype(np.int64) + _low(space))


def as_bits(space: Space[G], genes: tuple[G, ...]) -> Mask:
    return np.asarray(np.array(genes) != _low(space))


def _low(space: Space[G]) -> int:
    return cast(Integers, space).low[0]  # bits are Integers, with any two neighbouring values
