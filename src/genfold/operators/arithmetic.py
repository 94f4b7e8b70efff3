"""Crossovers that do arithmetic on the parents' genes."""

from typing import TypeVar

import numpy as np

from genfold.arrays.blocks import by_blocks
from genfold.arrays.portable import column_totals, quietly
from genfold.arrays.types import Floats, Ints, Mask
from genfold.checks.settings import real_number, share, whole_number
from genfold.operators.bounds import clipped, difference, integer_bounds, moved, real_bounds
from genfold.operators.crossover import couples
from genfold.operators.draws import chances, two_places
from genfold.records.population import Population, adopt
from genfold.roles.guards import serves
from genfold.sources.source import S
from genfold.spaces import Integers, Reals, Space

N = TypeVar("N", int, float)

# The settings of `trend_crossover`, tuned for the fewest calls.
_LEADERS = 5  # one parent in so many
_FOLLOWING, _LEAD = 0.6, 2  # the share of its way that a follower goes; the trend's weight
_VARIED_GENES, _VARYING = 0.2, 0.9  # a variant's chance for each gene; its share of a difference


@serves(Reals)
@quietly
def blend_crossover(
    population: Population[float],
    source: S,
    *,
    space: Space[float],
    rate: float = 0.9,
    alpha: float = 0.5,
) -> tuple[Population[float], S]:
    """Draw each gene from between a couple's, or up to `alpha` of their distance beyond.

    Rows 0 and 1 are a couple, 2 and 3, and so on. Each couple mates with chance `rate`.
    """
    alpha = real_number("alpha", alpha, 0, 10)
    genes = np.array(population.array, np.float64)
    firsts, source = couples(population, source, rate)
    draws, source = source.uniforms(len(firsts) * space.length)
    fractions = (1 + 2 * alpha) * draws.reshape(-1, space.length) - alpha
    steps = fractions * (genes[firsts + 1] - genes[firsts])
    genes[firsts] += steps
    genes[firsts + 1] -= steps
    return adopt(clipped(genes, *real_bounds(space))), source


@serves(Integers, Reals)
@quietly
def differential_crossover(
    population: Population[N], source: S, *, space: Space[N], rate: float = 0.9, scale: float = 0.8
) -> tuple[Population[N], S]:
    """Add `scale` times the difference of two random parents to each gene, with chance `rate`."""
    size, scale = len(population), share("scale", scale)
    first, second, source = two_places(size, size, source)
    changed, source = chances(rate, population.array.size, source)
    weights = scale * changed.reshape(size, -1)
    if isinstance(space, Reals):
        reals = np.asarray(population.array, np.float64)
        shifted = reals + weights * (reals[first] - reals[second])
        return adopt(clipped(shifted, *space.bounds)), source
    genes = np.asarray(population.array, np.int64)
    steps = np.rint(weights * difference(genes[first], genes[second])).clip(-(2.0**62), 2.0**62)
    return adopt(moved(genes, steps.astype(np.int64), *integer_bounds(space))), source


@serves(Integers)
def trio_crossover(
    population: Population[int], source: S, *, space: Space[int]
) -> tuple[Population[int], S]:
    """Make one child from each a, b and c, taken from the three thirds of the parents.

    By the toss of a coin the child leaps to a + b - c, or meets a and b halfway.
    """
    low, high = integer_bounds(space)
    genes, count = np.asarray(population.array, np.int64), max(1, len(population) // 3)
    if len(genes) < 3:  # too few for a trio, so they take turns
        genes = genes.take([0, 1, 2], axis=0, mode="wrap")
    a, b, c = genes[: 3 * count].reshape(3, count, -1)
    leaps, source = chances(0.5, count, source)
    round_up, source = chances(0.5, a.size, source)

    def children(rows: slice) -> Ints:
        is_leap = leaps[rows, np.newaxis]
        to_b = difference(b[rows], np.where(is_leap, c[rows], a[rows]))
        half = (to_b >> 1) + (to_b & round_up.reshape(a.shape)[rows])
        steps = np.where(is_leap, to_b, half)
        return moved(a[rows], steps, low, high)

    return adopt(by_blocks(children, a.shape)), source


@serves(Reals)
@quietly
def trend_crossover(
    population: Population[float], source: S, *, space: Space[float], count: int | None = None
) -> tuple[Population[float], S]:
    """Make `count` children from parents that come best first, in one of two differential ways.

    A follower moves from any parent toward the best fifth, and on along the way that leads there
    from the mean. A variant is the best parent with a few genes changed.
    """
    genes, (size, length) = np.asarray(population.array, np.float64), population.array.shape
    count = size if count is None else whole_number("count", count, 1)
    leaders, everyone = _mean(genes[: max(1, size // _LEADERS)]), _mean(genes)
    first, second, source = two_places(size, count, source)
    bases, source = source.integers(0, size - 1, count)
    varied, source = _some_genes(_VARIED_GENES, (count, length), source)
    follows, source = chances(0.5, count, source)

    def children(rows: slice) -> Floats:
        base, spread = genes[bases[rows]], genes[first[rows]] - genes[second[rows]]
        followers = base + _FOLLOWING * ((leaders - base) + _LEAD * (leaders - everyone) + spread)
        variants = genes[0] + _VARYING * spread * varied[rows]
        unbounded = np.where(follows[rows, np.newaxis], followers, variants)
        return clipped(unbounded, *real_bounds(space))

    return adopt(by_blocks(children, (count, length))), source


def _some_genes(rate: float, shape: tuple[int, int], source: S) -> tuple[Mask, S]:
    """Mark each gene with chance `rate`, and one in each row for certain."""
    heads, source = chances(rate, shape[0] * shape[1], source)
    certain, source = source.integers(0, shape[1] - 1, shape[0])
    return heads.reshape(shape) | (np.arange(shape[1]) == certain[:, np.newaxis]), source


def _mean(rows: Floats) -> Floats:
    return column_totals(rows) / len(rows)
