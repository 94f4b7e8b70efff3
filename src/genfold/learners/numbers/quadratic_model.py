"""A quadratic model of the latest scores and of each constraint, after Hansen's lq-CMA-ES."""

import math
from functools import lru_cache

import attrs
import numpy as np

from genfold.arrays.algebra import TINY, gram, product, solved, squares
from genfold.arrays.frozen import ReadOnlyArrays
from genfold.arrays.portable import middle
from genfold.arrays.types import Floats, Ints
from genfold.learners.numbers.box import Box
from genfold.learners.numbers.cma import Gaussian

LINEAR, SQUARES, FULL = 1, 2, 3  # the kinds of model; each has the terms of the one before
ROUNDING = 1e-15  # of a float

# A fit takes time as the cube of its terms, so the richest model must be paid for with calls. With
# the most terms, it comes hardly sooner than CMA-ES alone would end. So no gene is one too many.
_MOST_TERMS, _USUAL_TERMS = 520, 140
_PRICES = {LINEAR: (28, 5), SQUARES: (28, 5), FULL: (100, 4)}  # calls for the usual, and a power
_FREE = 20  # calls; about a generation's
_SQUARED_TERMS_PER_CALL = 700  # a fit of 140 terms is made once in 28 calls
_GENES_PER_CALL = 10  # a model of squares has so few terms that its other work counts too
_RIDGE = 1e-11  # keeps the fit solvable where two terms say the same
_OUTLIER = 3  # usual distances from the middle value; a point beyond that weighs less
_HEAVIEST = 20  # the weight of the best point; the worst has 1


def term_counts(box: Box, calls: float = math.inf) -> list[int]:
    """Count the terms of each kind of model that so many calls pay for."""
    return [terms for terms, price in _prices(box) if price <= calls]


@lru_cache(maxsize=8)
def _prices(box: Box) -> list[tuple[int, int]]:
    n, choices = len(box.ordered), int(box.width[box.unordered].sum())
    prices = []
    for kind, count in enumerate((1 + n, 1 + 2 * n, (n + 1) * (n + 2) // 2), LINEAR):
        terms, (calls, power) = count + choices, _PRICES[kind]
        if terms <= _MOST_TERMS:
            prices.append((terms, calls * terms**power // _USUAL_TERMS**power - _FREE))
    return prices


def choice_terms(box: Box, points: Floats) -> Floats:
    """Give a term for each value of each choice: 1 where a point has that value, and else 0."""
    columns = [points[:, [gene]] == np.arange(box.width[gene]) for gene in box.unordered]
    return np.concatenate([np.empty((len(points), 0)), *columns], axis=1)


@attrs.frozen
class QuadraticModel(ReadOnlyArrays):
    """Values as a function of z, a point in the search's own coordinates."""

    centre: Floats
    sigma: Floats
    root: Floats  # point = centre + sigma * (root z)
    inverse_root: Floats | None  # none where the root is the identity
    firsts: Ints  # the pairs of coordinates whose products are terms
    seconds: Ints
    coefficients: Floats  # a row for the score, and one for each constraint
    errors: Floats  # how far each row misses the nearest points

    @property
    def calls_per_fit(self) -> int:
        """Count the calls over which the time of its fit should be spread."""
        for_genes = len(self.centre) // _GENES_PER_CALL if self.inverse_root is None else 0
        return len(self.coefficients.T) ** 2 // _SQUARED_TERMS_PER_CALL + for_genes

    def local(self, points: Floats) -> Floats:
        scaled = (points - self.centre) / self.sigma
        return scaled if self.inverse_root is None else product(scaled, self.inverse_root.T)

    def terms(self, z: Floats, choices: Floats) -> Floats:
        pairs = z.take(self.firsts, axis=1) * z.take(self.seconds, axis=1)
        return np.concatenate((np.ones((len(z), 1)), z, pairs, choices), axis=1)

    def predict(self, box: Box, samples: Floats) -> Floats:
        points = box.snapped(samples)
        terms = self.terms(self.local(points[:, box.ordered]), choice_terms(box, points))
        return product(terms, self.coefficients.T)

    def hessians(self) -> Floats:
        """Give the second derivatives of each row."""
        n = len(self.centre)
        halves = np.zeros((len(self.coefficients), n, n))
        of_pairs = self.coefficients[:, 1 + n : 1 + n + len(self.firsts)]
        halves[:, self.firsts, self.seconds] = of_pairs
        return halves + halves.transpose(0, 2, 1)


def fitted(
    box: Box, kind: int, points: Floats, values: Floats, ranking: Ints, gaussian: Gaussian
) -> QuadraticModel | None:
    """Fit a model by weighted least squares."""
    count, n, has_constraints = len(points), len(box.ordered), values.shape[1] > 1
    model = _blank(kind, gaussian)
    z = model.local(points[:, box.ordered])
    by_rank = _HEAVIEST - (_HEAVIEST - 1) * ranking.argsort(kind="stable") / count
    weights = (by_rank / (1 + squares(z) / n))[:, np.newaxis]  # far points would swamp the near
    if has_constraints:  # and so would the huge values of a steep one
        gaps = np.abs(values - middle(values))
        outlying = (gaps / (_OUTLIER * middle(gaps) + TINY)).max(axis=1, keepdims=True)
        weights = weights / np.maximum(1, outlying)
    offsets = values[ranking[0]]
    terms, wanted = model.terms(z, choice_terms(box, points)), values - offsets
    coefficients = _least_squares(terms * weights, wanted * weights)
    if coefficients is None or not np.isfinite(coefficients).all():
        return None
    errors = np.zeros(1)
    if has_constraints:
        misses = (product(terms, coefficients.T) - wanted) * weights
        errors = np.sqrt(squares(misses.T) / squares(weights.T))
        errors = errors + ROUNDING * np.abs(values).max(axis=0)
    coefficients[:, 0] += offsets
    return attrs.evolve(model, coefficients=coefficients, errors=errors)


def _blank(kind: int, gaussian: Gaussian) -> QuadraticModel:
    """Choose a model's coordinates and its terms. It has no coefficients yet."""
    genes, nothing = np.arange(len(gaussian.mean)), np.empty(0)
    mean, sigma, roots = gaussian.mean, gaussian.sigma, (gaussian.root, gaussian.inverse_root)
    if kind == SQUARES:  # of the genes themselves, which is exact where they do not interact
        return QuadraticModel(mean, sigma, np.eye(len(genes)), None, genes, genes, nothing, nothing)
    firsts, seconds = ((genes[:, np.newaxis] <= genes) & (kind == FULL)).nonzero()
    return QuadraticModel(mean, sigma, *roots, firsts, seconds, nothing, nothing)


def _least_squares(terms: Floats, wanted: Floats) -> Floats | None:
    """Solve the normal equations, for each column of `wanted`."""
    size, scales = terms.shape[1], np.abs(terms).max(axis=0) + TINY
    moments = gram(np.concatenate((terms / scales, wanted), axis=1).T)[:, :size]
    coefficients = solved(moments[:size] + _RIDGE * np.eye(size), moments[size:])
    return None if coefficients is None else coefficients / scales
