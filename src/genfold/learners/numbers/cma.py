"""Covariance matrix adaptation, after Hansen's "The CMA Evolution Strategy: A Tutorial".

A normal distribution moves toward its better samples, and takes their shape. The names are
Hansen's. The update is *active* (Jastrebski and Arnold), so the worse samples repel. Samples come
in mirrored pairs (Brockhoff and others), and a Cholesky factor stands in for the root of C (Krause,
Arbones and Igel).

Each gene's own scale is learnt much faster than C (the diagonal decoding of Akimoto and Hansen). So
C can leave out all but the first genes of a long chromosome, and the time is linear in its length.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import attrs
import numpy as np

from genfold.arrays.algebra import TINY, cholesky, product, squares, times
from genfold.arrays.frozen import ReadOnlyArrays, frozen
from genfold.arrays.portable import exp, exp_of, log, row_totals
from genfold.arrays.types import Floats
from genfold.sources.normals import quick_normals
from genfold.sources.source import S

_MOST_CORRELATED = 256  # genes; C for more would take millions of calls to learn
_LONGEST_PATH = 6  # times the root of n; with Hansen's n, sigma lags behind in many genes
_HALF_DIAGONAL = 20  # genes, with which scales are learnt at half the rate; with few, C does it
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
    c_1_diagonal: float
    c_mu_diagonal: float


def usual_offspring(n: int) -> int:
    return 4 + int(3 * log(np.array([float(n)])).item())


@lru_cache(maxsize=32)
def rates_for(n: int, offspring: int) -> Rates:
    """Hansen's default strategy parameters."""
    raw = log((offspring + 1) / 2 / np.arange(1.0, offspring + 1))
    good, bad = raw[: offspring // 2], raw[offspring // 2 :]
    mu_eff, mu_eff_bad = (math.fsum(w) * math.fsum(w) / math.fsum(w * w) for w in (good, bad))
    c_sigma = (mu_eff + 2) / (min(n, _LONGEST_PATH * math.sqrt(n)) + mu_eff + 3)
    d_sigma = 1 + 2 * max(0, math.sqrt((mu_eff - 1) / (n + 1)) - 1) + c_sigma
    c_c = (4 + mu_eff / n) / (n + 4 + 2 * mu_eff / n)
    c_1 = 2 / ((n + 1.3) * (n + 1.3) + mu_eff)
    c_mu = min(1 - c_1, 2 * (0.25 + mu_eff + 1 / mu_eff - 2) / ((n + 2) * (n + 2) + mu_eff))
    repulsion = min(
        1 + c_1 / c_mu, 1 + 2 * mu_eff_bad / (mu_eff + 2), (1 - c_1 - c_mu) / (n * c_mu)
    )
    weights = np.concatenate((good / math.fsum(good), -repulsion * bad / math.fsum(bad)))
    c_1_diagonal = (
        n / (n + _HALF_DIAGONAL) / (4 * math.sqrt((n + 1) * math.sqrt(n + 1)) + mu_eff / 2)
    )
    c_mu_diagonal = min(1 - c_1_diagonal, (mu_eff + 1 / mu_eff - 1.6) * c_1_diagonal)
    faster = max(0, c_1_diagonal - c_1), max(0, c_mu_diagonal - c_mu)
    return Rates(frozen(weights), len(good), mu_eff, c_sigma, d_sigma, c_c, c_1, c_mu, *faster)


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
        correlated = min(len(mean), _MOST_CORRELATED**2 // len(mean))  # ever fewer, beyond the most
        eye, still = np.eye(max(correlated, 1)), np.zeros(len(mean))
        return Gaussian(mean, sigma, eye, eye, eye, still, still)

    def sample(self, count: int, source: S) -> tuple[Floats, S]:
        z, source = quick_normals((count - count // 2, len(self.mean)), source)
        y = _transformed(z, self.root)
        return self.mean + self.sigma * np.concatenate((y, -y))[:count], source

    def updated(self, ranked: Floats) -> "Gaussian | None":
        """Learn from points that come best first. Give None if C has become too thin to use."""
        n = len(self.mean)
        rates = rates_for(n, len(ranked))
        weights, parents, mu_eff, c_sigma, d_sigma, c_c, *_ = rates
        y = (ranked - self.mean) / self.sigma
        z = _transformed(y, self.inverse_root)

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
        adapted = self._with_covariance(rates, shares, y, p_c)
        if adapted is None:
            return None
        covariance, roots, scales = adapted
        mean = self.mean + self.sigma * y_w
        sigma = self.sigma * scales * self._stretches(rates, shares, z, p_sigma) * growth + TINY
        if not np.isfinite(sigma + mean).all():
            return None
        return Gaussian(mean, sigma, covariance, *roots, p_sigma, p_c / scales, self.generation + 1)

    def _with_covariance(
        self, rates: Rates, shares: Floats, y: Floats, p_c: Floats
    ) -> tuple[Floats, tuple[Floats, Floats], Floats] | None:
        """Give the next C with a diagonal of 1, its roots, and the scales that move into sigma."""
        m = len(self.covariance)
        rank_mu, rank_one = product(y.T[:m] * shares, y[:, :m]), p_c[:m, np.newaxis] * p_c[:m]
        kept = 1 - rates.c_1 - rates.c_mu * row_totals(rates.weights)
        covariance = (
            kept * self.covariance + rates.c_1 * rank_one + rates.c_mu / 2 * (rank_mu + rank_mu.T)
        )
        scales = np.sqrt(covariance.diagonal())
        covariance = covariance / (scales[:, np.newaxis] * scales)
        is_due = (self.generation + 1) % (1 + len(p_c) // _GENES_PER_DELAY) == 0
        rescaled = self.root / scales[:, np.newaxis], self.inverse_root * scales
        roots = cholesky(covariance) if is_due else rescaled
        return roots and (covariance, roots, np.concatenate((scales, np.ones(len(p_c) - m))))

    def _stretches(self, rates: Rates, shares: Floats, z: Floats, path: Floats) -> Floats | float:
        """Give the factor for each gene's sigma. One that C ties to others changes little."""
        if not rates.c_mu_diagonal:  # with few genes, C is as quick
            return 1
        by_path = rates.c_1_diagonal * (path * path - 1)
        by_rank = rates.c_mu_diagonal * (times((z * z).T, shares) - row_totals(rates.weights))
        ties = np.ones(len(path))
        ties[: len(self.root)] = squares(self.inverse_root.T)
        return exp(np.clip((by_path + by_rank) / (2 * ties), -0.5, 0.5))


def _transformed(rows: Floats, matrix: Floats) -> Floats:
    """Multiply each row by a matrix that may be for its first genes only."""
    if len(matrix) == rows.shape[1]:
        return product(rows, matrix.T)
    return np.hstack((product(rows[:, : len(matrix)], matrix.T), rows[:, len(matrix) :]))
