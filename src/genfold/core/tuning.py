"""What `recommended` chooses beyond an algorithm's public fields. The paper's has none of it."""

import math
from collections.abc import Callable

import attrs

from genfold.core.archive.cache import MOST_CACHED
from genfold.core.budget import Budget
from genfold.core.stages import Scoring
from genfold.problems.identity import operator_key
from genfold.records.population import G
from genfold.spaces import Space, count_up_to, has_at_most
from genfold.spaces.kinds import has_branches


@attrs.frozen(kw_only=True)
class Tuning:
    budget: int | None = None
    batch: int | None = None
    first_size: int | None = None  # of the first brood, if below the size and there is no batch
    keeps_top: bool = False
    may_cache: bool = False
    is_noisy: bool = False

    # The parts that it was made for. The user may swap any of them later, with `attrs.evolve`.
    learner: object = attrs.field(default=None, eq=False)
    operators: tuple[object, ...] = attrs.field(default=(), eq=False)  # and the patience
    recipe: Callable[..., object] | None = attrs.field(default=None, eq=False)  # of a problem

    def is_for_learner(self, learner: object) -> bool:
        return learner is not None and operator_key(learner) == operator_key(self.learner)

    def is_for_operators(self, operators: tuple[object, ...]) -> bool:
        return list(map(operator_key, operators)) == list(map(operator_key, self.operators))

    def for_other_operators(self) -> "Tuning":
        """Keep a budget or a batch, which the user asked for. Without one, keep only the top."""
        if self.budget or self.batch:
            return self
        return Tuning(keeps_top=self.keeps_top, is_noisy=self.is_noisy)

    def has_cache(self, space: Space[G], scoring: Scoring) -> bool:
        """A cache pays where calls are dear, or where it can hold the space or a small branch."""
        are_calls_dear = self.batch is not None or (self.budget or math.inf) <= MOST_CACHED
        pays = are_calls_dear or has_at_most(space, MOST_CACHED) or has_branches(space)
        return self.may_cache and scoring == "new" and pays

    def limits(self, space: Space[G], has_cache: bool) -> Budget:
        """Give the limits on calls. Only a cache can tell that a small space is used up."""
        chromosomes = count_up_to(space, MOST_CACHED) if has_cache else None
        return Budget(self.budget or math.inf, self.batch or math.inf, chromosomes or math.inf)
