"""A quadratic model of the latest scores, after Hansen's lq-CMA-ES. Each rule gets one as well."""

import attrs
import numpy as np

from genfold.core.arrays import Floats, Ints
from genfold.learners.algebra import TINY, product, solved, squares, times
from genfold.learners.box import Sealed
from genfold.learners.cma import Gaussian
from genfold.learners.programs import constrained_minimum

_SQUARES, _FULL = 2, 3  # the second and the third kind of model
_MOST_TERMS = 140  # a fit takes time as the cube of this
_POINTS_PER_TERM = 1.1  # at the least
_ROUNDING = 1e-15
_RIDGE = 1e-11
_ROUNDS = (True,) * 3 + (False,) * 4  # whether each lowers the score
_HEAVIEST = 20  # the weight of the best point; the worst has 1


def term_counts(n: int, extras: int) -> list[int]:
    """Count the terms of a linear model, of one with squares, and of a full one, if affordable."""
    counts = 1 + n, 1 + 2 * n, (n + 1) * (n + 2) // 2
    return [count + extras for count in counts if count + extras <= _MOST_TERMS]


def has_full_model(n: int) -> bool:
    return len(term_counts(n, 0)) == _FULL


@attrs.frozen
class Quadratic(Sealed):
    """Values as a function of z, a point in the search's own coordinates."""

    centre: Floats
    sigma: Floats
    root: Floats  # point = centre + sigma * (root z)
    inverse_root: Floats
    firsts: Ints  # the pairs of coordinates whose products are terms
    seconds: Ints
    coefficients: Floats  # a row for the score, and one for each rule
    errors: Floats  # how far each row misses the nearest points

    def local(self, points: Floats) -> Floats:
        return product((points - self.centre) / self.sigma, self.inverse_root.T)

    def terms(self, z: Floats, extras: Floats) -> Floats:
        pairs = z[:, self.firsts] * z[:, self.seconds]
        return np.concatenate((np.ones((len(z), 1)), z, pairs, extras), axis=1)

    def predict(self, points: Floats, extras: Floats) -> Floats:
        return product(self.terms(self.local(points), extras), self.coefficients.T)

    def minimum(
        self, start: Floats, extras: Floats, low: Floats, high: Floats, radius: float
    ) -> Floats:
        """Find the model's least score near a point, within the bounds and the modelled rules."""
        n, rows = len(start), len(self.coefficients)
        hessians = np.zeros((rows, n, n))
        hessians[:, self.firsts, self.seconds] = self.coefficients[
            :, 1 + n : 1 + n + len(self.firsts)
        ]
        hessians = hessians + hessians.transpose(0, 2, 1)
        z, multipliers = self.local(start[np.newaxis])[0], np.eye(rows)[0]
        walls = np.concatenate((self.root, -self.root))
        room = np.concatenate((high - self.centre, self.centre - low)) / np.tile(self.sigma, 2)
        # Sequential quadratic programming. A step along a curved rule leaves it, so the last
        # rounds only step back.
        for lowers in (True,) if rows == 1 else _ROUNDS:
            values = times(self.coefficients, self.terms(z[np.newaxis], extras[np.newaxis])[0])
            slopes = self.coefficients[:, 1 : 1 + n] + times(hessians, z)
            spare = -values[1:] - self.errors[1:]  # with a margin, so that the true rules hold too
            if not lowers and spare.min() > -self.errors[1:].min() / 2:
                break
            lengths = np.sqrt(squares(np.stack((times(slopes.T, multipliers), slopes[0]))))
            step, duals = constrained_minimum(
                times(hessians.T, multipliers) if lowers else np.eye(n),
                slopes[0] * lowers,
                np.concatenate((slopes[1:], walls)),
                np.concatenate((spare, room - times(walls, z))),
                radius,
                steepness=lengths[0] + _ROUNDING * lengths[1] + TINY if lowers else 0,
            )
            z, multipliers = z + step, np.concatenate(([1.0], duals[: rows - 1]))
        return self.centre + self.sigma * times(self.root, z)


def fitted(
    points: Floats, extras: Floats, values: Floats, ranking: Ints, gaussian: Gaussian
) -> Quadratic | None:
    """Fit the richest model that the points allow, by weighted least squares."""
    count, n = points.shape
    kinds = sum(count >= terms * _POINTS_PER_TERM for terms in term_counts(n, extras.shape[1]))
    if not kinds:
        return None
    diagonal, eye = np.arange(n if kinds == _SQUARES else 0), np.eye(n)
    firsts, seconds = np.triu_indices(n) if kinds == _FULL else (diagonal, diagonal)
    roots = (gaussian.root, gaussian.inverse_root) if kinds != _SQUARES else (eye, eye)
    model = Quadratic(gaussian.mean, gaussian.sigma, *roots, firsts, seconds, values[:0], values[0])
    z = model.local(points)
    weights = np.empty(count)
    weights[ranking] = _HEAVIEST - (_HEAVIEST - 1) * np.arange(count) / count
    weights = weights / (1 + squares(z) / n)  # far points would swamp the near ones
    offsets = values[ranking[0]]
    terms, wanted = (
        model.terms(z, extras) * weights[:, np.newaxis],
        (values - offsets) * weights[:, np.newaxis],
    )
    sizes = np.abs(terms).max(axis=0) + TINY
    terms = terms / sizes
    moments = product(np.concatenate((terms, wanted), axis=1).T, terms)
    size = len(sizes)
    coefficients = solved(moments[:size] + _RIDGE * np.eye(size), moments[size:])
    if coefficients is None or not np.isfinite(coefficients).all():
        return None
    errors = values[0]
    if values.shape[1] > 1:
        misses = product(coefficients, terms.T) - wanted.T
        errors = np.sqrt(squares(misses) / squares(weights)) + _ROUNDING * np.abs(values).max(
            axis=0
        )
    coefficients = coefficients / sizes
    coefficients[:, 0] += offsets
    return attrs.evolve(model, coefficients=coefficients, errors=errors)
