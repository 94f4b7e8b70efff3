"""The endless stream behind `Seeded`. A draw is a pure function of its key and its position."""

from collections.abc import Callable
from functools import lru_cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from genfold.core.arrays import Element, Floats, Ints

Key: TypeAlias = tuple[int, tuple[int, ...]]  # a seed, and the path of splits from it
_Words: TypeAlias = NDArray[np.uint64]

_SPARE_LANE = 2**100  # so far down the stream that no run gets there
_PAGE, _FEW = 2048, 256


def words_at(key: Key, position: int, count: int) -> _Words:
    """Give raw 64-bit words. NumPy promises that these never change; `Generator` methods may."""
    seed, stream = key
    generator = np.random.PCG64DXSM(np.random.SeedSequence(seed, spawn_key=stream))
    generator.advance(position)
    return generator.random_raw(count)


def uniforms_at(key: Key, position: int, count: int) -> Floats:
    top_53_bits = words_at(key, position, count) >> 11  # as many as a float holds
    return top_53_bits * 2.0**-53


def integers_at(key: Key, position: int, count: int, low: int | Ints, high: int | Ints) -> Ints:
    span = (np.array(high, np.int64, ndmin=1) - low + 1).view(np.uint64)  # 0 stands for 2**64
    # The words after the last whole multiple of the span would favour the low values.
    last_fair = ~_remainders(-span, span)
    words = words_at(key, position, count)
    while np.count_nonzero(unfair := words > last_fair):
        position += _SPARE_LANE
        words = np.where(unfair, words_at(key, position, count), words)
    return _remainders(words, span).view(np.int64) + low


def _remainders(words: _Words, span: _Words) -> _Words:
    return np.remainder(words, span, out=words.copy(), where=span > 0)


def read(
    draw: Callable[..., NDArray[Element]], key: Key, position: int, count: int, *bounds: int
) -> NDArray[Element]:
    """Give `draw(key, position, count, *bounds)`, from a remembered page if the count is small.

    A call into NumPy costs as much as hundreds of draws. The memo changes no result.
    """
    if count > _FEW:
        return draw(key, position, count, *bounds)
    offset = position % _PAGE
    page: NDArray[Element] = _page(draw, key, position - offset, bounds)
    return page[offset : offset + count].copy()


@lru_cache(maxsize=16)
def _page(
    draw: Callable[..., NDArray[Element]], key: Key, start: int, bounds: tuple[int, ...]
) -> NDArray[Element]:
    return draw(key, start, _PAGE + _FEW, *bounds)  # pages overlap, so one holds any small read
