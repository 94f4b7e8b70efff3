"""A Gaussian process that is fitted with care, once. No run depends on it, so it may use LAPACK.

The search's own process must be quick and the same on every CPU, and so takes only three steps
toward each gene's relevance. Here those relevances are the answer.
"""

import math
from typing import NamedTuple

import numpy as np

from genfold.arrays.types import Floats, Ints

_STEPS, _FIRST_STEP, _LONGEST_STEP = 50, 0.3, 1.0  # up the likelihood, on a log scale
_FIRST_NOISE, _LEAST_NOISE = 0.05, 1e-6  # beside the variance of the signal
_RELEVANCES = 1e-5, 1e3


class Model(NamedTuple):
    points: Floats  # scaled, so that the kernel measures them alike
    scales: Floats
    weights: Floats
    skill: float  # the share of the variance that it predicts, for a point that it has not seen

    def __call__(self, points: Floats) -> Floats:
        return _matern(_distances(points * self.scales, self.points))[0] @ self.weights


def fitted(points: Floats, genes: Ints, scores: Floats) -> Model:
    """Climb the likelihood by the signs of its slopes (Riedmiller and Braun's Rprop).

    `genes` says whose each coordinate is. A choice has many, which share one relevance.
    """
    targets, count = (scores - scores.mean()) / scores.std(), genes.max() + 1
    logs = np.log([*[2 / count] * count, _FIRST_NOISE])
    low, high = np.log([*[_RELEVANCES] * count, (_LEAST_NOISE, 10)]).T
    steps, before = np.full(count + 1, _FIRST_STEP), np.zeros(count + 1)
    for _ in range(_STEPS):
        signs = np.sign(_slopes(points, genes, targets, np.exp(logs)))
        steps = np.minimum(steps * np.where(signs * before < 0, 0.5, 1.2), _LONGEST_STEP)
        logs, before = np.clip(logs + signs * steps, low, high), signs
    scales = np.exp(logs[genes] / 2)
    inverse, _ = _inverse(points * scales, math.exp(logs[-1]))
    weights = inverse @ targets
    misses = weights / inverse.diagonal()  # of each point, had it been left out
    return Model(points * scales, scales, weights, 1 - float(np.mean(misses * misses)))


def _slopes(points: Floats, genes: Ints, targets: Floats, settings: Floats) -> Floats:
    scaled, noise = points * np.sqrt(settings[genes]), settings.item(-1)
    inverse, falls = _inverse(scaled, noise)
    weights = inverse @ targets
    surprise = np.outer(weights, weights) * len(targets) / (weights @ targets) - inverse
    by_pair = surprise * falls
    pulls = scaled * (by_pair @ scaled - by_pair.sum(axis=1, keepdims=True) * scaled)
    return np.append(np.bincount(genes, pulls.sum(axis=0)), surprise.trace())


def _inverse(scaled: Floats, noise: float) -> tuple[Floats, Floats]:
    kernel, falls = _matern(_distances(scaled, scaled))
    return np.asarray(np.linalg.inv(kernel + noise * np.eye(len(scaled))), np.float64), falls


def _distances(these: Floats, those: Floats) -> Floats:
    squares = (these * these).sum(axis=1, keepdims=True) + (those * those).sum(axis=1)
    return np.asarray(np.sqrt(np.maximum(squares - 2 * these @ those.T, 0)))


def _matern(distances: Floats) -> tuple[Floats, Floats]:
    """Give Matern's kernel of order 5/2, and how it falls with the squared distance."""
    reach = math.sqrt(5) * distances
    fading = np.exp(-reach)
    return (1 + reach + reach * reach / 3) * fading, (1 + reach) * fading
