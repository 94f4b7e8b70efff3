"""Whether a front still gains. Whenever the calls have doubled, it is held against its old self."""

import attrs
import numpy as np

from genfold.arrays.algebra import TINY
from genfold.arrays.frozen import ReadOnlyArrays
from genfold.arrays.portable import mean
from genfold.arrays.types import Floats

_FIRST_LOOK = 1_000  # calls
_ADVANCE = 1e-3  # of each goal's range, on average over the members
_REACH, _GROWTH = 0.01, 1.1  # further at an end, and times as many members


@attrs.frozen
class FrontProgress(ReadOnlyArrays):
    earlier: Floats | None = None  # the members' losses at the last look
    next_look: int = _FIRST_LOOK
    has_stalled: bool = False

    def after(self, losses: Floats, calls: int) -> "FrontProgress":
        if calls < self.next_look:
            return self
        has_stalled = self.earlier is not None and not _has_gained(self.earlier, losses)
        return FrontProgress(losses, 2 * calls, has_stalled)


def _has_gained(earlier: Floats, later: Floats) -> bool:
    if not len(earlier) or not len(later) or len(later) > _GROWTH * len(earlier):
        return True
    ranges = later.max(axis=0) - later.min(axis=0) + TINY
    leads = np.nan_to_num((earlier[:, np.newaxis] - later) / ranges, posinf=1, neginf=-1)
    advances = leads.min(axis=2).max(axis=1).clip(0, 1)  # by which each old member is dominated
    reaches = (earlier.min(axis=0) - later.min(axis=0)) / ranges
    return mean(advances) > _ADVANCE or bool((reaches > _REACH).any())
