"""When the walker accepts a worse child: simulated annealing (Kirkpatrick, Gelatt and Vecchi).

It cannot know how long the run will be, so it cools again and again, each time for twice as long.
"""

import math

import attrs
import numpy as np

from genfold.arrays.frozen import ReadOnlyArrays, frozen
from genfold.arrays.portable import log
from genfold.arrays.types import Floats

_FIRST_COOLING = 625  # calls
_HEAT, _LAST_HEAT = 0.13, 0.02  # of the usual rise, as a cooling begins and as it ends
_QUENCH = 400  # calls with no heat end each cooling, to settle the finest differences
_STUCK_HEAT, _MOST_DOUBLINGS = 0.003, 9  # it doubles again and again while the walker cannot move
_NEIGHBOURS_PER_CALL = 32  # with the model, so few calls show that no neighbour is better
_LEAST_PATIENCE = 16  # calls, for each doubling
_RISES = 100  # the usual rise is the one that a third of so many stay below
_RISES_AT_ONCE = 6  # or one wide generation of a violent move would melt what the walker has built
_MINUS_LOGS = frozen(-log((np.arange(1024) + 0.5) / 1024))  # a table, since our logarithm is slow


@attrs.frozen
class Annealing(ReadOnlyArrays):
    neighbours: int  # about so many children are one move away
    rises: Floats  # by how much the latest children that were picked blindly were worse
    calls: int = 0
    stuck: int = 0  # calls since the walker last moved

    @property
    def is_early(self) -> bool:
        """In the first cooling, gains are so easy to find that nothing else is worth a call."""
        return self.calls < _FIRST_COOLING

    def thresholds(self, draws: Floats) -> Floats:
        """Give the rise that each uniform draw accepts.

        This is Metropolis's rule, draw < exp(-rise / temperature), solved for the rise.
        """
        return self._temperature() * _MINUS_LOGS[(draws * len(_MINUS_LOGS)).astype(np.int64)]

    def with_rises(self, effects: Floats) -> "Annealing":
        rises = effects[(effects > 0) & (effects < np.inf)][:_RISES_AT_ONCE]
        return attrs.evolve(self, rises=np.concatenate((self.rises, rises))[-_RISES:])

    def after(self, calls: int, has_moved: bool) -> "Annealing":
        stuck = 0 if has_moved else self.stuck + calls
        return Annealing(self.neighbours, self.rises, self.calls + calls, stuck)

    def _temperature(self) -> float:
        usual_rise: float = np.sort(self.rises).item(len(self.rises) // 3) if len(self.rises) else 0
        return usual_rise * (self._cooling() + self._warming())

    def _cooling(self) -> float:
        """Fall as the calls double. Stay cool while they are too few to mend much damage."""
        end = _FIRST_COOLING << (self.calls // _FIRST_COOLING).bit_length()
        if self.is_early or end - self.calls <= _QUENCH:
            return 0.0
        left = min(1, 2 * (1 - self.calls / end))
        return (_LAST_HEAT + _HEAT * left * left) * math.sqrt(min(1, end / max(1, self.neighbours)))

    def _warming(self) -> float:
        doublings = self.stuck // max(_LEAST_PATIENCE, self.neighbours // _NEIGHBOURS_PER_CALL)
        return math.ldexp(_STUCK_HEAT, min(doublings, _MOST_DOUBLINGS)) if doublings else 0.0
