"""One learner, and then another."""

from typing import Generic

import attrs

from genfold.arrays.frozen import set_field
from genfold.checks.settings import whole_number
from genfold.core.learning import Composite, Learner, begun, proposal, restarted, steered
from genfold.core.own_learners import G_or_any, OwnLearner, checked_learner, rememberer
from genfold.core.state import Memory, State
from genfold.problems.identity import operator_key
from genfold.records.population import G, Population
from genfold.records.scored import Scored
from genfold.roles.shapes import Breed
from genfold.sources.source import RandomSource, S
from genfold.spaces import Space


@attrs.frozen(repr=False)
class Then(OwnLearner, Generic[G_or_any]):
    """`first` searches until the run has made so many `calls`. `second` goes on from its results.

    The calls are those of the whole run, and only `second` can end it by converging.

    >>> from genfold import learners
    >>> Then(learners.GaussianProcess(), 50, learners.CmaEs())
    Then(GaussianProcess(), 50, CmaEs())
    """

    first: Learner[G_or_any] = attrs.field(eq=operator_key)
    calls: int
    second: Learner[G_or_any] = attrs.field(eq=operator_key)
    # For `recommended`: fewer calls, while no chromosome keeps the constraints.
    _if_infeasible: int | None = attrs.field(default=None, kw_only=True)

    def __attrs_post_init__(self) -> None:
        checked_learner("first", self.first)
        set_field(self, "calls", whole_number("calls", self.calls, 0))
        checked_learner("second", self.second)

    def __call__(self, state: State[G_or_any, RandomSource], /) -> Memory[G_or_any]:
        if is_early(self, state):
            return Prelude(self, begun(self.first, state))
        return begun(self.second, state)

    def _members(self) -> tuple[object, ...]:
        return (self.first, self.second) if self.calls else (self.second,)

    def _rememberer(self) -> object:
        """Where only `second` leaves a memory, a run may go on with it under another budget."""
        return rememberer(self.second) if not self.calls or rememberer(self.first) is None else self


def is_early(then: Then[G], state: State[G, S]) -> bool:
    if then._if_infeasible is None or state.best.feasible:
        return state.evaluations < then.calls
    return state.evaluations < min(then.calls, then._if_infeasible)


@attrs.frozen
class Prelude(Composite[G]):
    """The first learner's memory. The second one's needs no wrapper, since nothing follows it."""

    then: Then[G]
    memory: Memory[G]

    def propose(self, state: State[G, S], breed: Breed[G]) -> tuple[Population[G], Memory[G], S]:
        if not is_early(self.then, state):
            return proposal(self.then.second, None, state, breed)
        children, memory, source = proposal(self.then.first, self.memory, state, breed)
        return children, Prelude(self.then, memory), source

    def learn(self, children: Scored[G]) -> "Prelude[G] | None":
        return self._with(self.memory.learn(children))

    def telling_each(
        self, space: Space[G], results: Scored[G], or_begin_again: bool
    ) -> "Prelude[G] | None":
        return self._with(steered(self.memory, space, results, or_begin_again=or_begin_again))

    def after_a_restart(self) -> "Prelude[G] | None":
        return self._with(restarted(self.memory))

    def _with(self, memory: Memory[G] | None) -> "Prelude[G] | None":
        return None if memory is None else Prelude(self.then, memory)
