"""From scores to shares of a roulette wheel. Nothing here is random."""

from collections.abc import Sequence

import numpy as np

from genfold.core.arrays import Floats
from genfold.core.errors import BadValueError, brief

_ONE: Floats = np.array(1.0)  # NumPy would convert a plain 1.0 anew in every call
_HUGE = 1e290  # below this, neither a shift nor a total can overflow


def fitness(scores: Sequence[float] | Floats, *, maximize: bool = False) -> Floats:
    """Turn scores into weights: 1 / (1 + score), or the score itself when maximising.

    Negative scores are first shifted so that the lowest is 0. NaN gets no weight.

    >>> fitness([0, 1, 3]).tolist()
    [1.0, 0.5, 0.25]
    """
    scores = _numbers(scores)
    lowest = scores.item(scores.argmin())  # NaN, if there is one
    highest = scores.item(scores.argmax()) if maximize else lowest
    if not -_HUGE < lowest <= highest < _HUGE:
        return _fitness_of_extremes(scores, maximize)
    shifted = scores - lowest if lowest < 0 else scores
    if not maximize:
        return np.reciprocal(shifted + _ONE)  # the paper's 1 / (1 + objective)
    has_weight = highest > min(lowest, 0)
    return shifted.copy() if has_weight else np.ones(len(scores))


def probabilities(weights: Sequence[float] | Floats) -> Floats:
    """Give each weight's share of the total. With no weight at all, the shares are equal.

    >>> probabilities([2, 1, 1]).tolist()
    [0.5, 0.25, 0.25]
    """
    weights = _numbers(weights)
    with np.errstate(over="ignore"):
        total = np.add.accumulate(weights).item(-1)  # unlike `sum`, it adds in one order everywhere
    if not (weights.min() >= 0 and total < np.inf):
        raise BadValueError(f"weights must be at least 0 and finite, not {brief(weights.tolist())}")
    return weights / total if total else np.full(len(weights), 1 / len(weights))


def cumulative(shares: Sequence[float] | Floats) -> Floats:
    """Give the running total of probabilities or weights, scaled to end at exactly 1.

    >>> cumulative([0.5, 0.25, 0.25]).tolist()
    [0.5, 0.75, 1.0]
    """
    running = np.add.accumulate(_numbers(shares))
    total = running[-1, ...]  # as an array, like `_ONE`
    return running / total if 0 < total.item() < np.inf else cumulative(probabilities(shares))


def _fitness_of_extremes(scores: Floats, maximize: bool) -> Floats:
    """Weigh scores that include NaN, infinity, or numbers near the end of the floats."""
    perfect = scores == (np.inf if maximize else -np.inf)
    finite = np.isfinite(scores)
    weights = np.zeros(len(scores))
    if perfect.any():
        weights[perfect] = 1
    elif not finite.any():
        weights[np.isinf(scores) | np.isnan(scores).all()] = 1
    else:
        # Dividing by a power of two changes no ratio, and so no share of the wheel.
        scale = 2.0**-64 if np.abs(scores[finite]).max() >= _HUGE else 1.0
        scaled = scores[finite] * scale
        shifted = scaled - min(scaled.min(), 0)
        weights[finite] = fitness(shifted, maximize=True) if maximize else scale / (scale + shifted)
    return weights


def _numbers(values: Sequence[float] | Floats) -> Floats:
    array = np.asarray(values, _ONE.dtype)
    if array.ndim != 1 or not len(array):
        raise BadValueError(f"a wheel needs a list of one number or more, not {brief(values)}")
    return array
