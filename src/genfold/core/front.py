"""The front of a run with several goals: the best trade-offs that it has found."""

import numpy as np

from genfold.core.arrays import Floats, quietly
from genfold.core.better import goal_losses, undominated
from genfold.core.pareto import thinned
from genfold.core.population import G
from genfold.core.scored import Scored, joined

MOST_ON_FRONT = 200  # or the population's size, if that is more
_NOTICEABLE = 1e-4  # of a goal's range; on a continuous front, smaller gains never end


def advanced(front: Scored[G] | None, scored: Scored[G], size: int) -> Scored[G]:
    """Give the front that also knows these chromosomes."""
    pool = scored if front is None else joined(front, scored)
    rows = undominated(pool)
    if front is not None and not (rows >= len(front.scores)).any():
        return front
    return pool.take(rows[thinned(goal_losses(pool)[rows], max(MOST_ON_FRONT, size))])


@quietly
def is_progress(old: Scored[G], new: Scored[G]) -> bool:
    """Tell whether a front has grown, reached further, or come noticeably ahead of a member."""
    if len(new.scores) != len(old.scores) or old is new:
        return old is not new
    before, after = goal_losses(old), goal_losses(new)
    margin = _NOTICEABLE * np.nan_to_num(np.ptp(after, axis=0), posinf=0)
    if (after.min(axis=0) < before.min(axis=0) - margin).any():
        return True
    gone, come = _missing_from(after, before), _missing_from(before, after)
    return any((point <= gone - margin).all(axis=1).any() for point in come)


def _missing_from(others: Floats, points: Floats) -> Floats:
    """Give the points that are not among the others, as far as the first and last goals tell."""
    is_there = np.isin(points[:, 0], others[:, 0]) & np.isin(points[:, -1], others[:, -1])
    return points[~is_there]
