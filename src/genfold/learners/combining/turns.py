"""Learners that take turns. The proposer learns, and the others hear of each new best."""

import math
from collections.abc import Iterable, Sequence
from typing import Generic

import attrs

from genfold.arrays.frozen import set_field
from genfold.checks.errors import BadValueError, brief
from genfold.checks.settings import real_number
from genfold.core.learning import (
    Composite,
    Learner,
    begun,
    has_converged,
    proposal,
    restarted,
    steered,
)
from genfold.core.own_learners import G_or_any, OwnLearner, checked_learner
from genfold.core.state import Memory, State, key_of_best
from genfold.learners.combining.schedules import ByShares, Schedule
from genfold.problems.identity import operator_key
from genfold.records.better import WORST_KEY, Key
from genfold.records.population import G, Population
from genfold.records.ranking import best_key, winner
from genfold.records.scored import Scored
from genfold.roles.shapes import Breed
from genfold.sources.source import RandomSource, S
from genfold.spaces import Space


@attrs.frozen(repr=False)
class InTurns(OwnLearner, Generic[G_or_any]):
    """Each generation comes from one of the learners, so that each has its share of the calls.

    With no `shares`, they are equal.

    >>> from genfold import learners, operators as op
    >>> InTurns([learners.Genetic(), learners.Climb(op.swap_mutation)], shares=[1, 3])
    InTurns((Genetic(), Climb(swap_mutation)), shares=(1, 3))
    """

    learners: Sequence[Learner[G_or_any]] = attrs.field(
        eq=lambda them: tuple(map(operator_key, them))
    )
    shares: Sequence[float] | Schedule | None = None  # `recommended` has schedules of its own

    def __attrs_post_init__(self) -> None:
        learners = _several("learners", self.learners)
        set_field(self, "learners", tuple(checked_learner("each learner", it) for it in learners))
        if not isinstance(self.shares, Schedule | None):
            set_field(self, "shares", _checked_shares(self.shares, len(learners)))

    def __call__(self, state: State[G_or_any, RandomSource], /) -> Memory[G_or_any]:
        schedule = self.shares or (1,) * len(self.learners)
        return Round(
            tuple(self.learners),
            tuple(begun(learner, state) for learner in self.learners),
            schedule if isinstance(schedule, Schedule) else ByShares.of(tuple(schedule)),
            state.space,
            key_of_best(state),
        )

    def _members(self) -> tuple[object, ...]:
        return tuple(self.learners)


@attrs.frozen
class Round(Composite[G]):
    learners: tuple[Learner[G], ...]
    memories: tuple[Memory[G] | None, ...]  # one with none begins again at its next turn
    schedule: Schedule
    space: Space[G]
    best: Key

    def propose(self, state: State[G, S], breed: Breed[G]) -> tuple[Population[G], Memory[G], S]:
        turn = self.schedule.turn
        children, memory, source = proposal(self.learners[turn], self.memories[turn], state, breed)
        memories = (*self.memories[:turn], memory, *self.memories[turn + 1 :])
        return (
            children,
            Round(self.learners, memories, self.schedule, self.space, self.best),
            source,
        )

    def learn(self, children: Scored[G]) -> "Round[G]":
        turn, best = self.schedule.turn, min(self.best, best_key(children))
        news = winner(children) if best < self.best else None

        def told(place: int, memory: Memory[G] | None) -> Memory[G] | None:
            if place == turn and memory is not None:
                return memory.learn(children)
            return steered(memory, self.space, news) if news else memory

        memories = tuple(told(place, memory) for place, memory in enumerate(self.memories))
        schedule = self.schedule.after(children, has_gained=news is not None)
        return Round(self.learners, memories, schedule, self.space, best)

    def telling_each(self, space: Space[G], results: Scored[G], or_begin_again: bool) -> "Round[G]":
        heard = (steered(it, space, results, or_begin_again=or_begin_again) for it in self.memories)
        best = min(self.best, best_key(results))
        return Round(self.learners, tuple(heard), self.schedule, space, best)

    def after_a_restart(self) -> "Round[G]":
        """The members begin again. The schedule goes on, so that their shares are kept."""
        return attrs.evolve(self, memories=tuple(map(restarted, self.memories)), best=WORST_KEY)

    def has_converged(self, times: int) -> bool:
        return all(has_converged(memory, times) for memory in self.memories)


def _several(name: str, given: object) -> tuple[object, ...]:
    is_text_or_unordered = isinstance(given, str | set | dict)
    if isinstance(given, Iterable) and not is_text_or_unordered and (items := tuple(given)):
        return items
    raise BadValueError(f"InTurns needs a tuple of one or more {name}, not {brief(given)}")


def _checked_shares(given: object, count: int) -> tuple[float, ...]:
    shares = [real_number("each share", share, 0) for share in _several("shares", given)]
    if len(shares) != count or not all(0 < share < math.inf for share in shares):
        raise BadValueError(
            f"give as many shares as learners, {count}, each finite and above 0: not {brief(given)}"
        )
    return tuple(int(share) if share.is_integer() else share for share in shares)
