"""`GaussianProcess`: the screening of numbers/, which in a sum gives each branch a fair try."""

from typing import cast

import attrs

from genfold.core.own_learners import OwnLearner
from genfold.core.state import Memory, State, terms_of
from genfold.learners.numbers.screening import Screening
from genfold.learners.parts.fair_screening import FairScreening
from genfold.records.population import G
from genfold.sources.source import RandomSource
from genfold.spaces import Mixed, Space, has_at_most
from genfold.spaces.kinds import fits_in_floats


@attrs.frozen(repr=False)
class GaussianProcess(OwnLearner):
    """Bayesian optimisation: a model of the best hundred results picks each call.

    It saves calls and costs time, so it suits the first few hundred.
    """

    def __call__(self, state: State[G, RandomSource], /) -> Memory[G]:
        self._check_fit(state)
        space: object = state.space
        children = terms_of(state).children(1)  # one at a time saves most calls
        if isinstance(space, Mixed) and space.branches:
            return cast(Memory[G], FairScreening(space, Screening(children)))  # G is float here
        return Screening(children)

    def _lack(self, space: Space[G], has_goals: bool) -> str | None:
        if fits_in_floats(space) and not has_at_most(space, 1):
            return None
        return "it needs numbers with a range to move in, or a record of numbers and choices"

    def _rememberer(self) -> None:
        return None  # the state's top is all that it needs
