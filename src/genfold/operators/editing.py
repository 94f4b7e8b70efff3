"""Changed copies of a population."""

import numpy as np

from genfold.arrays.types import Genes, Ints
from genfold.records.population import G, Population, adopt


def with_rows(population: Population[G], rows: Ints, chromosomes: Genes) -> Population[G]:
    """Put chromosomes in the given rows."""
    genes = _copy_with_room(population.array, chromosomes)
    genes[rows] = chromosomes
    return adopt(genes)


def with_genes(population: Population[G], places: Ints, values: Genes) -> Population[G]:
    """Put values at places, counted from 0 through all rows. At a repeat, the last stands."""
    genes = _copy_with_room(population.array, values)
    genes.put(places, values)
    return adopt(genes)


def _copy_with_room(genes: Genes, values: Genes) -> Genes:
    if genes.dtype == values.dtype:
        return genes.copy()
    return genes.astype(np.promote_types(genes.dtype, values.dtype))  # or a long symbol is cut
