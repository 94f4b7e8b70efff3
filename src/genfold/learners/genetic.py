"""`Genetic`: the algorithm's own operators as a learner, so that they can join a composition."""

from typing import Generic

import attrs

from genfold.arrays.frozen import set_field
from genfold.checks.settings import optional_count
from genfold.core.archive.cache import Cache, look_up
from genfold.core.brood import by_breeding
from genfold.core.own_learners import OwnLearner
from genfold.core.state import Memory, State
from genfold.learners.subpopulation import Subpopulation
from genfold.records.population import G, Population
from genfold.records.scored import Scored
from genfold.roles.shapes import Breed
from genfold.sources.source import RandomSource, S
from genfold.spaces import Space


@attrs.frozen(repr=False)
class Genetic(OwnLearner):
    """The algorithm's operators breed from its population, as they do where there is no learner.

    With a `patience`, they breed a population of their own, which hears of the others' best finds.
    It is drawn afresh after so many generations without a gain.
    """

    patience: int | None = attrs.field(default=None, kw_only=True)

    def __attrs_post_init__(self) -> None:
        set_field(self, "patience", optional_count("patience", self.patience))

    def __call__(self, state: State[G, RandomSource], /) -> Memory[G]:
        if self.patience is None:
            return PlainBreeding()
        members = Subpopulation[G](len(state.population), self.patience)
        return Breeding(members.joined_by(state.scored))

    def _needs_restarts(self) -> bool:
        return self.patience is None


@attrs.frozen
class PlainBreeding(Generic[G]):
    """The population is all the memory that it needs."""

    def propose(self, state: State[G, S], breed: Breed[G]) -> tuple[Population[G], Memory[G], S]:
        children, _, source = by_breeding(state, breed)
        return children, self, source

    def learn(self, children: Scored[G]) -> None:
        return None


@attrs.frozen
class Breeding(Generic[G]):
    members: Subpopulation[G]

    def propose(self, state: State[G, S], breed: Breed[G]) -> tuple[Population[G], Memory[G], S]:
        children, source = self.members.propose(breed, state.space.sample, state.source)
        # The state's own population may no longer hold these members.
        new = look_up(children, self.members.members, Cache()).misses
        return children.take(new) if len(new) else state.population[:1], self, source

    def learn(self, children: Scored[G]) -> "Breeding[G]":
        return Breeding(self.members.learn(children))

    def steered(self, space: Space[G], results: Scored[G]) -> "Breeding[G]":
        return Breeding(self.members.joined_by(results))
