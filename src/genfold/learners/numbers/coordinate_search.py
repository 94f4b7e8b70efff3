"""A coordinate search changes one gene of the best point at a time, at every scale.

That solves a problem whose genes do not interact, however rugged each is.
"""

import attrs
import numpy as np

from genfold.arrays.types import Floats, Ints
from genfold.learners.numbers.box import Box
from genfold.learners.numbers.variation import stepped
from genfold.sources.source import S

_CALLS, _CALLS_PER_VALUE = 70, 2  # in a round: for each gene, or for each of its few values
_INFEASIBLE_CALLS = 9  # more, for a step that breaks a constraint: there the genes do interact
_JUMP = 1 / 64  # of a range; after a gain by such a step, a round of calls begins afresh
_WIDE, _SHORT = 0.5, 0.35  # the chances of a step across the range, and of a short one
_SHORT_HALVINGS, _ALL_HALVINGS = 6, 50  # the other steps are of any size that a float can show


@attrs.frozen
class CoordinateSearch:
    calls_left: int
    has_gained: bool = False
    has_jumped: bool = False  # whether a long step has gained

    @staticmethod
    def of(box: Box, rounds: int) -> "CoordinateSearch":
        return CoordinateSearch(rounds * int(_calls_by_gene(box).sum()))

    def propose(self, box: Box, best: Floats, count: int, source: S) -> tuple[Floats, S]:
        draws, source = source.uniforms(3 * count)
        (picks, kinds, depths), totals = draws.reshape(3, -1), _calls_by_gene(box).cumsum()
        genes = totals.searchsorted(picks * totals[-1], "right")
        # At a bound most steps are of any size, for a minimum may hide very close to it.
        is_at_bound = (best <= box.low) | (best >= box.high)
        is_any_size = np.where(is_at_bound[genes], kinds < _WIDE + _SHORT, kinds >= _WIDE + _SHORT)
        usual = np.where(kinds < _WIDE, 0, _SHORT_HALVINGS)
        halvings = depths * np.where(is_any_size, _ALL_HALVINGS, usual)
        return stepped(box, np.tile(best, (count, 1)), genes, halvings, source)

    def learn(self, box: Box, gains: Floats, values: Floats, is_record: bool) -> "CoordinateSearch":
        """`gains` has a row for each step that beat the best point, and `values` one for each."""
        calls = len(values) + _INFEASIBLE_CALLS * int((values[:, 1:] > 0).any(axis=1).sum())
        is_jump = bool((np.abs(gains) > _JUMP * box.width).any())
        calls_left = CoordinateSearch.of(box, 1).calls_left if is_jump else self.calls_left - calls
        return CoordinateSearch(
            calls_left, self.has_gained or is_record, self.has_jumped or is_jump
        )


def _calls_by_gene(box: Box) -> Ints:
    axes = box.axes
    values = np.where(axes.step > 0, (axes.high - axes.low) / axes.step + 1, np.inf)
    calls = np.minimum(_CALLS, _CALLS_PER_VALUE * values).astype(np.int64)
    return np.where(axes.low < axes.high, calls, 0)
