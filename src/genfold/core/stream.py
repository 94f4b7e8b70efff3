"""The endless stream behind `Seeded`. A draw is a pure function of its key and its position.

A call into NumPy costs as much as hundreds of draws, so small reads are cut from remembered pages.
The memo changes no result.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from genfold.core.arrays import Element, Floats, Ints, frozen

Key: TypeAlias = tuple[int, tuple[int, ...]]  # a seed, and the path of splits from it
_Words: TypeAlias = NDArray[np.uint64]

_SPARE_LANE = 2**100  # so far down the stream that no run gets there


def _paged(
    few: int, page_size: int, pages: int
) -> Callable[[Callable[..., NDArray[Element]]], Callable[..., NDArray[Element]]]:
    """Make a function of (key, position, count, *bounds) answer from pages if `count` is few."""

    def decorate(draw: Callable[..., NDArray[Element]]) -> Callable[..., NDArray[Element]]:
        @lru_cache(maxsize=pages)
        def page(key: Key, start: int, bounds: tuple[int, ...]) -> NDArray[Element]:
            return frozen(draw(key, start, page_size + few, *bounds))  # pages overlap by `few`

        def read(key: Key, position: int, count: int, *bounds: int) -> NDArray[Element]:
            if count > few:
                return frozen(draw(key, position, count, *bounds))
            offset = position % page_size
            return page(key, position - offset, bounds)[offset : offset + count]

        return read

    return decorate


@_paged(few=2048, page_size=16384, pages=2)
def _words_at(key: Key, position: int, count: int) -> _Words:
    """Give raw 64-bit words. NumPy promises that these never change; `Generator` methods may."""
    seed, stream = key
    generator = np.random.PCG64DXSM(np.random.SeedSequence(seed, spawn_key=stream))
    generator.advance(position)
    return generator.random_raw(count)


@_paged(few=64, page_size=2048, pages=4)
def uniforms_at(key: Key, position: int, count: int) -> Floats:
    top_53_bits = (_words_at(key, position, count) >> 11).view(np.int64)  # all that a float holds
    return np.multiply(top_53_bits, 2.0**-53, dtype=np.float64)


@_paged(few=32, page_size=2048, pages=16)
def integers_at(key: Key, position: int, count: int, low: int, high: int) -> Ints:
    span = high - low + 1
    words = _fair_words(key, position, count, last_fair=2**64 - 1 - 2**64 % span)
    return (words % span if span < 2**64 else words).view(np.int64) + low


def integers_each_at(key: Key, position: int, lows: Ints, highs: Ints) -> Ints:
    """Do as `integers_at` does, with a range for each draw."""
    spans = (highs - lows + 1).view(np.uint64)  # 0 stands for 2**64

    def remainders(words: _Words) -> _Words:
        return np.remainder(words, spans, out=words.copy(), where=spans > 0)

    words = _fair_words(key, position, len(spans), last_fair=~remainders(-spans))
    return frozen(remainders(words).view(np.int64) + lows)


def _fair_words(key: Key, position: int, count: int, last_fair: int | _Words) -> _Words:
    """Replace the words past the last whole multiple of a span: they would favour low values."""
    words = _words_at(key, position, count)
    while np.count_nonzero(unfair := words > last_fair):
        position += _SPARE_LANE
        words = np.where(unfair, _words_at(key, position, count), words)
    return words
