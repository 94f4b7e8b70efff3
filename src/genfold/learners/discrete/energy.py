"""Turn a result into the one number that the walker lowers: its *energy*.

It is a weighted sum of the goals, and a penalty for broken constraints. The penalty grows while the
walker breaks one and shrinks while it does not, so the walker keeps close to their edge (Glover's
strategic oscillation).
"""

import attrs
import numpy as np

from genfold.arrays.algebra import times
from genfold.arrays.frozen import ReadOnlyArrays
from genfold.arrays.types import Floats
from genfold.records.population import G
from genfold.records.scored import Scored, details_of, goal_losses, losses, violations_of

_PENALTY_STEP = 1.1
_PENALTY_LIMITS = 0.01, 10_000.0


def values_of(scored: Scored[G]) -> Floats:
    """Give a row for each chromosome: its loss in each goal, and then its total violation."""
    if details_of(scored) is None:
        return np.array([losses(scored), np.zeros(len(scored))]).T
    return np.column_stack((goal_losses(scored), violations_of(scored)))


@attrs.frozen
class Energy(ReadOnlyArrays):
    units: Floats  # the first spread that each value showed, or 0 until it shows one
    weights: Floats  # the last is the penalty

    @staticmethod
    def of_goals(count: int) -> "Energy":
        return Energy(np.zeros(count + 1), np.append(np.full(count, 1 / count), 1))

    def effects(self, walker: Floats, children: Floats) -> Floats:
        """Give by how much each child has more energy than the walker. A failure has infinite."""
        values = np.concatenate((walker[np.newaxis], children))
        energies = times(values / np.where(self.units, self.units, 1), self.weights)
        energies = np.where(np.isnan(energies), np.inf, energies)
        return np.where(energies == energies[0], 0, energies - energies[0])[1:]

    def measuring(self, values: Floats) -> "Energy":
        """Let these values set the units that are still open, so that the user's do not matter."""
        if self.units[:-1].all() and (self.units[-1] or not values[:, -1].any()):
            return self
        finite = values[np.isfinite(values).all(axis=1)]
        if not len(finite):
            return self
        spreads = finite.max(axis=0) / 2 - finite.min(axis=0) / 2  # halved, not to overflow
        return Energy(np.where(self.units, self.units, spreads), self.weights)

    def with_penalty_for(self, walker: Floats, children: Floats) -> "Energy":
        if not (walker[-1] or children[:, -1].any()):
            return self  # no constraint is near
        factor = _PENALTY_STEP if walker[-1] else 1 / _PENALTY_STEP
        least, most = _PENALTY_LIMITS
        penalty = min(max(self.weights[-1] * factor, least), most)
        return Energy(self.units, np.append(self.weights[:-1], penalty))

    def toward(self, goal: int, share: float) -> "Energy":
        """Move a share of all the goals' weight to one of them."""
        weights = (1 - share) * self.weights[:-1]
        weights[goal] += share
        return Energy(self.units, np.append(weights, self.weights[-1]))
