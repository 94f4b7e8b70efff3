"""The latest scores of a run of CMA-ES: what its model is fitted to, and is checked against."""

import math

import attrs
import numpy as np

from genfold.arrays.frozen import ReadOnlyArrays
from genfold.arrays.types import Floats, Ints
from genfold.learners.numbers.box import Box
from genfold.learners.numbers.cma import Gaussian
from genfold.learners.numbers.quadratic_model import (
    LINEAR,
    SQUARES,
    QuadraticModel,
    fitted,
    term_counts,
)
from genfold.records.better import best_first

_LEAST_PER_TERM, _POINTS_PER_TERM = 1.1, 2  # points that a fit needs, and that it uses
_LEAST_COMPARED = 12  # points, when the model's ranking is checked
_LEAST_TAU, _LEAST_TAU_MIXED = 0.65, 0.45  # steps make even a useful model rank less well


@attrs.frozen
class TrainingSet(ReadOnlyArrays):
    """*Values* have a row for each point: its loss, and then its number for each constraint."""

    points: Floats
    values: Floats
    calls: int = 0  # since the richest model was fitted

    @staticmethod
    def none(genes: int, values: int) -> "TrainingSet":
        return TrainingSet(np.empty((0, genes)), np.empty((0, values)))

    @property
    def has_constraints(self) -> bool:
        return len(self.values.T) > 1

    def including(self, box: Box, points: Floats, values: Floats) -> "TrainingSet":
        is_usable, room = np.isfinite(values).all(axis=1), self._room(box, math.inf)
        return TrainingSet(
            np.concatenate((self.points, points[is_usable]))[-room:],
            np.concatenate((self.values, values[is_usable]))[-room:],
            self.calls + len(points),
        )

    def can_do_better(self, box: Box) -> bool:
        """Tell whether a model is worth fitting even after one has failed."""
        return len(self.points) < self._room(box, self.calls) or self.has_constraints

    def model(self, box: Box, gaussian: Gaussian) -> QuadraticModel | None:
        """Fit the richest model that the points allow."""
        counts = term_counts(box, self.calls)
        kind = sum(len(self.points) >= terms * _LEAST_PER_TERM for terms in counts)
        if kind < self._poorest_kind:
            return None
        room = self._room(box, self.calls)
        points, values = self.points[-room:], self.values[-room:]
        # The better points weigh more. With constraints, both sides count, so the later do.
        ranking = np.arange(len(values))[::-1] if self.has_constraints else best_first(values)
        return fitted(box, kind, points, values, ranking, gaussian)

    def having_paid_for(self, box: Box, model: QuadraticModel | None) -> "TrainingSet":
        is_richest = model is not None and len(model.coefficients.T) == term_counts(box)[-1]
        return attrs.evolve(self, calls=0) if is_richest else self

    def confirms(self, box: Box, model: QuadraticModel, fresh: int) -> bool:
        """Compare the model's order of the latest points with the true one, by Kendall's tau."""
        count = max(fresh, _LEAST_COMPARED)
        true = _orders_of_pairs(self.values[-count:])
        believed = _orders_of_pairs(model.predict(box, self.points[-count:]))
        least = _LEAST_TAU_MIXED if box.has_steps else _LEAST_TAU
        return bool((true * believed).sum() >= least * len(true) * (len(true) - 1))

    @property
    def _poorest_kind(self) -> int:
        return LINEAR if self.has_constraints else SQUARES  # a slope alone tells CMA-ES nothing new

    def _room(self, box: Box, calls: float) -> int:
        useful = term_counts(box, calls)[self._poorest_kind - 1 :]
        return _POINTS_PER_TERM * (max(useful, default=1) + 1)


def _orders_of_pairs(values: Floats) -> Ints:
    places = best_first(values).argsort(kind="stable")
    orders: Ints = np.sign(places - places[:, np.newaxis])
    return orders
