"""The learner for a sum: each choice of branches gets a search of its own.

So no model sees a gene that does not count. The branches of the best chromosome get half the calls.
The rest go to the *challengers*, which differ from them in one selector, so that no branch is
given up for a bad first draw.
"""

import math
from typing import cast

import attrs
import numpy as np

from genfold.arrays.types import Floats
from genfold.core.learning import has_converged, steered
from genfold.core.own_learners import OwnLearner
from genfold.core.state import Memory, State, terms_of, top_of
from genfold.learners.parts.part import Part, blank_with, branch_of
from genfold.learners.parts.part_by_part import part_by_part
from genfold.records.better import sort_key
from genfold.records.joining import joined_if_any
from genfold.records.population import G, Population, adopt, stacked
from genfold.records.ranking import best_key, winner
from genfold.records.scored import Scored, as_proposed
from genfold.roles.shapes import Breed
from genfold.sources.source import RandomSource, S
from genfold.spaces import Mixed, Space, has_at_most
from genfold.spaces.base import mended
from genfold.spaces.kinds import has_branches

_MOST_SEARCHES = 32  # that are remembered
_ANY_CHALLENGER = 0.05  # the chance of one whose selectors are all drawn at random
_GRAFT = 0.2  # the chance that a challenger tries the best chromosome's genes, where it shares them
_GRAFTS = 2  # in a generation
_LONG_TRY = 200  # calls for each gene
_TRIES_PER_CHROMOSOME = 4  # after which a small branch has no more to give
_UNTRIED = sort_key(math.nan, math.inf)


@attrs.frozen(repr=False)
class EachBranch(OwnLearner):
    """Each choice of branches is searched part by part, as a record of its own would be."""

    def __call__(self, state: State[float, RandomSource], /) -> Memory[float]:
        self._check_fit(state)
        space = cast(Mixed, state.space)  # as just checked
        return Branches(space, terms_of(state).batch, terms_of(state).least)

    def _lack(self, space: Space[G], has_goals: bool) -> str | None:
        fits = has_branches(space) and not has_goals
        return None if fits else "it needs a record with a union in it, and a single score"


