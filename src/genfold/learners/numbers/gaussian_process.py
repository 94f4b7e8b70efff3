"""A Gaussian process: a model of the scores that also says how unsure it is.

The words are those of Rasmussen and Williams' "Gaussian Processes for Machine Learning".
"""

import numpy as np

from genfold.arrays.algebra import TINY, cholesky, product, squares, times
from genfold.arrays.portable import log, row_totals
from genfold.arrays.types import Floats, Mask
from genfold.learners.numbers.box import Box

_NOISE = 1e-4  # a variance, where that of the targets is 1
_NOISE_OF_FAILURE = 1  # so one failure may be chance, and only several make a region bad
_RELEVANCE = 3  # shared by all genes, before the scores say which of them matter
_RELEVANCE_STEPS, _LONGEST_STEP = 2, 2  # up the likelihood; each at most doubles a relevance
_OTHER_CHOICE = 0.15  # the squared distance between two choices, where a whole range is 1
_OPTIMISM = 1.5  # standard deviations


def most_promising(
    box: Box, points: Floats, targets: Floats, has_failed: Mask, trials: Floats, count: int
) -> list[int]:
    """Pick the trials with the lowest confidence bounds (Cox and John)."""
    noise = np.diag(np.where(has_failed, _NOISE_OF_FAILURE, _NOISE))
    relevances, whiten = _fitted(_distances(box, points, points), targets, noise)
    reach = product(_kernel(_distances(box, trials, points), relevances), whiten.T)
    means, variances = times(reach, times(whiten, targets)), 1 - squares(reach)
    picks: list[int] = []
    for _ in range(min(count, len(trials))):
        bounds = means - _OPTIMISM * np.sqrt(np.maximum(variances, 0))
        bounds[picks] = np.inf
        picks.append(pick := int(bounds.argmin()))
        # The rest of a batch should not crowd where this pick will settle the doubt.
        prior = _kernel(_distances(box, trials, trials[[pick]]), relevances)[:, 0]
        settled = (prior - times(reach, reach[pick])) / np.sqrt(max(variances[pick], 0) + _NOISE)
        reach, variances = np.column_stack((reach, settled)), variances - settled * settled
    return picks


def _distances(box: Box, these: Floats, those: Floats) -> Floats:
    """Give the squared distance of each pair in each gene."""
    gaps = (these[:, np.newaxis] - those) / np.maximum(box.width, TINY)
    return np.where(box.axes.is_choice, _OTHER_CHOICE * (gaps != 0), gaps * gaps)


def _kernel(distances: Floats, relevances: Floats) -> Floats:
    """The rational quadratic, with alpha = 2."""
    nearness = 1 / (1 + row_totals(distances * relevances))
    return nearness * nearness


def _fitted(distances: Floats, targets: Floats, noise: Floats) -> tuple[Floats, Floats]:
    """Give each gene's relevance, by climbing the likelihood, and the kernel's inverse root."""
    usual = _RELEVANCE / distances.shape[2]
    relevances = np.full(distances.shape[2], usual)
    for _ in range(_RELEVANCE_STEPS):
        kernel = _kernel(distances, relevances)
        whiten = _inverse_root(kernel + noise)
        alpha = times(whiten.T, times(whiten, targets))
        variance = row_totals(alpha * targets) / len(targets) + TINY
        surprise = alpha[:, np.newaxis] * alpha / variance - product(whiten.T, whiten)
        by_pair = (surprise * kernel * np.sqrt(kernel)).ravel()
        slopes = -times(distances.reshape(len(by_pair), -1).T, by_pair) * relevances
        slopes = slopes - log(relevances / usual)  # a prior that keeps them near the usual
        factors = 1 + np.minimum(np.abs(slopes), _LONGEST_STEP) / 2
        relevances = np.where(slopes > 0, relevances * factors, relevances / factors)
    return relevances, _inverse_root(_kernel(distances, relevances) + noise)


def _inverse_root(kernel: Floats) -> Floats:
    roots = cholesky(kernel)
    assert roots  # the noise makes it positive definite
    return roots[1]
