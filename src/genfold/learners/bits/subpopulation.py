"""A population that the operators breed beside the pyramid.

The state's own population will not serve, for it fills up with one climber's neighbours.
"""

from typing import Generic

import attrs

from genfold.core.restart import is_stuck, stagnation
from genfold.core.state import State
from genfold.learners.bits.strings import as_bits, as_population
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

    def propose(self, state: State[G, S], breed: Breed[G], least: int) -> tuple[Population[G], S]:
        if self.members is None or self._missing > 0:
            return _immigrants(state, max(self._missing, least))
        return breed(self.members, state.source)

    def learn(self, children: Scored[G]) -> "Subpopulation[G]":
        if self.members is None or self._missing > 0:
            members = joined(self.members, children) if self.members else children
            return attrs.evolve(self, members=members)
        if is_stuck(self.stagnant, self.patience):
            return Subpopulation(self.size, self.patience, has_restarted=True)
        members = best_survival(self.members, children, distinct=True)
        stagnant = stagnation(self.stagnant, self.patience, self.members, children)
        return Subpopulation(self.size, self.patience, members, stagnant, self.has_restarted)

    def joined_by(self, results: Scored[G]) -> "Subpopulation[G]":
        """Take in results that it did not breed. They count as no generation."""
        if self.members is None:
            return attrs.evolve(self, members=results.take(results.ranking()[: self.size]))
        return attrs.evolve(self, members=best_survival(self.members, results, distinct=True))

    @property
    def _missing(self) -> int:
        return self.size - (len(self.members.scores) if self.members else 0)


def _immigrants(state: State[G, S], count: int) -> tuple[Population[G], S]:
    """Draw random chromosomes with about as many ones as the best has."""
    space, ones = state.space, as_bits(state.space, state.best.genes).sum()
    draws, source = state.source.uniforms(count * space.length)
    return as_population(space, draws.reshape(count, -1) < (ones + 1) / (space.length + 2)), source
