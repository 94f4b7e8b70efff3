"""The front of a run with several goals: the best trade-offs that it has found."""

from typing import Generic

import attrs
import numpy as np

from genfold.arrays.portable import quietly
from genfold.arrays.types import Floats, Ints, Mask
from genfold.records.joining import emptied, joined
from genfold.records.pareto import thinned
from genfold.records.population import G
from genfold.records.ranking import undominated
from genfold.records.scored import Scored, goal_losses

_MOST_MEMBERS = 200  # or the population's size, if that is more
_NOTICEABLE = 1e-4  # of a goal's range; on a continuous front, smaller gains never end


@attrs.frozen
class Front(Generic[G]):
    """The feasible chromosomes that none dominates, in order of the first goal."""

    members: Scored[G]
    generation: int  # when it last made progress

    @staticmethod
    def of(results: Scored[G], generation: int, size: int) -> "Front[G]":
        return Front(_spread(results, undominated(results), size), generation)

    def including(self, results: Scored[G], generation: int, size: int) -> "Front[G]":
        """Give the front that also knows these results. `size` is the population's."""
        pool = joined(self.members, results)
        rows = undominated(pool)
        if not (rows >= len(self.members.scores)).any():
            return self
        members = _spread(pool, rows, size)
        return Front(
            members, generation if _is_progress(self.members, members) else self.generation
        )


def _spread(pool: Scored[G], rows: Ints, size: int) -> Scored[G]:
    """Take these rows, or if they are too many an even spread of them."""
    if not len(rows):
        return emptied(pool)
    return pool.take(rows[thinned(goal_losses(pool)[rows], max(_MOST_MEMBERS, size))])


@quietly
def _is_progress(old: Scored[G], new: Scored[G]) -> bool:
    """Tell whether a front has grown, reached further, or come noticeably ahead of a member."""
    if len(new.scores) != len(old.scores):
        return True
    before, after = goal_losses(old), goal_losses(new)
    margin = _NOTICEABLE * np.nan_to_num(np.ptp(after, axis=0), posinf=0)
    if (after.min(axis=0) < before.min(axis=0) - margin).any():
        return True
    gone, come = _missing_from(after, before), _missing_from(before, after)
    return bool((come[:, np.newaxis] <= gone - margin).all(axis=2).any())


def _missing_from(others: Floats, points: Floats) -> Floats:
    """Give the points that are not among the others, as far as the first and last goals tell."""
    is_there = _are_among(points[:, 0], others[:, 0]) & _are_among(points[:, -1], others[:, -1])
    return points[~is_there]


def _are_among(numbers: Floats, others: Floats) -> Mask:
    rising = np.sort(others)  # `np.isin` takes five times as long
    return np.asarray(rising.take(rising.searchsorted(numbers), mode="clip") == numbers)
