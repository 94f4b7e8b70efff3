"""The learner for bits: Goldman and Punch's parameter-less population pyramid, P3.

A random string climbs bit by bit, and joins the lowest level. Then it is mixed with each level in
turn, by groups of bits that belong together, and joins the next level wherever it has gained.

After the first climb the operators breed a subpopulation as well, since exchanging two bits, which
they do well, is what a packing problem needs.
"""

from functools import partial
from typing import Generic, TypeAlias

import attrs

from genfold.arrays.types import Ints
from genfold.core.own_learners import OwnLearner
from genfold.core.state import Memory, State, terms_of
from genfold.learners.bits.hill_climber import GROUND, HillClimber
from genfold.learners.bits.linkage import linked_groups
from genfold.learners.bits.strings import as_bits, as_population, as_rows, as_string
from genfold.learners.subpopulation import Subpopulation
from genfold.learners.widening import bred_up_to, widened
from genfold.records.population import G, Population
from genfold.records.ranking import best_key, best_row, sort_keys
from genfold.records.scored import Scored, as_proposed
from genfold.roles.shapes import Breed
from genfold.sources.source import RandomSource, S
from genfold.spaces import Space
from genfold.spaces.kinds import is_bits

PYRAMID_CHILDREN = 12  # in each of the first generations

_WIDTH = 0.6  # of the walker's, since nothing merges the gains of a wide subpopulation
_MOST_ON_LEVEL = 256  # strings; the oldest leave, so that the memory is bounded
_PATIENCE = 6  # of the subpopulation, in generations for each bit
_TURNS = 8  # once the subpopulation has stalled, the pyramid gets one generation in so many

Level: TypeAlias = tuple[int, ...]


@attrs.frozen(repr=False)
class PopulationPyramid(OwnLearner):
    """It begins to climb from the best chromosome."""

    def __call__(self, state: State[G, RandomSource], /) -> Memory[G]:
        self._check_fit(state)
        row, _, _ = best_row(state.scored)
        string = as_string(as_bits(state.space, state.population[row].genes))
        climber = HillClimber(string, sort_keys(state.scored)[row])
        members = Subpopulation[G](len(state.population), _PATIENCE * state.space.length)
        return Pyramid(terms_of(state).children(PYRAMID_CHILDREN), climber, members)

    def _lack(self, space: Space[G], has_goals: bool) -> str | None:
        return None if is_bits(space) and not has_goals else "it needs bits, and a single score"


@attrs.frozen
class Pyramid(Generic[G]):
    children: int
    climber: HillClimber
    subpopulation: Subpopulation[G]
    levels: tuple[Level, ...] = ()
    trials: int = 0  # that the climber has proposed; none, if it is the subpopulation's turn
    is_following: bool = False  # an unasked string, whose first climb waits for no turn

    def propose(self, state: State[G, S], breed: Breed[G]) -> tuple[Population[G], "Pyramid[G]", S]:
        is_its_turn = self.subpopulation.is_promising or state.generation % _TURNS
        width = widened(state, self.children, _WIDTH)
        if self.levels and is_its_turn and not self.is_following:
            immigrants, widely = (
                partial(_immigrants, state, width),
                partial(bred_up_to, width, breed),
            )
            children, source = self.subpopulation.propose(widely, immigrants, state.source)
            return children, self, source
        length, source = state.space.length, state.source
        climber, levels = self.climber, self.levels
        while not (trials := climber.trials(width)):
            climber, levels, source = _moved_on(climber, levels, length, source)
        is_following = self.is_following and climber.level == GROUND and climber.key is not None
        memory = Pyramid(
            self.children, climber, self.subpopulation, levels, len(trials), is_following
        )
        return as_population(state.space, as_rows(trials, length)), memory, source

    def learn(self, children: Scored[G]) -> "Pyramid[G]":
        if not self.trials:
            return Pyramid(
                self.children,
                self.climber,
                self.subpopulation.learn(as_proposed(children)),
                self.levels,
            )
        climber = self.climber.after(sort_keys(children)[: self.trials])
        return attrs.evolve(self, climber=climber, trials=0)

    def steered(self, space: Space[G], results: Scored[G]) -> "Pyramid[G]":
        """Let the results join the subpopulation, and climb from their best if it is the better."""
        memory = attrs.evolve(self, subpopulation=self.subpopulation.joined_by(results))
        row, key = best_row(results)[0], best_key(results)
        if self.climber.key is not None and self.climber.key <= key:
            return memory
        string = as_string(as_bits(space, results.population[row].genes))
        return attrs.evolve(memory, climber=HillClimber(string, key), is_following=True)


def _immigrants(state: State[G, S], least: int, count: int, source: S) -> tuple[Population[G], S]:
    """Draw random chromosomes with about as many ones as the best has."""
    space, ones = state.space, as_bits(state.space, state.best.genes).sum()
    draws, source = source.uniforms(max(least, count) * space.length)
    bits = draws.reshape(-1, space.length) < (ones + 1) / (space.length + 2)
    return as_population(space, bits), source


def _moved_on(
    climber: HillClimber, levels: tuple[Level, ...], length: int, source: S
) -> tuple[HillClimber, tuple[Level, ...], S]:
    """Give a climber that has tried all its moves its next ones, or begin with a new string."""
    draws, source = source.uniforms(length)
    shuffle, string = draws.argsort(kind="stable"), climber.string
    if climber.level == GROUND and climber.has_gained:
        flips = tuple(1 << bit for bit in shuffle.tolist())
        return HillClimber(string, climber.key, GROUND, flips, has_gained=False), levels, source
    level = climber.level + 1
    members = levels[level] if level < len(levels) else ()
    if (level == 0 or climber.has_gained) and not any(string in each for each in levels):
        levels = (*levels[:level], (*members, string)[-_MOST_ON_LEVEL:], *levels[level + 1 :])
    if level >= len(levels):
        return HillClimber(as_string(draws < 0.5), None), levels, source
    moves, source = _mixes(string, members, shuffle, source)
    return HillClimber(string, climber.key, level, moves, has_gained=False), levels, source


def _mixes(string: int, donors: Level, shuffle: Ints, source: S) -> tuple[tuple[int, ...], S]:
    """For each group of linked bits, give the move that copies it from a donor who differs."""
    groups = linked_groups((*donors, string), shuffle) if donors else []
    picks, source = source.uniforms(len(groups))
    moves = []
    for group, pick in zip(groups, picks.tolist(), strict=True):
        if differences := [move for donor in donors if (move := (donor ^ string) & group)]:
            moves.append(differences[int(pick * len(differences))])
    return tuple(dict.fromkeys(moves)), source
