"""A population that the operators breed beside another search.

The state's own population will not serve, for it fills up with what that search finds.
"""

from collections.abc import Callable
from typing import Generic

import attrs

from genfold.core.restart import stagnation
from genfold.operators.survival import best_survival
from genfold.records.joining import joined
from genfold.records.population import G, Population
from genfold.records.scored import Scored
from genfold.roles.shapes import Breed
from genfold.sources.source import S


@attrs.frozen
class Subpopulation(Generic[G]):
    size: int
    patience: int
    members: Scored[G] | None = None
    stagnant: int = 0
    has_restarted: bool = False

    @property
    def is_promising(self) -> bool:
        return not self.has_restarted and self.stagnant < self.patience // 2

    def propose(
        self, breed: Breed[G], immigrants: Callable[[int, S], tuple[Population[G], S]], source: S
    ) -> tuple[Population[G], S]:
        if self.members is None or self._missing > 0:
            return immigrants(self._missing, source)
        return breed(self.members, source)

    def learn(self, children: Scored[G]) -> "Subpopulation[G]":
        if self.members is None or self._missing > 0:
            members = joined(self.members, children) if self.members else children
            return attrs.evolve(self, members=members)
        if self.stagnant >= self.patience:
            return Subpopulation(self.size, self.patience, has_restarted=True)
        members = best_survival(self.members, children, distinct=True)
        stagnant = stagnation(self.stagnant, self.members, children)
        return Subpopulation(self.size, self.patience, members, stagnant, self.has_restarted)

    def joined_by(self, results: Scored[G]) -> "Subpopulation[G]":
        """Take in results that it did not breed. They count as no generation."""
        if self.members is None:
            return attrs.evolve(self, members=results.take(results.ranking()[: self.size]))
        return attrs.evolve(self, members=best_survival(self.members, results, distinct=True))

    @property
    def _missing(self) -> int:
        return self.size - (len(self.members.scores) if self.members else 0)
