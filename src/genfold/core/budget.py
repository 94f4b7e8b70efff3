"""How many calls of the objective a run may make."""

import math

import attrs

from genfold.core.archive.cache import MOST_CACHED
from genfold.core.state import State, archive_of
from genfold.records.population import G
from genfold.sources.source import S
from genfold.spaces import Space, count_up_to, has_at_most
from genfold.spaces.kinds import has_branches, is_trees


@attrs.frozen
class Budget:
    """The limits on a run's calls. The paper's algorithm has none."""

    calls: float = math.inf  # in all
    batch: float = math.inf  # in each generation
    chromosomes: float = math.inf  # in a space so small that the cache can hold them all

    @staticmethod
    def of(space: Space[G], budget: int | None, batch: int | None, has_cache: bool) -> "Budget":
        """Only a cache can tell that a small space is used up."""
        chromosomes = count_up_to(space, MOST_CACHED) if has_cache else None
        return Budget(budget or math.inf, batch or math.inf, chromosomes or math.inf)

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


def cache_pays(space: Space[G], budget: int | None, batch: int | None) -> bool:
    """It does where calls are dear, or where it can hold the space, a branch or the small trees."""
    are_calls_dear = batch is not None or (budget or math.inf) <= MOST_CACHED
    has_small_parts = has_branches(space) or is_trees(space)
    return are_calls_dear or has_small_parts or has_at_most(space, MOST_CACHED)
