"""How many readings a chromosome's result is the mean of. Only counts above 1 are kept."""

import attrs
import numpy as np

from genfold.arrays.duplicates import first_copies
from genfold.arrays.portable import quietly
from genfold.arrays.types import Floats
from genfold.core.archive.cache import Cache
from genfold.records.population import G, Population
from genfold.records.scored import Scored, adopt_scores, details_of


@attrs.frozen
class Replicates:
    counts: Cache = attrs.field(factory=Cache)  # a count stands where a score would

    def of(self, population: Population[G]) -> Floats:
        counts = np.ones(len(population))
        if self.counts:
            is_counted, found = self.counts.find(population)
            counts[is_counted] = found.scores if found else ()
        return counts

    def including(self, population: Population[G], counts: Floats) -> "Replicates":
        (rows,) = (counts > 1).nonzero()
        counted = adopt_scores(population.take(rows), counts[rows], False)
        return Replicates(self.counts.replacing(counted)) if len(rows) else self

    def __bool__(self) -> bool:
        return bool(self.counts)


@quietly
def means(readings: Scored[G], weights: Floats) -> tuple[Scored[G], Floats]:
    """Give each different chromosome the weighted mean of its readings, and their total weight.

    A reading that failed counts only if all of that chromosome's did.
    """
    genes = readings.population.array
    originals = first_copies(genes[:0], genes)
    firsts, groups = np.unique(originals, return_inverse=True)
    if len(firsts) == len(readings):
        return readings, weights
    numbers = np.hstack((readings.objectives, readings.violations))
    has_value = ~np.isnan(readings.objectives).any(axis=1)
    any_has_value = np.zeros(len(firsts), bool)
    any_has_value[groups[has_value]] = True
    counted = np.flatnonzero(has_value | ~any_has_value[groups])
    table, totals = np.zeros((len(firsts), numbers.shape[1])), np.zeros(len(firsts))
    for row in counted.tolist():  # a running mean, which leaves equal readings exactly as they are
        group, reading = groups[row], numbers[row]
        totals[group] += weights[row]
        mean, share = table[group], weights[row] / totals[group]
        moved = np.where(np.isfinite(mean), mean + share * (reading - mean), mean)
        table[group] = reading if share == 1 else moved
    details = details_of(readings)
    details = details and attrs.evolve(details, table=table[:, 1:].copy())
    population = readings.population.take(firsts)
    return adopt_scores(population, table[:, 0].copy(), readings.maximize, details), totals
