"""The latest scores of a run of CMA-ES: what its model is fitted to, and is checked against."""

import attrs
import numpy as np

from genfold.arrays.frozen import ReadOnlyArrays
from genfold.arrays.types import Floats, Ints
from genfold.learners.numbers.box import Box
from genfold.learners.numbers.cma import Gaussian
from genfold.learners.numbers.quadratic_model import QuadraticModel, fitted, term_counts
from genfold.records.better import best_first

_POINTS_PER_TERM = 2  # that are kept
_LEAST_COMPARED = 12  # points, when the model's ranking is checked
_LEAST_TAU, _LEAST_TAU_MIXED = 0.65, 0.45  # steps make even a useful model rank less well


@attrs.frozen
class TrainingSet(ReadOnlyArrays):
    """*Values* have a row for each point: its loss, and then its number for each rule."""

    points: Floats
    values: Floats

    @staticmethod
    def none(genes: int, values: int) -> "TrainingSet":
        return TrainingSet(np.empty((0, genes)), np.empty((0, values)))

    @property
    def has_rules(self) -> bool:
        return len(self.values.T) > 1

    def including(self, box: Box, points: Floats, values: Floats) -> "TrainingSet":
        is_usable, room = np.isfinite(values).all(axis=1), _room(box)
        return TrainingSet(
            np.concatenate((self.points, points[is_usable]))[-room:],
            np.concatenate((self.values, values[is_usable]))[-room:],
        )

    def can_do_better(self, box: Box) -> bool:
        """Tell whether a model is worth fitting even after one has failed."""
        return len(self.points) < _room(box) or self.has_rules

    def model(self, box: Box, gaussian: Gaussian) -> QuadraticModel | None:
        # The better points weigh more. Rules are learnt from both sides, so there the later do.
        latest_first = np.arange(len(self.values))[::-1]
        ranking = latest_first if self.has_rules else best_first(self.values)
        return fitted(box, self.points, self.values, ranking, gaussian)

    def confirms(self, box: Box, model: QuadraticModel, fresh: int) -> bool:
        """Compare the model's order of the latest points with the true one, by Kendall's tau."""
        count = max(fresh, _LEAST_COMPARED)
        true = _orders_of_pairs(self.values[-count:])
        believed = _orders_of_pairs(model.predict(box, self.points[-count:]))
        least = _LEAST_TAU_MIXED if box.has_steps else _LEAST_TAU
        return bool((true * believed).sum() >= least * len(true) * (len(true) - 1))


def _orders_of_pairs(values: Floats) -> Ints:
    places = best_first(values).argsort(kind="stable")
    orders: Ints = np.sign(places - places[:, np.newaxis])
    return orders


def _room(box: Box) -> int:
    return _POINTS_PER_TERM * (max(term_counts(box), default=1) + 1)
