"""How a recipe spends calls of the objective: its budget, its batch, and what it remembers."""

import math

import attrs

from genfold.core.population import G
from genfold.core.randomness import S
from genfold.core.spaces import Space, count_up_to
from genfold.core.state import State, books_of
from genfold.core.twins import MOST_SEEN, Scoring


@attrs.frozen
class Quota:
    """The limits on a run's calls."""

    budget: int | None  # calls in all
    batch: int | None  # calls in each generation
    points: int | None  # chromosomes in a space that is searched to its end
    remembers: bool  # whether every score is kept, so that none is paid for twice

    def calls_left(self, state: State[G, S] | None) -> float:
        """Count the calls that are left, in the budget and in the space."""
        seen = books_of(state).seen if state and self.remembers else None
        in_budget = (self.budget or math.inf) - (state.evaluations if state else 0)
        in_space = (self.points or math.inf) - (len(seen.scores) if seen else 0)
        return max(0, min(in_budget, in_space))

    def calls_allowed(self, state: State[G, S] | None) -> float:
        """Count the calls that the next generation may make."""
        return min(self.calls_left(state), self.batch or math.inf)


@attrs.frozen
class Economy:
    """A recipe's settings. The default spends freely, and keeps nothing."""

    budget: int | None = None
    batch: int | None = None
    first: int | None = None  # calls in generation 0, if fewer than the size; copies fill it up
    keeps_top: bool = False
    is_thrifty: bool = False  # whether to remember scores where calls are dear or the space small

    def as_asked(self) -> "Economy":
        """Keep only what the user asked for."""
        return self if self.budget or self.batch else Economy(keeps_top=self.keeps_top)

    def quota(self, space: Space[G], scoring: Scoring) -> Quota | None:
        may_remember = self.is_thrifty and scoring == "new"
        points = count_up_to(space, MOST_SEEN) if may_remember else None
        if not (self.budget or self.batch or points):
            return None
        is_dear = self.batch is not None or (self.budget or math.inf) <= MOST_SEEN
        return Quota(self.budget, self.batch, points, may_remember and (is_dear or bool(points)))
