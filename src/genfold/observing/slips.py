"""Results that were meant for a candidate, and have changed on their way through a lab."""

import numpy as np

from genfold.arrays.duplicates import first_copies
from genfold.arrays.portable import quietly
from genfold.arrays.types import Genes, Mask
from genfold.checks.errors import warn
from genfold.reading.cells import LAST_DIGITS
from genfold.records.population import G, Population, adopt
from genfold.records.trials import Trials
from genfold.spaces import Space
from genfold.spaces.base import described
from genfold.spaces.distance import distances

_DECIMALS = range(1, 12)
_NEAR = 0.01  # of the space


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


def warn_of_near_misses(
    space: Space[G], trials: Trials[G], was_asked: bool, was_typed: bool
) -> None:
    """Warn of results that nearly answer a candidate that still waits.

    Before anything is known to have been asked for, one may be near by chance, and most must be.
    """
    given, waiting = trials.others.population, trials.waiting
    if not (given and waiting):
        return
    is_near = np.array([_are_rounded(candidate, given.array) for candidate in waiting.array])
    if was_typed:  # a program makes no other slips
        is_near |= np.array([distances(space, it, given.array) for it in waiting.array]) <= _NEAR
    if (count := int(is_near.any(axis=0).sum())) > (0 if was_asked else len(given) / 2):
        candidate, row = np.argwhere(is_near)[0].tolist()
        warn(
            f"{described(space, given[row].genes)} nearly matches a candidate that still waits, "
            f"{described(space, waiting[candidate].genes)}, and so does not answer it"
            + f"; {count - 1} more do likewise" * (count > 1)
            + ". Give the exact values, and give each number the step that you can really set"
        )


@quietly
def _are_rounded(candidate: Genes, others: Genes) -> Mask:
    """Mark the rows that are the candidate with fewer decimals."""
    is_near = np.zeros(len(others), np.bool_)
    for decimals in _DECIMALS if others.dtype.kind == "f" else ():
        is_near |= (others == np.round(np.asarray(candidate, float), decimals)).all(axis=1)
    return is_near
