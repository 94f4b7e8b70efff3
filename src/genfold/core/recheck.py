"""Notice noise. A search that believes every score would chase lucky ones for a very long time."""

import math
from typing import Generic

import attrs

from genfold.checks.errors import warn
from genfold.core.archive.best import population_of
from genfold.core.brood import Brood
from genfold.core.state import Maker, Memory, memory_for
from genfold.records.population import G
from genfold.records.scored import Scored
from genfold.roles.shapes import Breed
from genfold.sources.source import S

_GENERATION = 400  # by now one more call is nothing, and no run has ended for want of progress
_ROUNDING = 1e-9  # of a score, as when threads add in another order


@attrs.frozen
class RecheckTheBest:
    """Once in a long run, the best so far takes the place of the children, and is scored again."""

    maker: Maker

    def __call__(self, brood: Brood[G, S], breed: Breed[G]) -> Brood[G, S]:
        state = brood.before
        # The best of generation 0 may be a result that the user has measured in another way.
        if brood.generation != _GENERATION or not (
            state and brood.elders and state.best.generation
        ):
            return brood
        best = population_of(state.best, state.space)
        memory = _Comparing(state.best.score, memory_for(self.maker, state))
        return attrs.evolve(brood, candidates=best, children=best, lookup=None, memory=memory)


@attrs.frozen
class _Comparing(Generic[G]):
    """It stands in for the learner's memory, which sits this generation out."""

    score: float
    memory: Memory[G] | None

    def learn(self, children: Scored[G]) -> Memory[G] | None:
        again = children.scores.item(0)
        if math.isfinite(again - self.score) and not math.isclose(
            again, self.score, rel_tol=_ROUNDING
        ):
            warn(
                f"the best chromosome scored {self.score:.6g}, and now scores {again:.6g}, so its "
                "score is partly luck: give noisy=True, or fix the seed inside the objective"
            )
        return self.memory
