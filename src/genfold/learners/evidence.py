"""The latest scores of a run of CMA-ES: what its model is fitted to, and is checked against."""

import attrs
import numpy as np

from genfold.core.arrays import Floats, Ints
from genfold.core.better import by_rules_and_score
from genfold.learners.box import Box, Sealed
from genfold.learners.cma import Gaussian
from genfold.learners.quadratic import Quadratic, fitted, term_counts

_POINTS_PER_TERM = 2  # that are kept
_LEAST_COMPARED = 12  # points, when the model's ranking is checked
_LEAST_TAU, _LEAST_TAU_MIXED = 0.65, 0.45  # steps make even a useful model rank less well


@attrs.frozen
class Evidence(Sealed):
    """*Values* have a row for each point: its loss, and then its number for each rule."""

    points: Floats
    values: Floats

    @staticmethod
    def none(genes: int, values: int) -> "Evidence":
        return Evidence(np.empty((0, genes)), np.empty((0, values)))

    @property
    def has_rules(self) -> bool:
        return len(self.values.T) > 1

    def including(self, box: Box, points: Floats, values: Floats) -> "Evidence":
        is_usable, room = np.isfinite(values).all(axis=1), _room(box)
        return Evidence(
            np.concatenate((self.points, points[is_usable]))[-room:],
            np.concatenate((self.values, values[is_usable]))[-room:],
        )

    def can_do_better(self, box: Box) -> bool:
        """Tell whether a model is worth fitting even after one has failed."""
        return len(self.points) < _room(box) or self.has_rules

    def model(self, box: Box, gaussian: Gaussian) -> Quadratic | None:
        # The better points weigh more. Rules are learnt from both sides, so there the later do.
        latest_first = np.arange(len(self.values))[::-1]
        ranking = latest_first if self.has_rules else by_rules_and_score(self.values)
        return fitted(box, self.points, self.values, ranking, gaussian)

    def confirms(self, box: Box, model: Quadratic, fresh: int) -> bool:
        """Compare the model's order of the latest points with the true one, by Kendall's tau."""
        count = max(fresh, _LEAST_COMPARED)
        true = _orders_of_pairs(self.values[-count:])
        believed = _orders_of_pairs(model.predict(box, self.points[-count:]))
        least = _LEAST_TAU_MIXED if box.has_steps else _LEAST_TAU
        return bool((true * believed).sum() >= least * len(true) * (len(true) - 1))


def _orders_of_pairs(values: Floats) -> Ints:
    places = by_rules_and_score(values).argsort(kind="stable")
    orders: Ints = np.sign(places - places[:, np.newaxis])
    return orders


def _room(box: Box) -> int:
    return _POINTS_PER_TERM * (max(term_counts(box), default=1) + 1)
