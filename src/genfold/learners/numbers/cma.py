"""Covariance matrix adaptation, after Hansen's "The CMA Evolution Strategy: A Tutorial".

A normal distribution moves toward its better samples, and takes their shape. The names are the
tutorial's. The update is *active* (Jastrebski and Arnold), so the worse samples repel. Samples come
in mirrored pairs (Brockhoff and others), and a Cholesky factor stands in for the root of C (Krause,
Arbones and Igel).
"""

import math
from functools import lru_cache
from typing import NamedTuple

import attrs
import numpy as np

from genfold.arrays.algebra import TINY, cholesky, product, squares, times
from genfold.arrays.frozen import ReadOnlyArrays, frozen
from genfold.arrays.portable import exp_of, log, row_totals
from genfold.arrays.types import Floats
from genfold.sources.normals import normals
from genfold.sources.source import S

_GENES_PER_DELAY = 16  # with many genes C changes slowly, and is factorised less often


class Rates(NamedTuple):
    weights: Floats  # one for each rank; those of the worse half are negative
    parents: int
    mu_eff: float
    c_sigma: float
    d_sigma: float
    c_c: float
    c_1: float
    c_mu: float


def usual_offspring(n: int) -> int:
    return 4 + int(3 * log(np.array([float(n)])).item())


@lru_cache(maxsize=32)
def rates_for(n: int, offspring: int) -> Rates:
    """The tutorial's default strategy parameters."""
    raw = log((offspring + 1) / 2 / np.arange(1.0, offspring + 1))
    good, bad = raw[: offspring // 2], raw[offspring // 2 :]
    mu_eff, mu_eff_bad = (math.fsum(w) * math.fsum(w) / math.fsum(w * w) for w in (good, bad))
    c_sigma = (mu_eff + 2) / (n + mu_eff + 3)
    d_sigma = 1 + 2 * max(0, math.sqrt((mu_eff - 1) / (n + 1)) - 1) + c_sigma
    c_c = (4 + mu_eff / n) / (n + 4 + 2 * mu_eff / n)
    c_1 = 2 / ((n + 1.3) * (n + 1.3) + mu_eff)
    c_mu = min(1 - c_1, 2 * (0.25 + mu_eff + 1 / mu_eff - 2) / ((n + 2) * (n + 2) + mu_eff))
    repulsion = min(
        1 + c_1 / c_mu, 1 + 2 * mu_eff_bad / (mu_eff + 2), (1 - c_1 - c_mu) / (n * c_mu)
    )
    weights = np.concatenate((good / math.fsum(good), -repulsion * bad / math.fsum(bad)))
    return Rates(frozen(weights), len(good), mu_eff, c_sigma, d_sigma, c_c, c_1, c_mu)


@attrs.frozen
class Gaussian(ReadOnlyArrays):
    """The distribution mean + sigma * N(0, C). Each gene has a sigma, and C a diagonal of 1."""

    mean: Floats
    sigma: Floats
    covariance: Floats
    root: Floats  # root root' = C
    inverse_root: Floats
    p_sigma: Floats  # the evolution paths
    p_c: Floats
    generation: int = 0

    @staticmethod
    def around(mean: Floats, sigma: Floats) -> "Gaussian":
        eye, still = np.eye(len(mean)), np.zeros(len(mean))
        return Gaussian(mean, sigma, eye, eye, eye, still, still)

    def sample(self, count: int, source: S) -> tuple[Floats, S]:
        z, source = normals((count - count // 2, len(self.mean)), source)
        y = product(z, self.root.T)
        return self.mean + self.sigma * np.concatenate((y, -y))[:count], source

    def updated(self, ranked: Floats) -> "Gaussian | None":
        """Learn from points that come best first. Give None if C has become too thin to use."""
        n, generation = len(self.mean), self.generation + 1
        weights, parents, mu_eff, c_sigma, d_sigma, c_c, c_1, c_mu = rates_for(n, len(ranked))
        y = (ranked - self.mean) / self.sigma
        z = product(y, self.inverse_root.T)

        # A point that was not sampled may lie far off, and is pulled in (Hansen's injection).
        lengths = squares(z) + TINY
        pull = np.minimum(1, (math.sqrt(n) + 2 * n / (n + 2)) / np.sqrt(lengths))
        y_w, z_w = (times(each[:parents].T, (weights * pull)[:parents]) for each in (y, z))

        p_sigma = (1 - c_sigma) * self.p_sigma + math.sqrt(c_sigma * (2 - c_sigma) * mu_eff) * z_w
        length = math.sqrt(squares(p_sigma) / n) / (1 - 1 / (4 * n) + 1 / (21 * n * n))
        growth = exp_of(min(1, c_sigma / d_sigma * (length - 1)))
        h_sigma = length < 1.4 + 2 / (n + 1)
        p_c = (1 - c_c) * self.p_c + h_sigma * math.sqrt(c_c * (2 - c_c) * mu_eff) * y_w

        shares = weights * np.where(weights > 0, pull * pull, n / np.maximum(lengths, n / 100))
        rank_mu = product(y.T * shares, y)
        rank_one = p_c[:, np.newaxis] * p_c
        kept = 1 - c_1 - c_mu * row_totals(weights)
        covariance = kept * self.covariance + c_1 * rank_one + c_mu / 2 * (rank_mu + rank_mu.T)

        scales = np.sqrt(covariance.diagonal())  # these move from C into sigma
        covariance = covariance / (scales[:, np.newaxis] * scales)
        is_due = generation % (1 + n // _GENES_PER_DELAY) == 0
        rescaled = self.root / scales[:, np.newaxis], self.inverse_root * scales
        roots = cholesky(covariance) if is_due else rescaled
        mean = self.mean + self.sigma * y_w
        sigma = self.sigma * scales * growth + TINY
        if roots is None or not np.isfinite(sigma + mean).all():
            return None
        return Gaussian(mean, sigma, covariance, *roots, p_sigma, p_c / scales, generation)
