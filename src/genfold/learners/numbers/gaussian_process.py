"""A Gaussian process: a model of the scores that also says how unsure it is.

The words are those of Rasmussen and Williams' "Gaussian Processes for Machine Learning".
"""

import math
from typing import NamedTuple

import numpy as np

from genfold.arrays.algebra import TINY, cholesky, product, squares, times
from genfold.arrays.portable import log, row_totals
from genfold.arrays.types import Floats, Ints, Mask
from genfold.learners.numbers.box import Box

_NOISE = 1e-3  # a variance, where that of the targets is 1, before the scores say more
_NOISE_OF_FAILURE = 1  # so one failure may be chance, and only several make a region bad
_RELEVANCE = 10  # shared by all genes, before the scores say which of them matter
_STEPS = 3  # up the likelihood
_NOISE_STEP, _RELEVANCE_STEP = 4, 2  # the factors by which one of those may change them
_OTHER_CHOICE = 0.15  # the squared distance between two choices, where a whole range is 1


class Forecast(NamedTuple):
    """What a process believes of some trials. `means` has a column for each goal."""

    trials: Floats  # in the coordinates that the kernel measures
    means: Floats
    variances: Floats
    reach: Floats  # a row for each trial; the product of two rows is the covariance that is settled
    noise: float

    def bounds(self, deviations: float) -> Floats:
        """Give the lower confidence bounds."""
        return self.means - deviations * np.sqrt(np.maximum(self.variances, 0))[:, np.newaxis]

    def after_calling(self, pick: int) -> "Forecast":
        """The rest of a batch should not crowd where this pick will settle the doubt."""
        prior = _kernel(self.trials, self.trials[[pick]])[:, 0]
        doubt = math.sqrt(max(self.variances[pick], 0) + self.noise)
        settled = (prior - times(self.reach, self.reach[pick])) / doubt
        reach = np.column_stack((self.reach, settled))
        return self._replace(variances=self.variances - settled * settled, reach=reach)


def forecast(
    box: Box, points: Floats, targets: Floats, has_failed: Mask, trials: Floats
) -> Forecast:
    """Fit a process to the targets, whose columns have a mean of 0 and a variance of 1."""
    features, genes = _features(box, np.concatenate((points, trials)))
    features = features - features[0]  # so that short distances near the best lose no digits
    relevances, noise = _fitted(features[: len(points)], genes, targets, has_failed)
    known, unknown = np.split(features * np.sqrt(relevances)[genes], [len(points)])
    whiten = _whitening(_kernel(known, known), noise, has_failed)
    reach = product(_kernel(unknown, known), whiten.T)
    return Forecast(
        unknown, product(reach, product(whiten, targets)), 1 - squares(reach), reach, noise
    )


def _features(box: Box, points: Floats) -> tuple[Floats, Ints]:
    """Give coordinates in which each range is 1, and the gene of each. A choice has many."""
    (numbers,), (choices,) = (~box.axes.is_choice).nonzero(), box.axes.is_choice.nonzero()
    counts = box.width[choices].astype(np.int64)
    genes = np.repeat(choices, counts)
    places = np.arange(len(genes)) - np.repeat(counts.cumsum() - counts, counts)
    scaled = (points - box.low)[:, numbers] / np.maximum(box.width[numbers], TINY)
    is_chosen = (points[:, genes] == places) * math.sqrt(_OTHER_CHOICE / 2)
    return np.hstack((scaled, is_chosen)), np.concatenate((numbers, genes))


def _kernel(these: Floats, those: Floats) -> Floats:
    """The rational quadratic, with alpha = 2."""
    distances = squares(these)[:, np.newaxis] + squares(those) - 2 * product(these, those.T)
    nearness: Floats = 1 / (1 + np.maximum(distances, 0))
    return nearness * nearness


def _fitted(
    features: Floats, genes: Ints, targets: Floats, has_failed: Mask
) -> tuple[Floats, float]:
    """Give each gene's relevance and the noise, by climbing the likelihood."""
    usual = _RELEVANCE / (genes.max() + 1)
    relevances, noise = np.full(genes.max() + 1, usual), _NOISE
    for _ in range(_STEPS):
        scaled = features * np.sqrt(relevances)[genes]
        kernel = _kernel(scaled, scaled)
        surprise = _surprise(_whitening(kernel, noise, has_failed), targets)
        by_pair = surprise * kernel * np.sqrt(kernel)
        pulls = scaled * (product(by_pair, scaled) - row_totals(by_pair)[:, np.newaxis] * scaled)
        slopes = np.bincount(genes, 2 * row_totals(pulls.T)).astype(np.float64)
        slopes = slopes - log(relevances / usual)  # a prior that keeps them near the usual
        relevances = relevances * _factors(slopes, _RELEVANCE_STEP)
        slope = noise * row_totals(surprise.diagonal() * ~has_failed)
        noise *= _factors(slope, _NOISE_STEP).item()
    return relevances, noise


def _surprise(whiten: Floats, targets: Floats) -> Floats:
    """Give twice the slope of the log likelihood along each entry of the kernel."""
    alphas = product(whiten.T, product(whiten, targets))
    variances = row_totals((alphas * targets).T) / len(targets) + TINY
    return product(alphas / variances, alphas.T) - len(variances) * product(whiten.T, whiten)


def _factors(slopes: Floats, most: float) -> Floats:
    factors = 1 + (most - 1) * np.minimum(np.abs(slopes) / 2, 1)
    return np.where(slopes > 0, factors, 1 / factors)


def _whitening(kernel: Floats, noise: float, has_failed: Mask) -> Floats:
    roots = cholesky(kernel + np.diag(np.where(has_failed, _NOISE_OF_FAILURE, noise)))
    assert roots  # the noise makes it positive definite
    return roots[1]
