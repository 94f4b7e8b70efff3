"""Mutations that move numbers a step. Where one gene moves, `rate` is each chromosome's chance."""

import numpy as np

from genfold.arrays.portable import quietly
from genfold.arrays.types import Ints
from genfold.checks.settings import share, whole_number
from genfold.operators.bounds import clipped, integer_bounds, moved, real_bounds, stepped
from genfold.operators.draws import chosen, one_gene_each, other_places
from genfold.records.population import Population, adopt
from genfold.roles.guards import serves
from genfold.sources.normals import normals
from genfold.sources.source import S
from genfold.spaces import Integers, Reals, Space

_FURTHEST = 2**62


@serves(Integers)
@quietly
def creep_mutation(
    population: Population[int],
    source: S,
    *,
    space: Space[int],
    rate: float = 1.0,
    reach: int | None = None,
) -> tuple[Population[int], S]:
    """Move one gene up or down by at most `reach`: steps of every scale, small ones most often.

    `rate` is each chromosome's chance.
    """
    reach = _FURTHEST if reach is None else min(_FURTHEST, whole_number("reach", reach, 1))
    rows, columns, source = one_gene_each(rate, population.array.shape, source)
    low, high = (ends[columns] for ends in integer_bounds(space))
    steps, source = _steps(low, high, reach, source)
    genes = np.array(population.array, np.int64)
    genes[rows, columns] = moved(genes[rows, columns], steps, low, high)
    return adopt(genes), source


@serves(Integers)
@quietly
def transfer_mutation(
    population: Population[int], source: S, *, space: Space[int], rate: float = 1.0
) -> tuple[Population[int], S]:
    """Move one gene as `creep_mutation` does, and another as far the other way, if it can go.

    `rate` is each chromosome's chance.
    """
    rows, firsts, source = one_gene_each(rate, population.array.shape, source)
    seconds, source = other_places(firsts, space.length, source)
    low, high = integer_bounds(space)
    steps, source = _steps(low[firsts], high[firsts], _FURTHEST, source)
    genes = np.array(population.array, np.int64)
    before = genes[rows, firsts]
    after = moved(before, steps, low[firsts], high[firsts])
    genes[rows, seconds] = moved(genes[rows, seconds], before - after, low[seconds], high[seconds])
    genes[rows, firsts] = after
    return adopt(genes), source


def _steps(low: Ints, high: Ints, reach: int, source: S) -> tuple[Ints, S]:
    """Draw a step up or down for each range: of every scale, and small ones most often."""
    draws, source = source.uniforms(3 * len(low))
    scale, size, side = draws.reshape(3, -1)
    longest = np.minimum(np.maximum((high - low).view(np.uint64), 1), reach).astype(np.int64)
    _, bits = np.frexp(longest - 1)
    doublings = (scale * scale * (bits + 1)).astype(np.int32)
    limit = np.minimum(np.ldexp(1.0, doublings), longest)
    distances = np.minimum(1 + (size * limit).astype(np.int64), longest)
    return np.where(side < 0.5, distances, -distances), source


@serves(Reals)
@quietly
def real_step_mutation(
    population: Population[float],
    source: S,
    *,
    space: Space[float],
    rate: float = 1.0,
    scale: float = 0.1,
    halvings: int = 0,
) -> tuple[Population[float], S]:
    """Move one gene by up to `scale` of its range, halved from 0 to `halvings` times.

    `rate` is each chromosome's chance.
    """
    scale, halvings = share("scale", scale), min(2000, whole_number("halvings", halvings, 0))
    rows, columns, source = one_gene_each(rate, population.array.shape, source)
    low, high = (ends[columns] for ends in real_bounds(space))
    draws, source = source.uniforms(len(rows))
    halved, source = source.integers(-halvings, 0, len(rows))
    steps = np.ldexp(2 * draws - 1, halved.astype(np.int32)) * scale * (high - low)
    genes = np.array(population.array, np.float64)
    genes[rows, columns] = clipped(genes[rows, columns] + steps, low, high)
    return adopt(genes), source


@serves(Reals)
@quietly
def gaussian_mutation(
    population: Population[float],
    source: S,
    *,
    space: Space[float],
    rate: float,
    scale: float = 0.1,
) -> tuple[Population[float], S]:
    """Add normal noise to each gene by itself, with probability `rate`.

    Its standard deviation is `scale` of the gene's range. A gene that would leave that stops.
    """
    places, source = chosen(rate, population.array.size, source)
    noise, source = normals(source, len(places))
    return stepped(population, space, places, noise * share("scale", scale)), source
