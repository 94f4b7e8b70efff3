"""Find the point that a quadratic model believes to be the best."""

import math

import numpy as np

from genfold.arrays.algebra import TINY, squares, times
from genfold.arrays.types import Floats
from genfold.learners.numbers.box import Box
from genfold.learners.numbers.quadratic_model import ROUNDING, QuadraticModel, choice_terms
from genfold.learners.numbers.quadratic_program import constrained_minimum

_RADIUS = 8  # how far to look, in lengths of a usual sample
_STEPS_DOWN, _STEPS_BACK = 3, 4  # where there are constraints; without them, one step is exact


def modelled_minimum(box: Box, model: QuadraticModel, start: Floats) -> Floats:
    """Give the model's best point near `start`, with the same choices."""
    point, genes = start.copy(), box.ordered
    low, high = box.ends[0][genes], box.ends[1][genes]
    choices = choice_terms(box, point[np.newaxis])
    radius = _RADIUS * math.sqrt(len(genes))
    point[genes] = _minimum(model, point[genes], choices, _walls(box, model, low, high), radius)
    is_stepped = box.axes.step[genes] > 0
    if is_stepped.any() and not is_stepped.all():  # round those, and then fit the rest to them
        rounded = box.snapped(box.completed(point))[genes]
        low, high = np.where(is_stepped, rounded, low), np.where(is_stepped, rounded, high)
        point[genes] = _minimum(model, rounded, choices, _walls(box, model, low, high), radius)
    return box.completed(point) if np.isfinite(point).all() else start


def _walls(box: Box, model: QuadraticModel, low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """Give the bounds as limits on z: a row for each, and the room that it leaves."""
    walls = [model.root, -model.root]
    room = [(high - model.centre) / model.sigma, (model.centre - low) / model.sigma]
    for shares in box.mixtures:  # the last share has bounds too, and is what the others leave
        is_share = np.isin(box.ordered, shares)
        fixed = math.fsum(box.low[np.setdiff1d(shares[:-1], box.ordered)])
        last = 1 - fixed - math.fsum(model.centre[is_share])
        rise = times(model.root.T, model.sigma * is_share)  # of the others' total, along z
        walls.append(np.stack((rise, -rise)))
        room.append(np.array([last - box.low[shares[-1]], box.high[shares[-1]] - last]))
    return np.concatenate(walls), np.concatenate(room)


def _minimum(
    model: QuadraticModel,
    start: Floats,
    choices: Floats,
    bounds: tuple[Floats, Floats],
    radius: float,
) -> Floats:
    """Sequential quadratic programming, within the bounds and the modelled constraints."""
    n, constraints, hessians = len(start), len(model.coefficients) - 1, model.hessians()
    margins = model.errors[1:]  # so that the true constraints hold too
    walls, room = bounds

    def linearised(z: Floats) -> tuple[Floats, Floats, Floats]:
        """Give the slopes of the score and the constraints, and the limits on a step from here."""
        values = times(model.coefficients, model.terms(z[np.newaxis], choices)[0])
        slopes = model.coefficients[:, 1 : 1 + n] + times(hessians, z)
        limits = np.concatenate((-values[1:] - margins, room - times(walls, z)))
        return slopes, np.concatenate((slopes[1:], walls)), limits

    z, multipliers = model.local(start[np.newaxis])[0], np.eye(1 + constraints)[0]
    for _ in range(_STEPS_DOWN if constraints else 1):
        slopes, normals, limits = linearised(z)
        gradients = np.stack((times(slopes.T, multipliers), slopes[0]))
        along_constraints, in_all = np.sqrt(squares(gradients))
        steepness = along_constraints + ROUNDING * in_all + TINY
        hessian = times(hessians.T, multipliers)
        step, duals = constrained_minimum(hessian, slopes[0], normals, limits, radius, steepness)
        z, multipliers = z + step, np.concatenate(([1.0], duals[:constraints]))
    for _ in range(_STEPS_BACK if constraints else 0):  # a step along a curved constraint leaves it
        _, normals, limits = linearised(z)
        if limits[:constraints].min() > -margins.min() / 2:
            break
        z = z + constrained_minimum(np.eye(n), np.zeros(n), normals, limits, radius, 0)[0]
    return model.centre + model.sigma * times(model.root, z)
