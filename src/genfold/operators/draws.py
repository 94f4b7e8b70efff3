"""Ways of counting and drawing that several operators share."""

from fractions import Fraction
from functools import lru_cache

import numpy as np

from genfold.arrays.types import Ints, Mask
from genfold.checks.settings import share, whole_number
from genfold.records.population import G
from genfold.records.scored import Scored
from genfold.sources.source import S


def parent_count(scored: Scored[G], count: int | None) -> int:
    """Count the parents that a selection picks: by default, as many as there are chromosomes."""
    return len(scored.scores) if count is None else whole_number("count", count, 1)


def portion(rate: float, total: int, name: str = "rate") -> int:
    """Take a share of a total, to the nearest whole number, halves up."""
    return _portion(share(name, rate), total)


@lru_cache(maxsize=64)
def _portion(rate: float, total: int) -> int:
    as_written = Fraction(repr(rate))  # in floats, 0.29 * 50 falls just short of 14.5
    return int(as_written * total + Fraction(1, 2))


def chances(rate: float, count: int, source: S) -> tuple[Mask, S]:
    """Toss `count` coins, each of which comes up true with probability `rate`."""
    rate = share("rate", rate)
    draws, source = source.uniforms(count)
    return draws < rate, source


def chosen(rate: float, count: int, source: S) -> tuple[Ints, S]:
    """List the places, from 0, where such a coin came up true."""
    heads, source = chances(rate, count, source)
    return heads.nonzero()[0], source


def one_gene_each(rate: float, shape: tuple[int, ...], source: S) -> tuple[Ints, Ints, S]:
    """Choose rows with chance `rate`, and one column in each."""
    rows, source = chosen(rate, shape[0], source)
    columns, source = source.integers(0, shape[1] - 1, len(rows))
    return rows, columns, source


def other_places(these: Ints, places: int, source: S) -> tuple[Ints, S]:
    """Draw for each of these places a different one, unless there is only one."""
    distances, source = source.integers(1, max(1, places - 1), len(these))
    return (these + distances) % places, source


def two_places(places: int, count: int, source: S) -> tuple[Ints, Ints, S]:
    """Draw `count` pairs of different places, every pair as likely as any other."""
    first, source = source.integers(0, places - 1, count)
    return first, *other_places(first, places, source)


def stretches(places: int, count: int, source: S) -> tuple[Ints, Ints, S]:
    """Draw such pairs with the smaller first, as columns that broadcast over rows of genes."""
    first, second, source = two_places(places, count, source)
    left, right = np.minimum(first, second), np.maximum(first, second)
    return left[:, np.newaxis], right[:, np.newaxis], source
