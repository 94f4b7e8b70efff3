"""A learner that varies one part of the best chromosome, and leaves the rest as it is.

Taken in turns, these are the cooperative coevolution of Potter and De Jong. A part's learner is
told its scores less what the other parts have gained, so that it does not take those for its own.
"""

import math

import attrs
import numpy as np

from genfold.arrays.portable import quietly
from genfold.arrays.types import Floats
from genfold.core.learning import Learner, has_converged, steered
from genfold.core.own_learners import OwnLearner
from genfold.core.state import Memory, State
from genfold.learners.parts.part import Part
from genfold.records.population import Population
from genfold.records.ranking import best_key, winner
from genfold.records.scored import Scored, as_proposed, shifted
from genfold.roles.shapes import Breed
from genfold.sources.source import RandomSource, S
from genfold.spaces import Space


@attrs.frozen(repr=False)
class OnPart(OwnLearner):
    """It is private, since `breed` is for whole chromosomes, and so of no use to its learner."""

    part: Part
    learner: Learner[float]

    def __call__(self, state: State[float, RandomSource], /) -> "Varying":
        memory = self.learner(self.part.of_state(state, state.scored))
        return Varying(self.part, memory, winner(state.scored))


@attrs.frozen
class Varying:
    part: Part
    memory: Memory[float]
    best: Scored[float]  # one whole chromosome
    offset: float = 0.0  # by how much the other parts have moved the best score

    def propose(
        self, state: State[float, S], breed: Breed[float]
    ) -> tuple[Population[float], "Varying", S]:
        own_state = self.part.of_state(state, self._less_offset(self.best))
        children, memory, source = self.memory.propose(own_state, breed)
        return self.part.put_into(self.whole, children), self._with(memory, self.best), source

    def learn(self, children: Scored[float]) -> "Varying | None":
        """Its learner has proposed those that differ in this part alone. A stage may add others."""
        children = as_proposed(children)
        own = children.take(self.part.rows_like(self.whole, children.population))
        if not own:
            return self.steered(self.part.space, children)
        if (memory := self.memory.learn(self._as_seen(own))) is None:
            return None
        best = winner(own) if best_key(own) < best_key(self.best) else self.best
        return self._with(memory, best).steered(self.part.space, children)

    def steered(self, space: Space[float], results: Scored[float]) -> "Varying | None":
        """Move on to a new best. Its learner hears of that only if this part has changed."""
        if best_key(results) >= best_key(self.best):
            return self
        best = winner(results)
        if self.part.of(best.population) == self.part.of(self.best.population):
            offset = self.offset + (best.scores.item() - self.best.scores.item())
            return Varying(
                self.part, self.memory, best, offset if math.isfinite(offset) else self.offset
            )
        memory = steered(self.memory, self.part.space, self._as_seen(best))
        return None if memory is None else self._with(memory, best)

    def has_converged(self, times: int) -> bool:
        return has_converged(self.memory, times)

    @property
    def whole(self) -> Floats:
        return np.asarray(self.best.population.array[0], np.float64)

    def _with(self, memory: Memory[float], best: Scored[float]) -> "Varying":
        return Varying(self.part, memory, best, self.offset)

    def _as_seen(self, results: Scored[float]) -> Scored[float]:
        return self.part.of_scored(self._less_offset(results))

    @quietly
    def _less_offset(self, results: Scored[float]) -> Scored[float]:
        return shifted(results, -self.offset)
