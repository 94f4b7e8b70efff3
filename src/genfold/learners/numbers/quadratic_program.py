"""The least of a quadratic function under linear limits: a quadratic program."""

import math

import numpy as np

from genfold.arrays.algebra import TINY, product, solved, squares, times
from genfold.arrays.types import Floats

_SLACK = 1e-10  # makes the dual solvable even where the limits contradict each other
_DAMPINGS = 12  # tries, each with four times the curvature


def constrained_minimum(
    hessian: Floats, slope: Floats, normals: Floats, limits: Floats, radius: float, steepness: float
) -> tuple[Floats, Floats]:
    """Give a short step x with normals x <= limits that lowers the function, and its multipliers.

    As in Levenberg and Marquardt's method, curvature is added until the step is short enough.
    `steepness`, the slope along the limits that hold the step back, says how much to begin with.
    """
    n, lengths = len(slope), np.sqrt(squares(normals)) + TINY
    normals, limits = normals / lengths[:, np.newaxis], limits / lengths
    (near,) = (limits < 2 * radius).nonzero()
    normals, limits, multipliers = normals[near], limits[near], np.zeros(len(lengths))
    step = np.zeros(n)
    damping = 0.0 if hessian.diagonal().min() > 0 else steepness / radius / 4
    for _ in range(_DAMPINGS):
        moves = solved(hessian + damping * np.eye(n), np.concatenate((-slope[np.newaxis], normals)))
        if moves is not None:
            step, slacks = moves[0], limits - times(normals, moves[0])
            if (slacks < 0).any():
                duals = _complementary(product(normals, moves[1:].T), slacks)
                step, multipliers[near] = step - times(moves[1:].T, duals), duals
            if squares(step) <= radius * radius or damping >= 4 * steepness / radius:
                break
        damping = max(4 * damping, steepness / radius / 16, -2 * hessian.diagonal().min())
    return step * min(1, 2 * radius / math.sqrt(squares(step) + TINY)), multipliers / lengths


def _complementary(matrix: Floats, slacks: Floats) -> Floats:
    """Find duals >= 0 with matrix duals + slacks >= 0, one of each pair 0, by principal pivots."""
    size = len(slacks)
    table = np.column_stack((matrix + _SLACK * np.diag(matrix.diagonal()), slacks))
    is_active = np.zeros(size, np.bool_)
    for _ in range(4 * size):
        values = table[:, -1]
        wrong = (values < 0) & is_active
        pivot = int(np.where(wrong, values, 0).argmin() if wrong.any() else values.argmin())
        if not (values[pivot] < 0 and table[pivot, pivot] > 0):
            break
        column, row = table[:, pivot] / table[pivot, pivot], table[pivot].copy()
        table -= column[:, np.newaxis] * row
        table[:, pivot], table[pivot] = column, -row / row[pivot]
        table[pivot, pivot] = 1 / row[pivot]
        is_active[pivot] = not is_active[pivot]
    return np.where(is_active, np.maximum(table[:, -1], 0), 0)
