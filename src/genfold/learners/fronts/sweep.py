"""The learner for several goals over a discrete space: the walker travels along the front.

It lowers a weighted sum of the goals, and the weights drift toward one goal after another. No such
sum favours a hollow in the front, so now and then the operators breed from the whole front instead.
"""

import math
from typing import Generic

import attrs

from genfold.arrays.portable import quietly
from genfold.core.state import State
from genfold.learners.discrete.walker import Walker
from genfold.learners.fronts.front_breeding import bred_from_the_front
from genfold.records.population import G, Population
from genfold.records.scored import Scored, goals_of
from genfold.roles.shapes import Breed
from genfold.sources.source import S
from genfold.spaces import Space

_FIRST_LEG = 50  # calls on the way toward one goal; each later leg has twice as many more
_DRIFT = 1.5  # a leg leaves the other goals about exp(-1.5) of their weight
_BREED_EVERY = 4  # generations


@attrs.frozen
class Sweep(Generic[G]):
    walker: Walker[G]
    calls: int = 0  # that the walker has made

    @quietly
    def propose(self, state: State[G, S], breed: Breed[G]) -> tuple[Population[G], "Sweep[G]", S]:
        if state.generation % _BREED_EVERY == _BREED_EVERY - 1:
            children, source = bred_from_the_front(state, breed)
            return children, self, source
        children, walker, source = self.walker.propose(state, breed)
        return children, Sweep(walker, self.calls), source

    def learn(self, children: Scored[G]) -> "Sweep[G]":
        if self.walker.proposal is None:
            return self.steered(self.walker.space, children)
        leg, goals = math.isqrt(self.calls // _FIRST_LEG), len(goals_of(children))
        share = min(1, _DRIFT * len(children) / (_FIRST_LEG * (2 * leg + 1)))
        walker = self.walker.learn(children)
        energy = walker.energy.toward(_goal_of(leg, goals), share)
        return Sweep(attrs.evolve(walker, energy=energy), self.calls + len(children))

    def steered(self, space: Space[G], results: Scored[G]) -> "Sweep[G]":
        return Sweep(self.walker.steered(space, results), self.calls)


def _goal_of(leg: int, goals: int) -> int:
    """With three goals or more, each round begins at another, so that the paths differ."""
    rounds = leg // goals if goals > 2 else 0
    return (leg + rounds) % goals
