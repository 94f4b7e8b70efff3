"""The latest scores of a run of CMA-ES, and the quadratic model that is fitted to them."""

import math

import attrs
import numpy as np

from genfold.core.arrays import Floats
from genfold.core.better import by_rules_and_score
from genfold.learners.box import Box, Sealed
from genfold.learners.cma import Gaussian
from genfold.learners.quadratic import Quadratic, fitted, term_counts

_POINTS_PER_TERM = 2
_LEAST_COMPARED = 12  # points, when the model's ranking is checked
_LEAST_TAU, _LEAST_TAU_MIXED = 0.7, 0.6  # steps make even a useful model rank less well
_RADIUS, _TRUSTED_RADIUS = 2, 8  # for the model's minimum, in lengths of a usual sample


@attrs.frozen
class Evidence(Sealed):
    """*Values* have a row for each point: its loss, and then its number for each rule."""

    points: Floats
    values: Floats

    def including(self, box: Box, points: Floats, values: Floats) -> "Evidence":
        is_usable, room = np.isfinite(values).all(axis=1), _room(box)
        return Evidence(
            np.concatenate((self.points, points[is_usable]))[-room:],
            np.concatenate((self.values, values[is_usable]))[-room:],
        )

    def can_do_better(self, box: Box) -> bool:
        """Tell whether a model is worth fitting even after one has failed."""
        return len(self.points) < _room(box) or self.values.shape[1] > 1

    def model(self, box: Box, gaussian: Gaussian) -> Quadratic | None:
        # The better points weigh more. Rules are learnt from both sides, so there the later do.
        has_rules = self.values.shape[1] > 1
        ranking = (
            np.arange(len(self.values))[::-1] if has_rules else by_rules_and_score(self.values)
        )
        return fitted(
            self.points[:, box.ordered], _extras(box, self.points), self.values, ranking, gaussian
        )

    def confirms(self, box: Box, model: Quadratic, fresh: int) -> bool:
        """Compare the model's order of the latest points with the true one, by Kendall's tau."""
        count = max(fresh, _LEAST_COMPARED)
        both = self.values[-count:], predicted(box, model, self.points[-count:])
        true, believed = (by_rules_and_score(each).argsort(kind="stable") for each in both)
        agreements = np.sign(true - true[:, np.newaxis]) * np.sign(
            believed - believed[:, np.newaxis]
        )
        least = _LEAST_TAU_MIXED if box.has_steps else _LEAST_TAU
        return bool(agreements.sum() >= least * len(true) * (len(true) - 1))


def predicted(box: Box, model: Quadratic, samples: Floats) -> Floats:
    points = box.snapped(samples)
    return model.predict(points[:, box.ordered], _extras(box, points))


def modelled_minimum(box: Box, model: Quadratic, start: Floats, is_trusted: bool) -> Floats:
    """Give the model's best point near `start`, with the same choices."""
    point, genes = start.copy(), box.ordered
    low, high = (box.axes.place(ends)[genes] for ends in (box.axes.low, box.axes.high))
    extras = _extras(box, point[np.newaxis])[0]
    radius = (_TRUSTED_RADIUS if is_trusted else _RADIUS) * math.sqrt(len(genes))
    point[genes] = model.minimum(point[genes], extras, low, high, radius)
    is_stepped = box.axes.step[genes] > 0
    if is_stepped.any() and not is_stepped.all():  # round those, and then fit the rest to them
        rounded = box.snapped(point)[genes]
        low, high = np.where(is_stepped, rounded, low), np.where(is_stepped, rounded, high)
        point[genes] = model.minimum(rounded, extras, low, high, radius)
    return point if np.isfinite(point).all() else start


def _room(box: Box) -> int:
    counts = term_counts(len(box.ordered), int(box.width[box.unordered].sum()))
    return _POINTS_PER_TERM * max(counts, default=1) + 2


def _extras(box: Box, points: Floats) -> Floats:
    """Give the model a term for each value of each choice."""
    columns = [points[:, [gene]] == np.arange(box.width[gene]) for gene in box.unordered]
    return np.concatenate([np.empty((len(points), 0)), *columns], axis=1)
