"""The learner for bits: Goldman and Punch's parameter-less population pyramid, P3.

A random string climbs bit by bit, and joins the lowest level. Then it is mixed with each level in
turn, by groups of bits that belong together, and joins the next level wherever it has gained.

P3 scores one move at a time. Here a generation tries several moves from one string, and the next
begins with all the good ones at once. After the first climb the operators breed too, since
exchanging two bits, which they do well, is what a packing problem needs.
"""

from typing import Generic, TypeAlias, cast

import attrs
import numpy as np

from genfold.core.better import Key, beats, leader, sort_keys
from genfold.core.population import G, Population, adopt
from genfold.core.randomness import RandomSource, S
from genfold.core.roles import Selection
from genfold.core.scored import Scored, joined
from genfold.core.spaces import Integers
from genfold.core.state import State
from genfold.learners.linkage import as_string, as_table, linked_groups
from genfold.operators.survival import best_survival

_CLIMBING = -1
_MOST_ON_LEVEL = 256
_PATIENCE = 6  # generations for each bit
_TURNS = 4  # once the herd has stalled, the pyramid gets one generation in so many

Levels: TypeAlias = tuple[tuple[int, ...], ...]


@attrs.frozen
class Climber:
    """A string on its way up. A *move* is the set of bits to flip."""

    string: int
    key: Key | None  # of the string, once it is scored
    level: int = _CLIMBING  # that it is being mixed with
    moves: tuple[int, ...] = ()  # waiting to be tried
    leap: int = 0  # the other good moves of the last generation
    has_gained: bool = True  # since the moves were listed

    def trials(self, count: int) -> list[int]:
        base = self.string ^ self.leap
        first = [base] if self.leap or self.key is None else []
        return first + [base ^ move for move in self.moves[: count - len(first)]]

    def after(self, keys: list[Key]) -> "Climber":
        has_base = bool(self.leap) or self.key is None
        base_key = keys[0] if has_base else self.key
        assert base_key
        if self.key and base_key > self.key:  # the good moves do not go together: try them again
            bits = range(self.leap.bit_length() if self.level == _CLIMBING else 0)
            again = tuple(1 << bit for bit in bits if self.leap >> bit & 1)
            return attrs.evolve(self, leap=0, moves=self.moves + again)
        base, tried = self.string ^ self.leap, self.moves[: len(keys) - has_base]
        good = sorted(
            (key, -turn, move)
            for turn, (key, move) in enumerate(zip(keys[has_base:], tried, strict=False))
            if key <= base_key
        )
        if not good:
            return Climber(base, base_key, self.level, self.moves[len(tried) :], 0, self.has_gained)
        (key, _, best), leap = good[0], 0
        for other_key, _, move in good[1:]:
            if other_key < base_key and not move & (best | leap):
                leap |= move
        rest = self.moves[len(tried) :]
        if self.level != _CLIMBING:
            rest = tuple(filter(None, (move & ~(best | leap) for move in rest)))
        return Climber(base ^ best, key, self.level, rest, leap, self.has_gained or key < base_key)


def bit_learner(state: State[G, RandomSource], *, children: int) -> "Pyramid[G]":
    """Begin to climb from the best chromosome."""
    keys = sort_keys(state.scored)
    key, low = min(keys), cast(Integers, state.space).low[0]
    string = as_string(np.asarray(state.population.array[keys.index(key)], np.int64) - low)
    herd = Herd(state.scored.take(np.arange(0)), len(keys), _PATIENCE * state.space.length)
    return Pyramid(children, Climber(string, key), herd)


@attrs.frozen
class Herd(Generic[G]):
    """The operators' own population. The state's is too full of one climber's neighbours."""

    members: Scored[G]
    size: int
    patience: int
    stagnant: int = 0
    restarts: int = 0

    @property
    def is_young(self) -> bool:
        return not self.restarts and self.stagnant < self.patience // 2

    def children(
        self, state: State[G, S], breed: Selection[G], count: int
    ) -> tuple[Population[G], S]:
        missing = self.size - len(self.members.scores)
        if missing <= 0:
            return breed(self.members, state.source)
        draws, source = state.source.uniforms(max(missing, count) * state.space.length)
        low = cast(Integers, state.space).low[0]
        ones = state.best.genes.count(low + 1)  # as many as the best has is a good first guess
        bits = draws.reshape(-1, state.space.length) < (ones + 1) / (state.space.length + 2)
        return adopt(bits.astype(np.int64) + low), source

    def after(self, children: Scored[G]) -> "Herd[G]":
        if len(self.members.scores) < self.size:
            return attrs.evolve(self, members=joined(self.members, children))
        if self.stagnant >= self.patience:
            return Herd(children.take(np.arange(0)), self.size, self.patience, 0, self.restarts + 1)
        has_gained = beats(leader(children)[1], leader(self.members)[1], children.maximize)
        members = best_survival(self.members, children, distinct=True)
        return Herd(
            members, self.size, self.patience, 0 if has_gained else self.stagnant + 1, self.restarts
        )


@attrs.frozen
class Pyramid(Generic[G]):
    children: int
    climber: Climber
    herd: Herd[G]
    levels: Levels = ()
    trials: int = 0  # that the climber has proposed; none, if the operators are breeding

    def propose(
        self, state: State[G, S], breed: Selection[G]
    ) -> tuple[Population[G], "Pyramid[G]", S]:
        if self.levels and (self.herd.is_young or state.generation % _TURNS):
            children, source = self.herd.children(state, breed, self.children)
            return children, self, source
        length, climber, levels, source = (
            state.space.length,
            self.climber,
            self.levels,
            state.source,
        )
        while not (trials := climber.trials(self.children)):
            climber, levels, source = _moved_on(climber, levels, length, source)
        table = as_table(trials, length) + cast(Integers, state.space).low[0]
        return (
            adopt(table),
            Pyramid(self.children, climber, self.herd, levels, len(trials)),
            source,
        )

    def learn(self, children: Scored[G]) -> "Pyramid[G]":
        if not self.trials:
            return Pyramid(self.children, self.climber, self.herd.after(children), self.levels)
        climber = self.climber.after(sort_keys(children)[: self.trials])
        return Pyramid(self.children, climber, self.herd, self.levels)


def _moved_on(
    climber: Climber, levels: Levels, length: int, source: S
) -> tuple[Climber, Levels, S]:
    """Give a climber that has tried all its moves its next ones, or begin with a new string."""
    draws, source = source.uniforms(length)
    order, string, level = draws.argsort(kind="stable"), climber.string, climber.level
    if level == _CLIMBING and climber.has_gained:
        flips = tuple(1 << bit for bit in order.tolist())
        return Climber(string, climber.key, _CLIMBING, flips, has_gained=False), levels, source
    level += 1
    members = levels[level] if level < len(levels) else ()
    if (level == 0 or climber.has_gained) and not any(string in each for each in levels):
        levels = (*levels[:level], (*members, string)[-_MOST_ON_LEVEL:], *levels[level + 1 :])
    if level >= len(levels):
        return Climber(as_string((draws < 0.5).astype(np.int64)), None), levels, source
    groups = linked_groups(levels[level], length, order) if members else []
    picks, source = source.uniforms(len(groups))
    moves = []
    for group, pick in zip(groups, picks.tolist(), strict=True):
        if differences := [move for donor in members if (move := (donor ^ string) & group)]:
            moves.append(differences[int(pick * len(differences))])
    return (
        Climber(string, climber.key, level, tuple(dict.fromkeys(moves)), has_gained=False),
        levels,
        source,
    )
