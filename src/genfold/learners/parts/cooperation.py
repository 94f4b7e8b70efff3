"""The learner for a product: the parts take turns, and each varies the best chromosome so far.

This is the cooperative coevolution of Potter and De Jong. A part's learner is told its scores less
what the other parts have gained, so that it does not take their gains for its own.
"""

import math
from typing import TypeAlias, cast

import attrs
import numpy as np

from genfold.arrays.portable import quietly
from genfold.arrays.types import Floats
from genfold.core.learning import Converging, Steerable, has_converged
from genfold.core.state import State
from genfold.learners.discrete.walker import LEAST_CHILDREN, Walker, walker_learner
from genfold.learners.integers.turns import Turns, turns_learner
from genfold.learners.numbers.restarts import RestartingCma, number_learner
from genfold.learners.parts.part import Part, fields_of
from genfold.records.population import Population
from genfold.records.ranking import best_key, winner
from genfold.records.scored import Scored, shifted
from genfold.roles.shapes import Breed
from genfold.sources.source import RandomSource, S
from genfold.spaces import Mixed, Space
from genfold.spaces.kinds import has_ordered_gene, is_discrete, is_few_or_wide

_LEAST_WEIGHT = 4  # a part's share of the calls goes by its genes, and so many more

_Memory: TypeAlias = Walker[float] | RestartingCma[float] | Turns[float]


def cooperation_learner(
    state: State[float, RandomSource], *, batch: int = 0, least: int = 1
) -> "Cooperation":
    space = cast(Mixed, state.space)  # as the recipe has seen
    memories = (
        _begun(part.of_state(state, state.scored), batch, least) for part in fields_of(space)
    )
    best = winner(state.scored)
    return Cooperation(space, best, tuple(map(Member, memories)))


def _begun(state: State[float, RandomSource], batch: int, least: int) -> _Memory:
    """Give a part the search that it would have as a problem of its own."""
    children = batch or max(least, LEAST_CHILDREN)
    if not is_discrete(state.space):
        return number_learner(state, batch=batch, least=least)
    if has_ordered_gene(state.space) and is_few_or_wide(state.space):
        return turns_learner(state, children=children, batch=batch, least=least)
    return walker_learner(state, children=children)


@attrs.frozen
class Member:
    memory: _Memory
    calls: int = 0
    offset: float = 0.0  # by how much the other parts have moved the best score

    def moved_by(self, change: float) -> "Member":
        offset = self.offset + change
        return attrs.evolve(self, offset=offset) if math.isfinite(offset) else self


@attrs.frozen
class Cooperation(Steerable[float], Converging):
    space: Mixed
    best: Scored[float]  # one chromosome
    members: tuple[Member, ...]  # one for each part

    def propose(
        self, state: State[float, S], breed: Breed[float]
    ) -> tuple[Population[float], "Cooperation", S]:
        turn, part = self._turn()
        children, memory, source = self.members[turn].memory.propose(state, breed)
        cooperation = self._with(turn, attrs.evolve(self.members[turn], memory=memory))
        return part.put_into(self._whole, children), cooperation, source

    def learn(self, children: Scored[float]) -> "Cooperation | None":
        turn, part = self._turn()
        member = self.members[turn]
        own = children.take(part.rows_like(self._whole, children.population))
        memory = member.memory.learn(_as_seen(own, part, member)) if own else member.memory
        if memory is None:
            return None
        learnt = self._with(turn, Member(memory, member.calls + len(children), member.offset))
        learnt = learnt._after_gain_of(turn, own) if own else learnt
        return learnt.steered(self.space, children)  # a stage may have added others

    def steered(self, space: Space[float], results: Scored[float]) -> "Cooperation | None":
        """Let every part follow up a new best."""
        if best_key(results) >= best_key(self.best):
            return self
        best, members = winner(results), []
        for part, member in zip(fields_of(self.space), self.members, strict=True):
            memory = member.memory.steered(part.space, _as_seen(best, part, member))
            if memory is None:
                return None
            members.append(attrs.evolve(member, memory=memory))
        return Cooperation(self.space, best, tuple(members))

    def has_converged(self, times: int) -> bool:
        return all(has_converged(member.memory, times) for member in self.members)

    @property
    def _whole(self) -> Floats:
        return np.asarray(self.best.population.array[0], np.float64)

    def _turn(self) -> tuple[int, Part]:
        parts = fields_of(self.space)
        pairs = zip(parts, self.members, strict=True)
        shares = [member.calls / (part.space.length + _LEAST_WEIGHT) for part, member in pairs]
        turn = shares.index(min(shares))
        return turn, parts[turn]

    def _with(self, turn: int, member: Member) -> "Cooperation":
        return attrs.evolve(self, members=(*self.members[:turn], member, *self.members[turn + 1 :]))

    def _after_gain_of(self, turn: int, own: Scored[float]) -> "Cooperation":
        if best_key(own) >= best_key(self.best):
            return self
        best = winner(own)
        change = best.scores.item() - self.best.scores.item()
        members = (it if n == turn else it.moved_by(change) for n, it in enumerate(self.members))
        return Cooperation(self.space, best, tuple(members))


@quietly
def _as_seen(results: Scored[float], part: Part, member: Member) -> Scored[float]:
    return shifted(part.of_scored(results), -member.offset)
