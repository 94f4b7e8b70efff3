"""Mutations that replace genes: by fresh ones from the space, or a bit by its opposite."""

import numpy as np

from genfold.checks.errors import BadValueError
from genfold.operators.draws import chances, chosen, one_gene_each
from genfold.records.population import G, Population, adopt, with_genes, with_rows
from genfold.roles.guards import serves
from genfold.sources.source import S
from genfold.spaces import GENE_WISE, Integers, Space


@serves(*GENE_WISE)
def gene_reset_mutation(
    population: Population[G], source: S, *, space: Space[G], rate: float
) -> tuple[Population[G], S]:
    """Reset each gene by itself, with probability `rate`."""
    places, source = chosen(rate, population.array.size, source)
    values, source = space.draw_genes(places, source)
    return with_genes(population, places, values), source


@serves(Integers, bits=True)
def bit_flip_mutation(
    population: Population[int], source: S, *, rate: float
) -> tuple[Population[int], S]:
    """Flip each bit by itself, with probability `rate`."""
    bits = np.asarray(population.array)
    if bits.dtype.kind != "i" or np.any((bits != 0) & (bits != 1)):
        raise BadValueError("bit_flip_mutation needs bits, as Integers(0, 1, length) has")
    flips, source = chances(rate, bits.size, source)
    return adopt(np.where(flips.reshape(bits.shape), bits == 0, bits)), source


@serves(*GENE_WISE)
def point_mutation(
    population: Population[G], source: S, *, space: Space[G], rate: float = 1.0
) -> tuple[Population[G], S]:
    """Reset just one gene of a chromosome. `rate` is each chromosome's chance."""
    rows, columns, source = one_gene_each(rate, population.array.shape, source)
    values, source = space.draw_genes(columns, source)
    return with_genes(population, rows * space.length + columns, values), source


@serves(Space)
def immigrant_mutation(
    population: Population[G], source: S, *, space: Space[G], rate: float
) -> tuple[Population[G], S]:
    """Replace a whole chromosome by a random one. `rate` is each chromosome's chance."""
    rows, source = chosen(rate, len(population), source)
    if not len(rows):
        return population, source
    immigrants, source = space.sample(len(rows), source)
    return with_rows(population, rows, immigrants.array), source
