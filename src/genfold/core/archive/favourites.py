"""The top of a noisy run: the chromosomes that the evidence favours, each with its mean."""

import math
from typing import ClassVar

import attrs
import numpy as np

from genfold.arrays.duplicates import first_copies
from genfold.arrays.frozen import by_value
from genfold.arrays.portable import mean, quietly
from genfold.arrays.types import Floats
from genfold.core.archive.replicates import means
from genfold.core.archive.top import Top, places_for
from genfold.records.joining import joined
from genfold.records.population import G, Population, stacked
from genfold.records.ranking import by_first_goal
from genfold.records.scored import Scored, constraints_of, shifted

_CAUTION = 3  # standard errors; so one lucky reading does not beat many good ones
_REMEMBERED = 5  # times as many as are shown, so that one that comes back has its earlier readings
_LATEST_ERRORS = 100  # the noise may change as the search moves
# Among thousands of calls, some are three standard errors off. So a target needs more evidence.
_CAUTION_AT_A_TARGET, _LEAST_READINGS, _LEAST_ERRORS = 4, 5, 20


@attrs.frozen
class Favourites(Top[G]):
    """Its queue is one table of means, in the order of their cautious scores."""

    holds_means: ClassVar[bool] = True

    counts: Floats = attrs.field(default=np.empty(0), eq=by_value)  # of each one's readings
    errors: Floats = attrs.field(default=np.empty(0), eq=by_value)  # squared, of repeated readings

    @staticmethod
    def from_top(top: Top[G]) -> "Favourites[G]":
        """Take each score of a plain top for one reading."""
        if isinstance(top, Favourites):
            return top
        return Favourites[G]().including(top.ranked()) if top else Favourites()

    @quietly
    def including(self, results: Scored[G]) -> "Favourites[G]":
        if not results:
            return self
        readings = joined(*self.queue, results)
        weights = np.concatenate((self.counts, np.ones(len(results))))
        errors = np.concatenate((self.errors, _squared_errors(readings, weights)))[-_LATEST_ERRORS:]
        averaged, counts = means(readings, weights)
        doubts = _CAUTION * _standard_errors(counts, errors)
        order = by_first_goal(shifted(averaged, -doubts if averaged.maximize else doubts))
        kept = order[: _REMEMBERED * places_for(results)]
        constraints = self.constraints.followed_by(constraints_of(results))
        return Favourites((averaged.take(kept),), constraints, counts[kept], errors)

    def ranked(self) -> Scored[G]:
        (members,) = self.queue
        return members.take(np.arange(min(len(members), places_for(members))))

    def to_rescore(self, elders: Population[G]) -> Population[G]:
        """More readings of the favourites will settle which of them is the best."""
        return stacked(self.ranked().population, elders)[: len(elders)]

    @quietly
    def doubt(self) -> float:
        if self.counts[0] < _LEAST_READINGS or len(self.errors) < _LEAST_ERRORS:
            return math.inf
        return _CAUTION_AT_A_TARGET * _standard_errors(self.counts, self.errors).item(0)


def _standard_errors(counts: Floats, errors: Floats) -> Floats:
    return math.sqrt(mean(errors) if len(errors) else 0) / np.sqrt(counts)


def _squared_errors(readings: Scored[G], weights: Floats) -> Floats:
    """Estimate the noise's variance once from each reading of a chromosome that has had others."""
    genes = readings.population.array
    originals = first_copies(genes[:0], genes)
    (repeats,) = (originals < np.arange(len(genes))).nonzero()
    gaps = readings.scores[repeats] - readings.scores[originals[repeats]]
    earlier = weights[originals[repeats]]
    errors = gaps * gaps * earlier / (earlier + 1)
    return errors[np.isfinite(errors)]
