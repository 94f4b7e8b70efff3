"""Whether independent runs have ended alike, which is the sign that the search is done."""

import math
from typing import TypeAlias

import attrs
import numpy as np

from genfold.arrays.types import Floats
from genfold.records.better import total_violations

Result: TypeAlias = tuple[Floats, Floats]  # a point and its values

_RELATIVE, _OF_THE_SPREAD = 1e-9, 1e-15  # by which two results may differ
_ENOUGH, _ENOUGH_AFTER_DISSENT = 3, 4  # runs


@attrs.frozen
class Agreement:
    usual: float = math.inf  # among the first losses; runs that end no lower are on a plateau
    spread: float = 0.0  # of those losses; near a loss of 0, it says what is small
    count: int = 0  # the runs that have ended at the record

    @staticmethod
    def for_first(values: Floats) -> "Agreement":
        losses = np.sort(values[np.isfinite(values[:, 0]), 0]).tolist()
        if len(losses) < 2:
            return Agreement()
        usual = losses[(len(losses) + 2) // 4]
        return Agreement(math.inf if values.shape[1] > 1 else usual, usual / 2 - losses[0] / 2)

    def is_reached(self, record: Result, runs: int, times: int) -> bool:
        enough = _ENOUGH if runs <= self.count else _ENOUGH_AFTER_DISSENT
        return self.count >= times * enough and record[1].item(0) < self.usual

    def holds(self, one: Result, other: Result) -> bool:
        """Tell whether two results are as good as the same."""
        (point, values), (other_point, other_values) = one, other
        violations = total_violations(np.array([values[1:], other_values[1:]])).tolist()
        if any(violations):
            return math.isclose(*violations, rel_tol=_RELATIVE)
        small = _OF_THE_SPREAD * self.spread
        if math.isclose(values.item(0), other_values.item(0), rel_tol=_RELATIVE, abs_tol=small):
            return True
        return bool((np.abs(point - other_point) <= _RELATIVE * np.abs(point)).all())
