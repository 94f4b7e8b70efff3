"""Learn where calls fail, which the field calls a *hidden constraint*.

A point is taken to fail if its nearest neighbour has. Distance is measured in the directions that
tell failures from successes.
"""

from collections.abc import Callable
from functools import cached_property

import attrs
import numpy as np

from genfold.arrays.algebra import TINY, gram, solved, squares, times
from genfold.arrays.frozen import ReadOnlyArrays
from genfold.arrays.portable import column_totals
from genfold.arrays.types import Floats, Ints, Mask
from genfold.learners.numbers.box import Box
from genfold.sources.source import S

_MOST_POINTS = 100  # of each kind
_LATEST, _LATEST_PER_GENE = 10, 3  # of each kind set the scale, which shrinks as a search closes in
_MOST_GENES, _LEAST_WEIGHT = 20, 0.02
_RIDGE = 1e-6
_CAUTION = 4  # a failure counts as nearest unless a success is twice as near
_CROWDED = 0.02  # a success tells nothing new if another is so much nearer than any failure
_REDRAWS = 4


@attrs.frozen
class FailureModel(ReadOnlyArrays):
    failed: Floats  # points, as shares of the box
    worked: Floats

    @staticmethod
    def of(box: Box, points: Floats, has_failed: Mask) -> "FailureModel":
        shares = _as_shares(box, points)
        return FailureModel(shares[has_failed], shares[~has_failed])

    def including(self, box: Box, points: Floats, has_failed: Mask) -> "FailureModel":
        new = FailureModel.of(box, points, has_failed)
        is_news = _nearest(new.worked, self.worked) > _CROWDED * _nearest(new.worked, self.failed)
        if not (has_failed.any() or is_news.any()):
            return self
        return FailureModel(
            np.concatenate((self.failed, new.failed))[-_MOST_POINTS:],
            np.concatenate((self.worked, new.worked[is_news]))[-_MOST_POINTS:],
        )

    def will_fail(self, box: Box, points: Floats) -> Mask:
        if (metric := self._metric) is None:
            return np.zeros(len(points), np.bool_)
        places, failed, worked = map(metric, (_as_shares(box, points), self.failed, self.worked))
        return _nearest(places, failed) < _CAUTION * _nearest(places, worked)

    @cached_property
    def _metric(self) -> Callable[[Floats], Floats] | None:
        """There is none while the failures seem to come by chance."""
        if len(self.failed) < 2 or not len(self.worked):
            return None
        latest = _LATEST + _LATEST_PER_GENE * len(self.failed.T)
        metric = _telling_apart(self.failed[-latest:], self.worked[-latest:])
        failed, worked = metric(self.failed), metric(self.worked)
        to_another = np.sort(squares(failed[:, np.newaxis] - failed), axis=1)[:, 1]
        together = np.count_nonzero(to_another < _nearest(failed, worked)) / len(failed)
        by_chance = len(failed) / (len(failed) + len(worked))
        return metric if together > (1 + by_chance) / 2 else None


def avoiding(
    model: FailureModel | None, box: Box, draw: Callable[[S], tuple[Floats, S]], source: S
) -> tuple[Floats, S]:
    """Draw some points, and draw again in place of those that are likely to fail."""
    points, source = draw(source)
    for _ in range(_REDRAWS):
        if model is None or not (will_fail := model.will_fail(box, points)).any():
            break
        others, source = draw(source)
        points = np.where(will_fail[:, np.newaxis], others, points)
    return points, source


def _telling_apart(failed: Floats, worked: Floats) -> Callable[[Floats], Floats]:
    """Give coordinates: the genes and Fisher's discriminant, each weighed by how much it tells."""
    known = np.concatenate((failed, worked))
    signs = np.repeat([len(worked), -len(failed)], [len(failed), len(worked)])  # they add up to 0
    genes = (-_separations(known, signs)).argsort(kind="stable")[:_MOST_GENES]
    centre = column_totals(known[:, genes]) / len(known)
    spreads = _spreads(known[:, genes] - centre)
    columns = ((known[:, genes] - centre) / spreads).T
    ridge = _RIDGE * len(known) * np.eye(len(genes))
    slopes = solved(gram(columns) + ridge, times(columns, 1.0 * signs)[np.newaxis])
    assert slopes is not None  # the ridge makes it positive definite

    def coordinates(points: Floats) -> Floats:
        standard = (points[:, genes] - centre) / spreads
        return np.column_stack((standard, times(standard, slopes[0])))

    separations = _separations(coordinates(known), signs)
    telling = separations / max(1, separations.max())
    weights = np.maximum(telling * telling * telling, _LEAST_WEIGHT) / _spreads(coordinates(known))
    return lambda points: coordinates(points) * weights


def _separations(points: Floats, signs: Ints) -> Ints:
    """Tell how well a cut in each column parts the two kinds (Kolmogorov and Smirnov)."""
    separations: Ints = np.abs(signs[points.argsort(axis=0, kind="stable")].cumsum(axis=0)).max(0)
    return np.where(points.min(axis=0) < points.max(axis=0), separations, 0)


def _spreads(centred: Floats) -> Floats:
    spreads = np.sqrt(squares(centred.T) / len(centred))
    return np.where(spreads > 0, spreads, 1)


def _as_shares(box: Box, points: Floats) -> Floats:
    return (box.clipped(points) - box.low) / (box.width + TINY)


def _nearest(points: Floats, others: Floats) -> Floats:
    """Give the squared distance from each point to the nearest of the others."""
    return np.asarray(squares(points[:, np.newaxis] - others).min(axis=1, initial=np.inf))
