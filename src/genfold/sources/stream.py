"""The endless stream behind `Seeded`. A draw is a pure function of its key and its position.

A call into NumPy costs as much as hundreds of draws, so small reads are copied from remembered
pages. The memo changes no result.
"""

from functools import lru_cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from genfold.arrays.frozen import frozen
from genfold.arrays.types import Floats, Genes, Ints
from genfold.checks.errors import BadValueError, brief
from genfold.checks.settings import plain

_Key: TypeAlias = tuple[int, tuple[int, ...]]  # a seed, and the path of splits from it
_Words: TypeAlias = NDArray[np.uint64]

PAGE = 2048  # draws; a page also holds the first few of the next, so that a read never spans two
FEW_UNIFORMS, FEW_INTEGERS = 256, 32

_WORD_PAGE, _FEW_WORDS = 16384, 4096
_MANY_WORDS = 1000
_MOST_DRAWS = 2**34
_SPARE_LANE = 2**100  # so far down the stream that no run gets there


def uniforms_at(key: _Key, position: int, count: int) -> Floats:
    top_53_bits = (_words_at(key, position, count) >> 11).view(np.int64)  # all that a float holds
    return frozen(np.multiply(top_53_bits, 2.0**-53, dtype=np.float64))


@lru_cache(maxsize=4)
def uniform_page(seed: int, stream: tuple[int, ...], number: int) -> bytes:
    return uniforms_at((seed, stream), number * PAGE, PAGE + FEW_UNIFORMS).tobytes()


def integers_at(key: _Key, position: int, count: int, low: int, high: int) -> Ints:
    if not -(2**63) <= low <= high < 2**63:
        bounds_of_each(low, high, count)  # which says what is wrong
    span = high - low + 1
    words, last_fair = _words_at(key, position, count), 2**64 - 1 - 2**64 % span
    if count and words.item(words.argmax()) > last_fair:  # hardly ever, unless the span is huge
        words = _fair_words(key, position, count, last_fair)
    if span < 2**64:  # for many words, three steps are much quicker than %
        words = words % span if count < _MANY_WORDS else words - words // span * span
    return frozen(words.view(np.int64) + low)


@lru_cache(maxsize=16)
def integer_page(seed: int, stream: tuple[int, ...], number: int, low: int, high: int) -> bytes:
    return integers_at((seed, stream), number * PAGE, PAGE + FEW_INTEGERS, low, high).tobytes()


def integers_each_at(key: _Key, position: int, lows: Ints, highs: Ints) -> Ints:
    """Do as `integers_at` does, with a range for each draw."""
    spans = (highs - lows + 1).view(np.uint64)  # 0 stands for 2**64

    def remainders(words: _Words) -> _Words:
        return np.remainder(words, spans, out=words.copy(), where=spans > 0)

    words = _fair_words(key, position, len(spans), last_fair=~remainders(-spans))
    return frozen(remainders(words).view(np.int64) + lows)


def bounds_of_each(low: int | Ints, high: int | Ints, count: int) -> tuple[Ints, Ints]:
    """Check the bounds of a request for integers, and give a pair for each draw."""
    lows, highs = np.asarray(plain(low)), np.asarray(plain(high))
    if not all(_are_int64(ends) and ends.shape in ((), (count,)) for ends in (lows, highs)):
        raise BadValueError(
            "low and high must be 64-bit integers, one for all draws or one a draw, "
            f"not {brief(low)} and {brief(high)}"
        )
    if np.count_nonzero(lows > highs):
        raise BadValueError(f"low {brief(low)} is above high {brief(high)}")
    return np.full(count, lows, np.int64), np.full(count, highs, np.int64)


def _are_int64(ends: Genes) -> bool:
    return ends.dtype.kind == "i" or (ends.dtype.kind == "u" and ends.itemsize < 8)


def _fair_words(key: _Key, position: int, count: int, last_fair: int | _Words) -> _Words:
    """Replace the words past the last whole multiple of a span: they would favour low values."""
    words = _words_at(key, position, count)
    while np.count_nonzero(unfair := words > last_fair):
        position += _SPARE_LANE
        words = np.where(unfair, _words_at(key, position, count), words)
    return words


def _words_at(key: _Key, position: int, count: int) -> _Words:
    if count > _MOST_DRAWS:
        raise BadValueError(f"{brief(count)} draws at once are too many to hold")
    if count > _FEW_WORDS:
        return _raw_words(key, position, count)
    number, offset = divmod(position, _WORD_PAGE)
    return _word_page(key, number)[offset : offset + count]


@lru_cache(maxsize=2)
def _word_page(key: _Key, number: int) -> _Words:
    return _raw_words(key, number * _WORD_PAGE, _WORD_PAGE + _FEW_WORDS)


def _raw_words(key: _Key, position: int, count: int) -> _Words:
    """Give raw 64-bit words. NumPy promises that these never change; `Generator` methods may."""
    seed, stream = key
    generator = np.random.PCG64DXSM(np.random.SeedSequence(seed, spawn_key=stream))
    generator.advance(position)
    return generator.random_raw(count)
