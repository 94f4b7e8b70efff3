"""The best different chromosomes that a run has scored: what DEAP calls the hall of fame."""

from typing import ClassVar, Generic

import attrs

from genfold.arrays.blocks import BLOCK_GENES
from genfold.arrays.duplicates import different_rows
from genfold.records.details import Constraints
from genfold.records.joining import joined
from genfold.records.population import G, Population
from genfold.records.ranking import by_first_goal
from genfold.records.scored import Scored, constraints_of

_LONGEST_QUEUE = 64
MOST_KEPT, _FEWEST_KEPT = 100, 10
_MOST_GENES = 100_000  # of very long chromosomes, fewer are kept


def places_for(scored: Scored[G]) -> int:
    return min(max(_MOST_GENES // scored.population.array.shape[1], _FEWEST_KEPT), MOST_KEPT)


def _best_different(scored: Scored[G]) -> Scored[G]:
    genes, order = scored.population.array, by_first_goal(scored)
    places = enough = places_for(scored)
    while True:  # look no further down than the copies make it necessary
        rows = order[:enough]
        different = rows[different_rows(genes[rows])]
        if len(different) >= places or enough >= len(order):
            return scored.take(different[:places])
        enough *= 4


def _ranked(queue: tuple[Scored[G], ...]) -> Scored[G]:
    return _best_different(joined(*queue))


@attrs.frozen
class Top(Generic[G]):
    """Results queue up and are sorted together, which gives the same top for less work."""

    holds_means: ClassVar[bool] = False  # a further reading can make a mean worse

    queue: tuple[Scored[G], ...] = attrs.field(default=(), eq=lambda it: it and _ranked(it))
    constraints: Constraints = attrs.field(default=Constraints(), eq=False)  # all that were listed

    @staticmethod
    def of(scored: Scored[G]) -> "Top[G]":
        return Top((scored,), constraints_of(scored))

    def including(self, results: Scored[G]) -> "Top[G]":
        """Let the chromosomes compete for a place."""
        queued, constraints = 1 + len(self.queue), self.constraints
        if (listed := constraints_of(results)) != constraints:
            constraints = constraints.followed_by(listed)
        if queued <= _LONGEST_QUEUE and queued * results.population.array.size <= BLOCK_GENES:
            return Top((*self.queue, results), constraints) if len(results.scores) else self
        return Top((_ranked((*self.queue, _best_different(results))),), constraints)

    def ranked(self) -> Scored[G]:
        """Give those that hold a place, best first. The earlier wins a tie."""
        return _ranked(self.queue)

    def to_rescore(self, elders: Population[G]) -> Population[G]:
        """Choose who is read again, in a run that scores its elders in each generation."""
        return elders

    def doubt(self) -> float:
        """Say by how much the best's true score may be worse than the one that it shows."""
        return 0.0

    def __bool__(self) -> bool:
        return bool(self.queue)
