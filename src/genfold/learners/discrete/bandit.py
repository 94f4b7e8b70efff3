"""Choose among ways of making children by what each has gained lately (probability matching)."""

import attrs
import numpy as np

from genfold.arrays.algebra import TINY
from genfold.arrays.frozen import ReadOnlyArrays
from genfold.arrays.portable import row_totals
from genfold.arrays.types import Floats

_KEPT = 0.997  # of the evidence, in each generation
_LEAST_CHANCE = 0.007
_LEAST_REWARD = 0.01  # of the usual gain, so that the arms draw level while none gains
_USUAL_MEMORY = 60  # generations
_MOST_GAIN = 1e100  # a step away from a failure gains without limit


@attrs.frozen
class Bandit(ReadOnlyArrays):
    """Each way is an *arm*. One that has not been tried looks better than any that has."""

    rewards: Floats
    tries: Floats
    usual_gain: float = 0.0  # gains shrink as a run goes on, so each is held against this
    pulls: int = 0

    @staticmethod
    def of_arms(count: int) -> "Bandit":
        return Bandit(np.full(count, 1.0), np.full(count, 0.001))

    def arm(self, draw: float) -> int:
        rates = self.rewards / self.tries
        merits = rates * rates * rates
        wheel = np.add.accumulate(merits / row_totals(merits) + _LEAST_CHANCE)
        return int(wheel[:-1].searchsorted(draw * wheel[-1]))

    def rewarded(self, arm: int, gain: float) -> "Bandit":
        gain = min(gain, _MOST_GAIN)
        pulls, is_pulled = self.pulls + 1, np.arange(len(self.tries)) == arm
        usual = self.usual_gain + (gain - self.usual_gain) / min(pulls, _USUAL_MEMORY)
        reward = gain / (usual + TINY) + _LEAST_REWARD
        rewards, tries = _KEPT * self.rewards + is_pulled * reward, _KEPT * self.tries + is_pulled
        return Bandit(rewards, tries, usual, pulls)
