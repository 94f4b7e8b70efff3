"""Predict, from its traits, by how much a child is worse than its parent: its *effect*."""

import attrs
import numpy as np

from genfold.arrays.algebra import TINY
from genfold.arrays.portable import row_totals
from genfold.arrays.types import Floats, Ints
from genfold.learners.discrete.kalman import Beliefs, Filters, expert_count
from genfold.learners.discrete.stacking import Stack
from genfold.learners.discrete.traits import Traits

_LEAST_SLOTS, _SLOTS_PER_NEIGHBOUR, _MOST_SLOTS = 2**10, 64, 2**15  # traits may share a slot
_HOPE = 1.25  # standard errors that are counted in a child's favour
_SCALE_MEMORY = 40  # generations
_MOST_EFFECT = 30  # times the usual one; a failure counts as so much


@attrs.frozen
class Model:
    filters: Filters
    stacks: tuple[Stack, ...]  # one for each move
    scale: float = 0.0  # the usual size of an effect
    uses: int = 0

    @staticmethod
    def blank(neighbours: int, moves: int, example: Traits) -> "Model":
        slots = min(_MOST_SLOTS, _LEAST_SLOTS + _SLOTS_PER_NEIGHBOUR * neighbours)
        return Model(Filters.with_slots(slots), (Stack.of_experts(expert_count(example)),) * moves)

    def beliefs(self, move: int, traits: Traits) -> Beliefs:
        return self.filters.beliefs(traits, move)

    def ranking(self, move: int, beliefs: Beliefs) -> Ints:
        """Rank children by their most hopeful effect, so that untried traits get their turn."""
        forecasts, errors = self.stacks[move].blend(beliefs.forecasts, beliefs.doubts)
        return (forecasts - _HOPE * errors).argsort(kind="stable")

    def updated(self, move: int, beliefs: Beliefs, effects: Floats) -> "Model":
        uses, scale = self.uses + 1, self.scale
        if len(sizes := np.abs(effects[np.isfinite(effects)])):
            size = row_totals(sizes / len(sizes)).item()
            scale += (size - scale) / min(uses, _SCALE_MEMORY)
        targets = _squashed(effects / (scale + TINY))
        stack = self.stacks[move].updated(beliefs.forecasts, beliefs.doubts, targets)
        stacks = (*self.stacks[:move], stack, *self.stacks[move + 1 :])
        return Model(self.filters.updated(beliefs, targets), stacks, scale, uses)

    def a_step_later(self) -> "Model":
        return Model(self.filters.a_step_later(), self.stacks, self.scale, self.uses)


def _squashed(effects: Floats) -> Floats:
    """Pull in the large effects, so that one disaster does not drown all else that was learnt."""
    effects = np.minimum(np.maximum(effects, -_MOST_EFFECT), _MOST_EFFECT)
    return effects / np.sqrt(1 + np.abs(effects) / 2)
