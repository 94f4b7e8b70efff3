"""`Walk`: the walker of discrete/, which with several goals sweeps along their front."""

import attrs

from genfold.core.own_learners import OwnLearner
from genfold.core.state import Memory, State, terms_of
from genfold.learners.discrete.walker import walker_at_the_best
from genfold.learners.fronts.front_breeding import FRONT_CHILDREN
from genfold.learners.fronts.sweep import Sweep
from genfold.records.population import G
from genfold.records.scored import goals_of
from genfold.sources.source import RandomSource
from genfold.spaces import Space
from genfold.spaces.kinds import is_bits, is_walkable

_CHILDREN, _OF_BITS = 8, 12  # in a generation; fewer would save few calls, and cost much time


@attrs.frozen(repr=False)
class Walk(OwnLearner):
    """Annealing for discrete spaces, with a model that learns which moves are worth a call.

    It serves integers, symbols, orders, subsets, and flat records with no real field.
    """

    def __call__(self, state: State[G, RandomSource], /) -> Memory[G]:
        self._check_fit(state)
        has_goals = bool(goals_of(state.scored))
        children = terms_of(state).children(usual_children(state.space, has_goals))
        walker = walker_at_the_best(state, children)
        return Sweep(walker) if has_goals else walker

    def _lack(self, space: Space[G], has_goals: bool) -> str | None:
        if is_walkable(space):
            return None
        return (
            "it needs integers, symbols, an order, a subset, or a flat record of whole numbers and "
            "choices. CmaEs serves reals"
        )


def usual_children(space: Space[G], has_goals: bool) -> int:
    if has_goals:
        return FRONT_CHILDREN
    return _OF_BITS if is_bits(space) else _CHILDREN