@attrs.frozen
class Search:
    """The search of those chromosomes whose selectors have these values."""

    space: Mixed
    selection: tuple[float, ...]
    calls: int = 0
    best: Scored[float] | None = None  # one chromosome
    memory: Memory[float] | None = None  # of the genes that are left to choose

    @property
    def part(self) -> Part:
        return branch_of(self.space, self.selection)

    @property
    def blank(self) -> Floats:
        return blank_with(self.space, self.selection)

    @property
    def is_spent(self) -> bool:
        tried = max(1, self.calls // _TRIES_PER_CHROMOSOME)
        return self.calls > 0 and has_at_most(self.part.space, tried)

    def own(self, results: Scored[float]) -> Scored[float]:
        return results.take(self.part.rows_like(self.blank, results.population))

    def hearing(self, results: Scored[float], *, as_its_own: bool = False) -> "Search":
        """Take in those of the results that have these selectors."""
        if not (own := self.own(results)):
            return self
        memory, seen = self.memory, self.part.of_scored(own)
        if memory:
            memory = memory.learn(seen) if as_its_own else steered(memory, self.part.space, seen)
        known = joined_if_any(own, self.best)
        return attrs.evolve(self, best=winner(known), memory=memory)


@attrs.frozen
class Branches:
    space: Mixed
    batch: int
    least: int
    searches: tuple[Search, ...] = ()  # the one that had the latest turn is the last
    owed: int = 0  # calls to the challengers
    is_graft: bool = False  # whether the latest children are grafts, and no learner's

    def propose(
        self, state: State[float, S], breed: Breed[float]
    ) -> tuple[Population[float], "Branches", S]:
        best = np.array(state.best.genes, np.float64)
        search, source, is_graft = self._search_for(best), state.source, False
        is_leaders_turn = not self.owed and not search.is_spent
        if not is_leaders_turn:
            (stray, graft), source = source.uniforms(2)
            search, source = self._challenger(best, stray < _ANY_CHALLENGER, source)
            is_graft = bool(graft < _GRAFT) or search.is_spent
        search = search if search.memory else self._begun(search, state)
        if is_graft or search.memory is None or search.best is None:
            children, source = self._grafts(best, search, source)
        else:
            own_state = search.part.of_state(attrs.evolve(state, source=source), search.best)
            genes, memory, source = search.memory.propose(own_state, breed)
            children = search.part.put_into(search.blank, genes)
            search = attrs.evolve(search, memory=memory)
        owed = len(children) if is_leaders_turn else max(0, self.owed - len(children))
        searches = self._with_latest(attrs.evolve(search, calls=search.calls + len(children)))
        return children, attrs.evolve(self, searches=searches, owed=owed, is_graft=is_graft), source

    def learn(self, children: Scored[float]) -> "Branches":
        """Every search hears of its own, for a stage may have added children of any branch."""
        children = as_proposed(children)
        proposer = None if self.is_graft or not self.searches else self.searches[-1]
        searches = (it.hearing(children, as_its_own=it is proposer) for it in self.searches)
        return attrs.evolve(self, searches=tuple(searches))

    def steered(self, space: Space[float], results: Scored[float]) -> "Branches":
        return attrs.evolve(self, searches=tuple(it.hearing(results) for it in self.searches))

    def has_converged(self, times: int) -> bool:
        """The leader must have, and the challengers must have had a long try."""
        tried = sorted(self.searches, key=lambda it: best_key(it.best) if it.best else _UNTRIED)
        if not tried or not (tried[0].is_spent or has_converged(tried[0].memory, times)):
            return False
        return sum(it.calls for it in tried[1:]) >= _LONG_TRY * times * self.space.length

    def _search_for(self, genes: Floats) -> Search:
        selection = tuple(genes[self.space.selectors].tolist())
        known = (it for it in self.searches if it.selection == selection)
        return next(known, None) or Search(self.space, selection)

    def _with_latest(self, search: Search) -> tuple[Search, ...]:
        others = [it for it in self.searches if it.selection != search.selection]
        return (*others, search)[-_MOST_SEARCHES:]

    def _begun(self, search: Search, state: State[float, S]) -> Search:
        """Give a search its learner, once it has a result to begin from."""
        known = search.own(joined_if_any(top_of(state).ranked(), search.best))
        if not known or has_at_most(search.part.space, 1):
            return search
        learner = part_by_part(cast(Mixed, search.part.space))  # a branch's genes are a record's
        memory = learner(search.part.of_state(state, known))
        return attrs.evolve(search, best=winner(known), memory=memory)

    def _challenger(self, best: Floats, is_any: bool, source: S) -> tuple[Search, S]:
        """Give the challenger that has had the fewest calls, or else any search at all."""
        drawn, source = self.space.draw_genes(np.arange(self.space.length), source)
        rivals = map(self._search_for, _with_one_other_branch(self.space, best, drawn))
        hopeful = [] if is_any else [it for it in rivals if not it.is_spent]
        anyone = self._search_for(_mended(self.space, drawn[np.newaxis])[0])
        return min(hopeful, key=lambda it: it.calls, default=anyone), source

    def _grafts(self, best: Floats, search: Search, source: S) -> tuple[Population[float], S]:
        """Give the best chromosome with other branches: once at their own best, else at random."""
        part, count = search.part, self.batch or max(self.least, _GRAFTS)
        if not part.columns:
            return adopt(search.blank[np.newaxis]), source
        drawn, source = part.space.sample(count, source)
        if search.best:
            drawn = stacked(part.of(search.best.population), drawn[1:])
        is_shared = self.space.active(best[np.newaxis])
        is_shared[:, self.space.selectors] = False
        return adopt(np.where(is_shared, best, part.put_into(search.blank, drawn).array)), source


def _with_one_other_branch(space: Mixed, best: Floats, drawn: Floats) -> Floats:
    """Change each selector that counts to each other value. Those inside it are as drawn."""
    is_active = space.active(best[np.newaxis])[0]
    selectors, places = np.array(
        [
            (selector, place)
            for selector in filter(is_active.__getitem__, space.selectors)
            for place in range(space.genes[selector].count)
            if place != best[selector]
        ]
    ).T
    rivals = np.tile(np.where(is_active, best, drawn), (len(places), 1))
    rivals[np.arange(len(places)), selectors] = places
    return _mended(space, rivals)


def _mended(space: Mixed, rows: Floats) -> Floats:
    return np.asarray(mended(space, adopt(rows.copy())).array, np.float64)
