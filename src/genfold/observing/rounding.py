"""Results whose floats have been rounded on their way through a file or a lab."""

import numpy as np

from genfold.arrays.duplicates import first_copies
from genfold.arrays.portable import quietly
from genfold.checks.errors import warn
from genfold.reading.cells import LAST_DIGITS
from genfold.records.population import G, Population, adopt, gene_tuples

_MOST_DECIMALS = 11


@quietly
def snapped(population: Population[G], candidates: Population[G]) -> Population[G]:
    """Replace each chromosome that differs from a candidate only in its last digits."""
    if population.array.dtype.kind != "f":
        return population
    genes, wanted = np.array(population.array, np.float64), np.asarray(candidates.array, np.float64)
    is_exact = first_copies(wanted, genes)[len(wanted) :] < len(wanted)
    for candidate in wanted:
        is_near = (np.abs(genes - candidate) <= LAST_DIGITS * np.abs(candidate)).all(axis=1)
        genes[is_near & ~is_exact], is_exact = candidate, is_exact | is_near
    return adopt(genes)


@quietly
def warn_if_rounded(unasked: Population[G], waiting: Population[G]) -> None:
    """Warn if most of the results that answer no candidate are candidates with fewer decimals."""
    if unasked.array.dtype.kind != "f" or not waiting:
        return
    given = set(gene_tuples(unasked))
    for decimals in range(1, _MOST_DECIMALS + 1):
        rounded = np.round(np.asarray(waiting.array, np.float64), decimals)
        if 2 * len(given.intersection(map(tuple, rounded.tolist()))) > len(given):
            warn(
                f"these results seem to be candidates rounded to {decimals} decimals, and so "
                "answer none of them: give the exact values, or give each number a step"
            )
            return
