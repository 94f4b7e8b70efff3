"""The learner for several goals. It breeds from the front."""

from typing import Generic

import attrs
import numpy as np

from genfold.arrays.portable import quietly
from genfold.arrays.types import Ints
from genfold.core.own_learners import OwnLearner
from genfold.core.state import Memory, State, Terms, terms_of
from genfold.learners.fronts.progress import FrontProgress
from genfold.learners.numbers.box import box_of
from genfold.learners.numbers.variation import varied
from genfold.learners.widening import bred_up_to, widened
from genfold.records.population import G, Population, stacked
from genfold.records.scored import Scored, adopt_scores, goal_losses
from genfold.roles.shapes import Breed
from genfold.sources.source import RandomSource, S
from genfold.spaces import Space
from genfold.spaces.kinds import fits_in_floats, is_bits

FRONT_CHILDREN = 10  # in each of the first generations

_ENDS = 5  # one parent in so many is an end of the front, for those widen it
_LEAST_PARENTS = 20  # a smaller front is joined by the best of the population


@attrs.frozen(repr=False)
class FromTheFront(OwnLearner):
    """Vary the best trade-offs so far. Numbers get differences, mixes and steps of their own."""

    def __call__(self, state: State[G, RandomSource], /) -> Memory[G]:
        self._check_fit(state)
        return FrontBreeding[G](own_children(state.space, terms_of(state)))

    def _lack(self, space: Space[G], has_goals: bool) -> str | None:
        return None if has_goals else "it needs several goals"


def own_children(space: Space[G], terms: Terms) -> int:
    """Count the children to make in the space's box. With none, the operators breed."""
    return terms.children(FRONT_CHILDREN) if fits_in_floats(space) and not is_bits(space) else 0


@attrs.frozen
class FrontBreeding(Generic[G]):
    children: int
    progress: FrontProgress = attrs.field(factory=FrontProgress)

    @quietly
    def propose(
        self, state: State[G, S], breed: Breed[G]
    ) -> tuple[Population[G], "FrontBreeding[G]", S]:
        progress = self.progress.after(goal_losses(state.front), state.evaluations)
        memory = attrs.evolve(self, progress=progress)
        if not self.children:
            children, source = bred_from_the_front(state, breed)
            return children, memory, source
        parents = _parents(state)
        box = box_of(state.space)
        count = widened(state, self.children)
        rows, source = _rows_to_vary(state.front, len(parents), count, state.source)
        points, source = varied(box, box.points(parents), rows, source)
        return box.population(points), memory, source

    def learn(self, children: Scored[G]) -> "FrontBreeding[G]":
        return self

    def steered(self, space: Space[G], results: Scored[G]) -> "FrontBreeding[G]":
        return self  # they join the front by themselves

    def has_converged(self, times: int) -> bool:
        return self.progress.has_stalled


def bred_from_the_front(state: State[G, S], breed: Breed[G]) -> tuple[Population[G], S]:
    """All on the front are equally good, so the operators see the same score for each."""
    parents = _parents(state)
    picks, source = state.source.integers(0, len(parents) - 1, len(state.population))
    equals = adopt_scores(parents.take(picks), np.zeros(len(picks)), False)
    return bred_up_to(widened(state, 1), breed, equals, source)


def _parents(state: State[G, S]) -> Population[G]:
    front = state.front.population
    if len(front) >= _LEAST_PARENTS:
        return front
    return stacked(front, state.population.take(state.scored.ranking()[:_LEAST_PARENTS]))


def _rows_to_vary(front: Scored[G], parents: int, count: int, source: S) -> tuple[Ints, S]:
    rows = np.arange(parents)
    if len(front.scores):
        ends = np.resize(goal_losses(front).argmin(axis=0), parents // (_ENDS - 1))
        rows = np.concatenate((rows, ends))
    picks, source = source.integers(0, len(rows) - 1, count)
    return rows[picks], source
