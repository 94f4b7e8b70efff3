"""The learner for a sum on a small budget: a Gaussian process, and a fair try for each branch.

One model of all the results would soon give up a branch whose first draws were bad. So a branch
that has fallen short of its share gets the next calls, picked by a model of its own results. After
a fair try, it keeps its share only if it may still catch up.
"""

import math
from collections import Counter

import attrs
import numpy as np

from genfold.arrays.types import Floats, Ints
from genfold.core.archive.top import MOST_KEPT
from genfold.core.state import State, top_of
from genfold.learners.numbers.screening import Screening
from genfold.records.population import Population, stacked
from genfold.records.scored import Scored, goal_losses
from genfold.roles.shapes import Breed
from genfold.sources.source import S
from genfold.spaces import Mixed

_FAIR = 0.85  # of its share, which a branch is due
_A_FAIR_TRY = 3  # calls for each gene of a branch, and for the branch itself
_DRAWN = 100  # random trials, for a branch that has shown little yet

_Branch = tuple[int, int]  # a selector, and one of its values


@attrs.frozen
class FairScreening:
    space: Mixed
    screening: Screening[float]

    def propose(
        self, state: State[float, S], breed: Breed[float]
    ) -> tuple[Population[float], "FairScreening", S]:
        known, source = top_of(state).ranked(), state.source
        children = known.population[:0]
        # Once the top is full it no longer shows what was tried, and the scores alone decide.
        shortfalls = self._shortfalls(known, children) if len(known) < MOST_KEPT else {}
        for branch in list(shortfalls):
            if (count := min(shortfalls[branch], self.screening.children - len(children))) > 0:
                more, source = self._within(branch, count, state, source)
                children = stacked(children, more)
                shortfalls = self._shortfalls(known, children)
        if count := self.screening.children - len(children):
            screening = attrs.evolve(self.screening, children=count)
            more, _, source = screening.propose(attrs.evolve(state, source=source), breed)
            children = stacked(children, more)
        return children, self, source

    def learn(self, children: Scored[float]) -> None:
        return None

    def _rows_in(self, branch: _Branch, population: Population[float]) -> Ints:
        (selector, place), genes = branch, population.array
        return np.flatnonzero(self.space.active(genes)[:, selector] & (genes[:, selector] == place))

    def _shortfalls(self, known: Scored[float], picked: Population[float]) -> dict[_Branch, int]:
        """Count the calls that each branch lacks. One with more genes is due more."""
        tried, losses = stacked(known.population, picked), goal_losses(known)[:, 0]
        is_active, shortfalls = self.space.active(tried.array), {}
        for selector in self.space.selectors:
            branches = [(selector, it) for it in range(self.space.genes[selector].count)]
            weights = [1 + len(self.space.branches.get(it, ())) for it in branches]
            had = Counter(tried.array[is_active[:, selector], selector].tolist())
            calls = had.total() / len(tried) * (len(tried) + self.screening.children)
            whole = sum(weights)
            for branch, weight in zip(branches, weights, strict=True):
                due = math.floor(_FAIR * calls * weight / whole)
                if not _may_catch_up(
                    losses[self._rows_in(branch, known.population)], losses.item(0)
                ):
                    due = min(due, _A_FAIR_TRY * weight)
                shortfalls[branch] = due - had[branch[1]]
        return shortfalls

    def _within(
        self, branch: _Branch, count: int, state: State[float, S], source: S
    ) -> tuple[Population[float], S]:
        """Pick children of one branch. There are none if it has no chromosome left to give."""
        known, screening = top_of(state).ranked(), attrs.evolve(self.screening, children=count)
        trials, source = self.space.sample(_DRAWN, source)
        if own := known.take(self._rows_in(branch, known.population)):
            bred, source = screening.trials(self.space, own, source)
            trials = stacked(trials, bred)
        trials = screening.fresh(state, trials.take(self._rows_in(branch, trials)))
        return screening.picks(self.space, own or known, trials) if trials else trials, source


def _may_catch_up(losses: Floats, record: float) -> bool:
    """It may, if its best is as far ahead of its own median as it is behind the record."""
    best, median = losses[[0, len(losses) // 2]].tolist() if len(losses) else (record, record)
    return bool(best - record <= median - best)
