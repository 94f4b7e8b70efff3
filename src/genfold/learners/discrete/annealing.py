"""When the walker accepts a worse child: simulated annealing (Kirkpatrick, Gelatt and Vecchi).

There is no budget to plan by, so it cools again and again, each time for twice as long.
"""

import math

import attrs
import numpy as np

from genfold.arrays.frozen import ReadOnlyArrays
from genfold.arrays.portable import exp_of, middle
from genfold.arrays.types import Floats

_FIRST_COOLING = 625  # calls
_HEAT = 0.07  # of the usual rise, as a cooling begins
_STUCK_HEAT, _MOST_DOUBLINGS = 0.002, 9  # it doubles again and again while the walker cannot move
_NEIGHBOURS_PER_CALL = 32  # with the model, so few calls show that no neighbour is better
_LEAST_PATIENCE = 16  # calls, for each doubling
_RISES = 100  # the usual rise is the median of so many
_HOPELESS = 40  # temperatures; a rise of more has no chance that a draw could show


@attrs.frozen
class Annealing(ReadOnlyArrays):
    neighbours: int  # about so many children are one move away
    rises: Floats  # by how much the latest children that were picked blindly were worse
    calls: int = 0
    stuck: int = 0  # calls since the walker last moved

    def accepts(self, effect: float, draw: float) -> bool:
        """Apply Metropolis's rule."""
        if effect <= 0:
            return True
        temperature = self._temperature()
        return effect < _HOPELESS * temperature and draw < exp_of(-effect / temperature)

    def with_rises(self, effects: Floats) -> "Annealing":
        rises = effects[(effects > 0) & (effects < np.inf)]
        return attrs.evolve(self, rises=np.concatenate((self.rises, rises))[-_RISES:])

    def after(self, calls: int, has_moved: bool) -> "Annealing":
        stuck = 0 if has_moved else self.stuck + calls
        return Annealing(self.neighbours, self.rises, self.calls + calls, stuck)

    def _temperature(self) -> float:
        usual_rise = middle(self.rises).item() if len(self.rises) else 0.0
        return usual_rise * (self._cooling() + self._warming())

    def _cooling(self) -> float:
        """Fall to 0 as the calls double. Stay cool while they are too few to mend much damage."""
        end = _FIRST_COOLING << (self.calls // _FIRST_COOLING).bit_length()
        left = min(1, 2 * (1 - self.calls / end))
        return _HEAT * left * left * min(1, end / max(1, self.neighbours))

    def _warming(self) -> float:
        doublings = self.stuck // max(_LEAST_PATIENCE, self.neighbours // _NEIGHBOURS_PER_CALL)
        return math.ldexp(_STUCK_HEAT, min(doublings, _MOST_DOUBLINGS)) if doublings else 0.0
