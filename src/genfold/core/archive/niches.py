"""Good chromosomes that lie far apart. The top soon holds only neighbours of the best.

The niches are a queue of results, which is thinned whenever it has grown long.
"""

from typing import Generic

import attrs
import numpy as np

from genfold.records.joining import joined, without_copies
from genfold.records.population import G
from genfold.records.ranking import by_first_goal
from genfold.records.scored import Scored
from genfold.spaces import Space
from genfold.spaces.distance import distances

_RADII, _PER_RADIUS = (0.3, 0.1, 0.03), 16  # the `apart` that a user will ask for is not known yet
_LONGEST_QUEUE = 300  # results
_MOST_GENES = 1_000  # longer chromosomes would make a state too large
_ROUNDING = 1e-12  # so that three bits of thirty are a tenth


def best_apart(space: Space[G], ranked: Scored[G], count: int, apart: float) -> list[int]:
    """Pick the best, then the best that is so far from it, and so on: Petrowski's clearing."""
    genes, left, picks = ranked.population.array, np.arange(len(ranked)), list[int]()
    while len(left) and len(picks) < count:
        picks.append(left.item(0))
        left = left[1:][distances(space, genes[picks[-1]], genes[left[1:]]) >= apart - _ROUNDING]
    return picks


def ranked_together(*parts: Scored[G]) -> Scored[G]:
    """Rank the different chromosomes. Of copies the first counts, and the earlier wins a tie."""
    different = without_copies(joined(*parts))
    return different.take(by_first_goal(different))


@attrs.frozen
class Niches(Generic[G]):
    queue: tuple[Scored[G], ...] = ()  # the latest first, since `observe` may revise a score
    count: int = 0  # of the results in it

    def including(self, space: Space[G], results: Scored[G]) -> "Niches[G]":
        if space.length > _MOST_GENES or not (added := len(results.scores)):
            return self
        if self.count + added <= _LONGEST_QUEUE:
            return Niches((results, *self.queue), self.count + added)
        ranked = ranked_together(results, *self.queue)
        rows = sorted(
            {it for radius in _RADII for it in best_apart(space, ranked, _PER_RADIUS, radius)}
        )
        return Niches((ranked.take(np.array(rows)),), len(rows))
