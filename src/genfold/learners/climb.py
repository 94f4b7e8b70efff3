"""`Climb`: any mutation as a local search."""

from typing import Generic

import attrs
import numpy as np

from genfold.checks.errors import BadValueError, brief
from genfold.core.archive.best import population_of
from genfold.core.own_learners import G_or_any, OwnLearner
from genfold.core.state import Memory, State, front_of, terms_of
from genfold.problems.identity import operator_key
from genfold.records.population import G, Population
from genfold.records.scored import Scored
from genfold.roles.guards import guarded
from genfold.roles.shapes import Breed, Mutation
from genfold.sources.source import RandomSource, S
from genfold.spaces import Space

_MUTANTS = 4  # in a generation; few, so that each gain is soon built on


@attrs.frozen(repr=False)
class Climb(OwnLearner, Generic[G_or_any]):
    """Hill climbing: each child is a mutant of the best so far, or of a member of the front.

    `mutation` is any operator for the space, as in `Climb(operators.inversion_mutation)`.
    """

    mutation: Mutation[G_or_any] = attrs.field(eq=operator_key)

    def __attrs_post_init__(self) -> None:
        if not callable(self.mutation) or isinstance(self.mutation, OwnLearner):
            raise BadValueError(f"Climb needs a mutation operator, not {brief(self.mutation)}")

    def __call__(self, state: State[G_or_any, RandomSource], /) -> Memory[G_or_any]:
        return Climbing(self)

    def _lack(self, space: Space[G], has_goals: bool) -> str | None:
        try:
            guarded("mutate", self.mutation, space)
        except BadValueError as error:
            return str(error)
        return None

    def _needs_restarts(self) -> bool:
        return True


@attrs.frozen
class Climbing(Generic[G]):
    """The state's best is all the memory that it needs."""

    climb: Climb[G]

    def propose(self, state: State[G, S], breed: Breed[G]) -> tuple[Population[G], Memory[G], S]:
        parents, source = _parents(state, terms_of(state).children(_MUTANTS))
        children, source = guarded("mutate", self.climb.mutation, state.space)(parents, source)
        return children, self, source

    def learn(self, children: Scored[G]) -> None:
        return None


def _parents(state: State[G, S], count: int) -> tuple[Population[G], S]:
    if front := front_of(state):
        rows, source = state.source.integers(0, len(front) - 1, count)
        return front.population.take(rows), source
    best = population_of(state.best, state.space)
    return best.take(np.zeros(count, np.int64)), state.source
