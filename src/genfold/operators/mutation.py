"""Mutations that replace genes by fresh ones from the space."""

import numpy as np

from genfold.core.arrays import Genes, Ints
from genfold.core.errors import share
from genfold.core.guards import serves
from genfold.core.population import G, Population, adopt
from genfold.core.randomness import S
from genfold.core.spaces import Integers, Reals, Space, Symbols
from genfold.operators.draws import chosen, one_gene_each, portion


def with_genes(population: Population[G], places: Ints, values: Genes) -> Population[G]:
    """Put values at places, counted from 0 through all rows. At a repeat, the last stands."""
    genes = population.array.copy()
    if genes.dtype != values.dtype:  # or a long symbol would be cut to fit among short ones
        genes = genes.astype(np.promote_types(genes.dtype, values.dtype))
    genes.put(places, values)
    return adopt(genes)


@serves(Integers, Reals, Symbols)
def random_reset_mutation(
    population: Population[G], source: S, *, space: Space[G], rate: float
) -> tuple[Population[G], S]:
    """The paper's mutation: reset a fixed share of all genes, at random positions."""
    total = population.array.size
    count = portion(share("rate", rate), total)
    positions, source = source.integers(1, total, count)
    places = positions - 1  # the paper counts from 1
    values, source = space.draw_genes(places, source)
    return with_genes(population, places, values), source


@serves(Integers, Reals, Symbols)
def gene_reset_mutation(
    population: Population[G], source: S, *, space: Space[G], rate: float
) -> tuple[Population[G], S]:
    """Reset each gene by itself, with probability `rate`."""
    places, source = chosen(rate, population.array.size, source)
    values, source = space.draw_genes(places, source)
    return with_genes(population, places, values), source


@serves(Integers, Reals, Symbols)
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
    places = rows[:, np.newaxis] * space.length + np.arange(space.length)
    return with_genes(population, places, immigrants.array), source
