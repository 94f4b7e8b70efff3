"""How many calls of the objective a run may make."""

import math

import attrs

from genfold.core.state import State, archive_of
from genfold.records.population import G
from genfold.sources.source import S


@attrs.frozen
class Budget:
    """The limits on a run's calls. The paper's algorithm has none."""

    calls: float = math.inf  # in all
    batch: float = math.inf  # in each generation
    chromosomes: float = math.inf  # in a space so small that the cache can hold them all

    def calls_left(self, state: State[G, S] | None) -> float:
        """Count the calls that are left, in the budget and in the space."""
        made, cached = (state.evaluations, len(archive_of(state).cache)) if state else (0, 0)
        return max(0, min(self.calls - made, self.chromosomes - cached))

    def most_calls(self, state: State[G, S] | None) -> float:
        """Count the calls that the next generation may make."""
        return min(self.calls_left(state), self.batch)

    def least_calls(self, state: State[G, S] | None) -> int:
        """Count the calls that it should make: a whole batch, or else one."""
        return int(min(self.calls_left(state), self.batch if self.batch < math.inf else 1))
