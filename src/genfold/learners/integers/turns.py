"""CMA-ES and a genetic algorithm take turns, since we cannot know which of them a problem needs.

CMA-ES is far the quicker where the score is smooth. It is lost where one step changes much, as in
an equation or a timetable. So it keeps its turn while it gains, and hands each gain to its partner.
Then the partner gets as many calls, or many more if it has been the better of the two.
"""

from typing import Generic

import attrs

from genfold.core.archive.cache import Cache, look_up
from genfold.core.learning import Steerable
from genfold.core.state import State
from genfold.learners.discrete.walker import Walker, walker_learner
from genfold.learners.numbers.restarts import RestartingCma, number_learner
from genfold.learners.subpopulation import Subpopulation
from genfold.records.better import Key
from genfold.records.population import G, Population
from genfold.records.ranking import best_key, winner
from genfold.records.scored import Scored
from genfold.roles.shapes import Breed
from genfold.sources.source import RandomSource, S
from genfold.spaces import Space

_LEADERS_SHARE = 8  # calls for a partner that leads, for each that CMA-ES has made


def turns_learner(
    state: State[G, RandomSource],
    *,
    children: int,
    batch: int = 0,
    least: int = 1,
    patience: int | None = None,
    head_start: int = 0,
) -> "Turns[G]":
    """The partner is the walker, or with `patience` a population that the operators breed."""
    partner: Walker[G] | Breeding[G]
    if patience is None:
        partner = walker_learner(state, children=children)
    else:
        members = Subpopulation[G](len(state.population), patience).joined_by(state.scored)
        partner = Breeding(members)
    cma, key = number_learner(state, batch=batch, least=least), best_key(state.scored)
    return Turns(cma, partner, cma_best=key, partner_best=key, owed=head_start)


@attrs.frozen
class Breeding(Generic[G]):
    """The plain genetic algorithm, as a partner."""

    members: Subpopulation[G]

    def propose(
        self, state: State[G, S], breed: Breed[G]
    ) -> tuple[Population[G], "Breeding[G]", S]:
        children, source = self.members.propose(breed, state.space.sample, state.source)
        # The state's own population may no longer hold these members.
        new = look_up(children, self.members.members, Cache()).misses
        return children.take(new) if len(new) else state.population[:1], self, source

    def learn(self, children: Scored[G]) -> "Breeding[G]":
        return Breeding(self.members.learn(children))

    def steered(self, space: Space[G], results: Scored[G]) -> "Breeding[G]":
        return Breeding(self.members.joined_by(results))


@attrs.frozen
class Turns(Steerable[G]):
    cma: RestartingCma[G]
    partner: Walker[G] | Breeding[G]
    cma_best: Key
    partner_best: Key
    owed: int  # calls to the partner; with none, it is the turn of CMA-ES
    spent: int = 0  # calls that CMA-ES has made in this turn
    stagnant: int = 0  # and since it last gained

    def propose(self, state: State[G, S], breed: Breed[G]) -> tuple[Population[G], "Turns[G]", S]:
        if self.owed:
            children, partner, source = self.partner.propose(state, breed)
            return children, attrs.evolve(self, partner=partner), source
        children, cma, source = self.cma.propose(state, breed)
        return children, attrs.evolve(self, cma=cma), source

    def learn(self, children: Scored[G]) -> "Turns[G] | None":
        if self.owed:
            return attrs.evolve(
                self,
                partner=self.partner.learn(children),
                partner_best=min(self.partner_best, best_key(children)),
                owed=max(0, self.owed - len(children)),
            )
        cma = self.cma.learn(children)
        return None if cma is None else attrs.evolve(self, cma=cma)._after_cma(children)

    def steered(self, space: Space[G], results: Scored[G]) -> "Turns[G] | None":
        if (cma := self.cma.steered(space, results)) is None:
            return None
        return attrs.evolve(self, cma=cma, partner=self.partner.steered(space, results))

    def _after_cma(self, children: Scored[G]) -> "Turns[G]":
        key, space = best_key(children), self.cma.space
        spent, stagnant = self.spent + len(children), self.stagnant + len(children)
        if key < self.cma_best:
            partner = self.partner.steered(space, winner(children))
            return attrs.evolve(self, partner=partner, cma_best=key, spent=spent, stagnant=0)
        if stagnant < _patience(space.length):
            return attrs.evolve(self, spent=spent, stagnant=stagnant)
        share = _LEADERS_SHARE if self.partner_best < self.cma_best else 1
        return attrs.evolve(self, owed=share * spent, spent=0, stagnant=0)


def _patience(genes: int) -> int:
    """Give the calls that CMA-ES may make without a gain: about those that a quadratic needs."""
    return (genes + 2) ** 2 // 2
