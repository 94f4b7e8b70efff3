"""Learn what each trait adds to a score, by Kalman filters that treat the traits as independent.

What a trait is worth depends on the rest of the chromosome, so it drifts as the walker moves. We do
not know how fast, so each view has one filter that forgets slowly and one that forgets quickly.
Each of these filters is an *expert*.
"""

from itertools import accumulate, pairwise
from typing import NamedTuple

import attrs
import numpy as np

from genfold.arrays.frozen import frozen
from genfold.arrays.hashing import paired, slots_of
from genfold.arrays.types import Floats, Ints
from genfold.learners.discrete.table import Table
from genfold.learners.discrete.traits import Traits

# The variance that one step of the walker adds to a trait. An untried trait has the most, 1.
_DRIFTS = frozen(np.array([[0.003], [0.1]]))
_NOISE = 0.5  # the variance of what no trait explains


class Beliefs(NamedTuple):
    """What the filters hold of some children. The axes are trait or view, drift, and child."""

    view_sizes: tuple[int, ...]
    # For each trait:
    slots: Ints
    signs: Ints
    means: Floats
    variances: Floats
    # Their totals, for each view:
    forecasts: Floats
    doubts: Floats

    def of_children(self, columns: Ints) -> "Beliefs":
        slots, signs = (array.take(columns, -1) for array in (self.slots, self.signs))
        floats = self.means, self.variances, self.forecasts, self.doubts
        return Beliefs(self.view_sizes, slots, signs, *(it.take(columns, -1) for it in floats))


@attrs.frozen
class Filters:
    table: Table  # for each trait and drift: its mean, and the step by which it will be forgotten
    steps: int = 0

    @staticmethod
    def with_slots(count: int) -> "Filters":
        return Filters(Table.of_zeros(count, 2 * len(_DRIFTS)))

    def beliefs(self, traits: Traits, move: int) -> Beliefs:
        views = (*traits.of_chromosome, traits.of_move)
        sizes = tuple(len(view.keys) for view in views)
        # All moves share what is known of the chromosome, and each has its own view of itself.
        labels = np.array([*range(1 - len(views), 0), move]).repeat(sizes)[:, np.newaxis]
        keys = paired(np.concatenate([view.keys for view in views]), labels)
        slots = slots_of(keys, len(self.table))
        signs = np.concatenate([view.signs for view in views])[:, np.newaxis]

        rows = self.table.rows_at(slots).transpose(0, 2, 1).astype(np.float64, order="C")
        means, forgotten_by = rows[:, : len(_DRIFTS)], rows[:, len(_DRIFTS) :]
        variances = (1 - np.maximum(forgotten_by - self.steps, 0) * _DRIFTS) * (signs != 0)
        forecasts, doubts = _by_view(signs * means, sizes), _by_view(variances, sizes)
        return Beliefs(sizes, slots, signs, means, variances, forecasts, doubts)

    def updated(self, beliefs: Beliefs, effects: Floats) -> "Filters":
        """Share each forecast's error among its traits. The least certain get the most."""
        errors = (effects - beliefs.forecasts).repeat(beliefs.view_sizes, axis=0)
        gains = beliefs.variances / (beliefs.doubts + _NOISE).repeat(beliefs.view_sizes, axis=0)
        means = beliefs.means + gains * beliefs.signs * errors
        variances = beliefs.variances * (1 - gains)
        forgotten_by = self.steps + (1 - variances) / _DRIFTS

        rows = np.concatenate((means, forgotten_by), axis=1).transpose(0, 2, 1)
        is_seen = beliefs.signs[:, 0] != 0
        return Filters(self.table.with_rows(beliefs.slots[is_seen], rows[is_seen]), self.steps)

    def a_step_later(self) -> "Filters":
        return Filters(self.table, self.steps + 1)


def expert_count(traits: Traits) -> int:
    return len(_DRIFTS) * (len(traits.of_chromosome) + 1)


def _by_view(terms: Floats, sizes: tuple[int, ...]) -> Floats:
    bounds = pairwise(accumulate(sizes, initial=0))
    return np.array([np.add.reduce(terms[first:last]) for first, last in bounds])  # adds in turn
