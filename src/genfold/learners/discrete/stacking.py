"""Blend the experts' forecasts by ridge regression on how they did lately (Wolpert's stacking).

So the search finds out for itself that neighbours matter in a tour, and places in a seating plan.
"""

import math

import attrs
import numpy as np

from genfold.arrays.algebra import gram, solved
from genfold.arrays.frozen import ReadOnlyArrays
from genfold.arrays.portable import column_totals, row_totals
from genfold.arrays.types import Floats

_KEPT = 0.985  # of the evidence, at each update
_FIT_EVERY = 8  # updates
_MISS_MEMORY = 100
_RIDGE = 0.03  # of the effects' variance; it pulls toward equal weights
_LEAST_WEIGHT = 0.01
_LEAST_DOUBT = 0.4  # even of traits that were all seen just now


@attrs.frozen
class Stack(ReadOnlyArrays):
    weights: Floats  # one for each expert
    moments: Floats  # the sums of products among 1, the forecasts and the effect
    miss: float = 1.0  # the mean square of each error, as a multiple of the doubt that went with it
    updates: int = 0

    @staticmethod
    def of_experts(count: int) -> "Stack":
        return Stack(np.full(count, 1 / count), np.zeros((count + 2, count + 2)))

    def blend(self, forecasts: Floats, doubts: Floats) -> tuple[Floats, Floats]:
        """Give one forecast for each child, and its standard error."""
        return self._weighted(forecasts), math.sqrt(self.miss) * self._doubt(doubts)

    def updated(self, forecasts: Floats, doubts: Floats, effects: Floats) -> "Stack":
        errors = (effects - self._weighted(forecasts)) / self._doubt(doubts)
        updates, mean_square = self.updates + 1, row_totals(errors * errors).item() / len(errors)
        miss = self.miss + (mean_square - self.miss) / min(updates, _MISS_MEMORY)
        rows = np.ones((len(self.moments), len(effects)))
        rows[1:-1], rows[-1] = forecasts.reshape(-1, len(effects)), effects
        moments = _KEPT * self.moments + gram(rows)
        weights = None if updates % _FIT_EVERY else _fitted(moments)
        return Stack(self.weights if weights is None else weights, moments, miss, updates)

    def _weighted(self, by_expert: Floats) -> Floats:
        terms = by_expert.reshape(len(self.weights), -1) * self.weights[:, np.newaxis]
        return column_totals(terms)

    def _doubt(self, doubts: Floats) -> Floats:
        return np.sqrt(self._weighted(doubts) / row_totals(self.weights)) + _LEAST_DOUBT


def _fitted(moments: Floats) -> Floats | None:
    count, totals = moments[0, 0], moments[0, 1:]
    covariances = moments[1:, 1:] - totals[:, np.newaxis] * totals / count
    among_experts, with_effect = covariances[:-1, :-1], covariances[-1:, :-1]
    experts, ridge = len(among_experts), _RIDGE * covariances[-1, -1]
    weights = solved(among_experts + ridge * np.eye(experts), with_effect + ridge / experts)
    return None if weights is None else np.maximum(weights[0], _LEAST_WEIGHT)
