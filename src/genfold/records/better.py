"""What "better" means. `sort_key` says it, and everything that compares chromosomes uses that.

A *loss* is a score turned so that lower is better. A *violation* is by how much a chromosome breaks
the problem's constraints.
"""

from typing import TypeAlias, overload

import numpy as np

from genfold.arrays.portable import quietly, row_totals
from genfold.arrays.types import Floats, Ints, Mask
from genfold.records import pareto

Key: TypeAlias = tuple[bool, float, float]

WORST_KEY: Key = (True, np.inf, np.inf)


@overload
def sort_key(loss: float, violation: float) -> Key: ...
@overload
def sort_key(loss: Floats, violation: Floats) -> tuple[Mask, Floats, Floats]: ...
def sort_key(loss: float | Floats, violation: float | Floats) -> tuple[object, ...]:
    """Give what to sort by, for one chromosome or for an array of them. Lower is better.

    1. Any number is better than NaN.
    2. The smaller violation is better, among NaNs too. So a feasible one beats one that is not.
    3. Then the loss decides.

    >>> sort_key(9.0, 0.0) < sort_key(1.0, 0.5) < sort_key(float("nan"), 0.0)
    True
    """
    is_nan = loss != loss
    if isinstance(loss, np.ndarray):
        return is_nan, violation, np.where(is_nan, 0.0, loss)
    return is_nan, violation, 0.0 if is_nan else loss


def is_no_worse(loss: float, violation: float, other_loss: float, other_violation: float) -> bool:
    if violation == other_violation and loss <= other_loss:  # the usual case needs no keys
        return True
    return sort_key(loss, violation) <= sort_key(other_loss, other_violation)


@quietly
def total_violations(constraints: Floats) -> Floats:
    """Add up each row's numbers above 0. NaN breaks its constraint without measure."""
    return row_totals(np.where(np.isnan(constraints), np.inf, np.maximum(constraints, 0) + 0))


def best_first(values: Floats) -> Ints:
    """List rows from best to worst. Each holds a loss, and then a number for each constraint."""
    if values.shape[1] == 1:
        return values[:, 0].argsort(kind="stable")
    return np.lexsort(sort_key(values[:, 0], total_violations(values[:, 1:]))[::-1])


def in_order_of_goals(losses: Floats, violations: Floats) -> Ints:
    """List rows from best to worst by the first goal. The later goals only break ties."""
    first_goal = np.where(has_nan(losses), np.nan, losses[:, 0])
    return np.lexsort((*sort_key(first_goal, violations), *losses.T)[::-1])


def ranks(losses: Floats, violations: Floats) -> Floats:
    """Count for each row how many are better, or give NaN to the worst of those with no value.

    With several goals the earlier front is better, and then the emptier place on that front, as in
    Deb's NSGA-II.
    """
    is_nan, (loss, *tie_breaks) = has_nan(losses), losses.T
    if losses.shape[1] > 1:
        loss, *tie_breaks = pareto.fronts_and_crowds(losses, (violations == 0) & ~is_nan)
    keys = sort_key(np.where(is_nan, np.nan, loss), violations)
    order, is_new = pareto.sorted_rows(np.column_stack((*keys, *tie_breaks)))
    better_rows = np.empty(len(order))
    better_rows[order] = np.maximum.accumulate(np.arange(len(order)) * is_new)
    return np.where(is_nan & (better_rows == better_rows.max(initial=0)), np.nan, better_rows)


def has_nan(losses: Floats) -> Mask:
    return np.asarray(np.isnan(losses).any(axis=1))
