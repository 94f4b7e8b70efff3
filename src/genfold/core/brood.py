"""A generation between `ask` and `tell`: its children, and which of them need a call."""

from __future__ import annotations

from typing import Generic, Protocol

import attrs
import numpy as np

from genfold.arrays.types import Ints
from genfold.core.archive.cache import Cache, Lookup, look_up
from genfold.core.state import Memory, State, Unfinished
from genfold.problems.problem import Problem
from genfold.problems.where_and_repair import passes, repaired
from genfold.records.population import G, Population, stacked
from genfold.records.scored import Scored
from genfold.records.trials import Trials
from genfold.roles.shapes import Breed
from genfold.sources.source import S, S_co
from genfold.spaces.base import candidates_table


class Learning(Protocol[G]):
    """A memory that has proposed children, and waits for their scores."""

    def learn(self, children: Scored[G], /) -> Memory[G] | None: ...


@attrs.frozen
class Unchanged(Generic[G]):
    """A memory that sits a generation out."""

    memory: Memory[G] | None

    def learn(self, children: Scored[G]) -> Memory[G] | None:
        return self.memory


@attrs.frozen(repr=False, slots=False)  # with no slots, it is made in half the time
class Brood(Generic[G, S_co]):
    """A generation that waits for the scores of its `candidates`. Hand it back to `tell`.

    There are no candidates if every child's score is known, or once the budget or the space is used
    up. Only `candidates` is public. The other members are for the stages, and for `tell`.
    """

    candidates: Population[G]  # the chromosomes that go to the objective
    children: Population[G]
    elders: Scored[G] | None  # whom the children compete with; a fresh population has none
    size: int  # of the next population
    problem: Problem[G]
    before: State[G, S_co] | None  # generation 0 has no state before it
    source: S_co
    memory: Learning[G] | None = attrs.field(default=None, eq=False)
    guesses: Population[G] | None = attrs.field(default=None, eq=False)  # of generation 0
    rescored_count: int = 0  # so many of the first candidates are elders
    lookup: Lookup[G] | None = None  # the children's results that are known already
    trials: Trials[G] | None = None  # the results that came back earlier, if it is resumed
    unfinished: Unfinished[G] | None = None  # and the record that they are from

    @staticmethod
    def of(
        problem: Problem[G],
        state: State[G, S],
        children: Population[G],
        source: S,
        memory: Memory[G] | None,
    ) -> Brood[G, S]:
        """Make the brood of a state's children, in which every child is a candidate."""
        size = len(state.scored.scores)
        return Brood(children, children, state.scored, size, problem, state, source, memory)

    @staticmethod
    def fresh(
        problem: Problem[G],
        before: State[G, S] | None,
        children: Population[G],
        source: S,
        size: int,
    ) -> Brood[G, S]:
        """Make a brood whose children have no elders, and are to be the whole population."""
        return Brood(children, children, None, size, problem, before, source)

    @property
    def generation(self) -> int:
        return self.before.generation + 1 if self.before else 0

    def reusing(self, cache: Cache) -> Brood[G, S_co]:
        """Call for no child that is in the cache or the population, or equals an earlier child."""
        return self._looking_up(self.children, cache)

    def limited_to(self, calls: int) -> Brood[G, S_co]:
        """Drop children at the end, until there are only so many candidates. Guesses stay."""
        staying = max(calls - self.rescored_count, len(self.guesses or ()))
        too_many = self._rows_to_score()[staying:]
        return self._with_children(self.children[: too_many[0]]) if len(too_many) else self

    def extended(self, more: Population[G], calls: int) -> Brood[G, S_co]:
        """Add those of the chromosomes that may and need be called, up to so many candidates."""
        with_all = self._with_children(stacked(self.children, repaired(self.problem, more)))
        rows = with_all._rows_to_score()
        rows = rows[rows >= len(self.children)]
        is_allowed = passes(self.problem.where, with_all.children.take(rows))
        useful = rows[is_allowed][: calls - len(self.candidates)]
        if not len(useful):
            return self
        return self._with_children(stacked(self.children, with_all.children.take(useful)))

    def _rows_to_score(self) -> Ints:
        return self.lookup.misses if self.lookup else np.arange(len(self.children))

    def _with_children(self, children: Population[G]) -> Brood[G, S_co]:
        if self.lookup:
            return self._looking_up(children, self.lookup.cache)
        candidates = stacked(self.candidates[: self.rescored_count], children)
        return attrs.evolve(self, children=children, candidates=candidates)

    def _looking_up(self, children: Population[G], cache: Cache) -> Brood[G, S_co]:
        population = self.before.scored if self.before else None
        first_guesses = 0 if self.before else len(self.guesses or ())
        lookup = look_up(children, population, cache, always=first_guesses)
        candidates = lookup.candidates(children)
        return attrs.evolve(self, children=children, candidates=candidates, lookup=lookup)

    def __repr__(self) -> str:
        return f"Brood(candidates={self.candidates!r})"

    def _repr_html_(self) -> str:
        return candidates_table(self.problem.space, self.candidates)


def by_breeding(state: State[G, S], breed: Breed[G]) -> tuple[Population[G], None, S]:
    """Propose as the paper does: the operators breed, and nothing is remembered."""
    children, source = breed(state.scored, state.source)
    return children, None, source


def is_for(problem: Problem[G], brood: object) -> bool:
    return isinstance(brood, Brood) and brood.problem is problem
