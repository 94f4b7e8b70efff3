"""The edge cases of the roulette wheel, which the paper never meets."""

from collections.abc import Sequence

import numpy as np

from genfold.arrays.portable import quietly
from genfold.arrays.types import Floats
from genfold.checks.errors import BadValueError, brief
from genfold.records.scored import as_floats
from genfold.sources.seeded import Seeded
from genfold.sources.source import RandomSource

TINY, LARGE = 1e-140, 1e140  # between these, no sum or quotient can leave the floats

_FLOAT = np.dtype(np.float64)
_HUGE = 1e290  # below this, neither a shift nor a total can overflow
_FEW_SLOTS = 256  # here rounding decides a pick by 53 random bits once in 10**11 generations
_ROUNDING = 2.0**-50  # more than each slot's share of the wheel can be out by


def numbers(values: Sequence[float] | Floats) -> Floats:
    array = values if type(values) is np.ndarray and values.dtype is _FLOAT else as_floats(values)
    if array.ndim == 1 and array.size:
        return array
    raise BadValueError(f"a wheel needs a list of one number or more, not {brief(values)}")


def are_between(values: Floats, least: float, most: float) -> bool:
    """Tell whether all values are within the limits. NaN is not."""
    return least <= values.item(values.argmin()) and values.item(values.argmax()) <= most


@quietly
def fitness_beyond_the_paper(scores: Floats, maximize: bool) -> Floats:
    """Weigh any scores. Negative ones are shifted so that the lowest is 0, and NaN gets no weight.

    When maximising, the shifted score is the weight.
    """
    lowest = scores.item(scores.argmin())  # NaN, if there is one
    highest = scores.item(scores.argmax()) if maximize else lowest
    if not -_HUGE < lowest <= highest < _HUGE:
        return _fitness_of_extremes(scores, maximize)
    shifted = scores - min(lowest, 0)
    if not maximize:
        return 1 / (1 + shifted)
    return shifted if highest > min(lowest, 0) else np.ones(len(scores))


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
        if maximize:
            weights[finite] = fitness_beyond_the_paper(shifted, maximize)
        else:
            weights[finite] = scale / (scale + shifted)
    return weights


@quietly
def probabilities_of_extremes(weights: Floats) -> Floats:
    """Share out weights that include 0, or very small or large ones. With none, all are equal."""
    total = np.add.accumulate(weights).item(-1)
    if not (weights.min() >= 0 and total < np.inf):
        raise BadValueError(f"weights must be at least 0 and finite, not {brief(weights.tolist())}")
    return weights / total if total else np.full(len(weights), 1 / len(weights))


def ending_at_one(running_total: Floats, shares: Sequence[float] | Floats) -> Floats:
    """Scale a running total so that no spin can pass its end, whatever the shares add up to."""
    total = running_total.item(-1)
    if total == 1:
        return running_total
    if TINY <= running_total.item(0) <= total <= LARGE:
        return running_total / total
    with np.errstate(all="ignore"):
        if not 0 < total < np.inf:
            running_total = np.add.accumulate(probabilities_of_extremes(numbers(shares)))
        return running_total / running_total.item(-1)


def is_too_close_to_call(wheel: Floats, spins: Floats, source: RandomSource) -> bool:
    """Tell whether a spin is so near the edge of a slot that rounding could decide the pick.

    A book's draws can be: 0.3, say, on a wheel of ten equal slots.
    """
    if type(source) is Seeded and len(wheel) <= _FEW_SLOTS:
        return False
    doubt = _ROUNDING * len(wheel)
    marks = np.concatenate((wheel, spins))
    marks.sort()
    gaps = marks[1:] - marks[:-1]
    return gaps.item(gaps.argmin()) <= doubt  # a slot that narrow counts too, which does no harm
