"""The learner for lists and trees. It keeps the best tree of each size, and edits those.

So a small tree is never crowded out by a larger one, and the search can go back to it. That is
Mouret and Clune's MAP-Elites, with the size as the one feature.
"""

import math
from typing import NamedTuple, cast

import attrs

from genfold.core.own_learners import OwnLearner
from genfold.core.state import Memory, State
from genfold.learners.trees.edits import edited
from genfold.learners.trees.supply import Supply
from genfold.learners.widening import widened
from genfold.records.better import Key
from genfold.records.population import G, Population
from genfold.records.ranking import sort_keys
from genfold.records.scored import Scored
from genfold.roles.shapes import Breed
from genfold.sources.draws import Draws
from genfold.sources.source import RandomSource, S
from genfold.spaces import Space
from genfold.spaces.kinds import is_trees
from genfold.spaces.trees.grammar import Tree
from genfold.spaces.trees.space import Trees

_MOST_ELITES = 64
_FEWEST_CHILDREN, _MOST_CHILDREN, _CALLS_FOR_ONE_MORE = 2, 32, 45  # in a generation
_PARENTS_GREED, _DONORS_GREED = 11, 4  # the power of a uniform draw, which gives the rank
_WEAR = 0.15  # ranks that an elite loses with each child, so that the others get their turn

# Left to itself, a formula only grows, by ever smaller corrections. So at first a tree may grow to
# just a share of its Size, and some parents must be smaller than the best, down to that share.
_SMALL, _SMALL_SHARE, _CALLS_TO_GROW, _AMONG_THE_SMALLER = 13, 0.4, 1900, 0.35


@attrs.frozen(repr=False)
class EditTrees(OwnLearner):
    def __call__(self, state: State[float, RandomSource], /) -> Memory[float]:
        self._check_fit(state)
        return Editing(cast(Trees, state.space)).learn(state.scored)  # as just checked

    def _lack(self, space: Space[G], has_goals: bool) -> str | None:
        return None if is_trees(space) else "it needs a type with lists or trees"

    def _needs_restarts(self) -> bool:
        return True


class Elite(NamedTuple):
    key: Key
    size: int  # in nodes
    tree: Tree
    children: int = 0


@attrs.frozen
class Editing:
    space: Trees
    elites: tuple[Elite, ...] = ()  # best first

    def propose(
        self, state: State[float, S], breed: Breed[float]
    ) -> tuple[Population[float], "Editing", S]:
        usual = min(_FEWEST_CHILDREN + state.evaluations // _CALLS_FOR_ONE_MORE, _MOST_CHILDREN)
        draws, elites, children = Draws(state.source), list(self.elites), []
        ranks = sorted(range(len(elites)), key=lambda it: it + _WEAR * elites[it].children)
        limit = self._limit(state.evaluations)
        for _ in range(widened(state, usual)):
            parent = elites[rank := self._parent(ranks, draws)]
            donor = elites[_early(len(elites), _DONORS_GREED, draws)]
            supply = Supply(self.space.grammar, donor.tree, draws)
            children.append(edited(supply, parent.tree, max(parent.size, limit)))
            elites[rank] = parent._replace(children=parent.children + 1)
        return self.space.population(children), Editing(self.space, tuple(elites)), draws.source

    def learn(self, children: Scored[float]) -> "Editing":
        """A child that ties takes the elite's place, so that the search drifts over plateaus."""
        by_size, population = {it.size: it for it in self.elites}, children.population
        sizes = self.space.node_counts(population).tolist()
        for row, (key, size) in enumerate(zip(sort_keys(children), sizes, strict=True)):
            if (old := by_size.get(size)) is None or key <= old.key:
                tree = self.space.tree(population[row].genes)
                by_size[size] = old if old and old.tree == tree else Elite(key, size, tree)
        return Editing(self.space, tuple(sorted(by_size.values())[:_MOST_ELITES]))

    def steered(self, space: Space[float], results: Scored[float]) -> "Editing":
        return self.learn(results)

    def _limit(self, calls: int) -> float:
        """Give the nodes that a tree may grow to by now."""
        if not self.space.grammar.extents.is_recursive:
            return math.inf
        return max(_SMALL, self.space.most_nodes * (_SMALL_SHARE + calls / _CALLS_TO_GROW))

    def _parent(self, ranks: list[int], draws: Draws[S]) -> int:
        if self.space.grammar.extents.is_recursive and draws.uniform() < _AMONG_THE_SMALLER:
            limit = (1 - (1 - _SMALL_SHARE) * draws.uniform()) * self.elites[ranks[0]].size
            ranks = [it for it in ranks if self.elites[it].size <= limit] or ranks
        return ranks[_early(len(ranks), _PARENTS_GREED, draws)]


def _early(count: int, greed: int, draws: Draws[S]) -> int:
    """Draw a place in a list, mostly near its start. `**` might differ between CPUs."""
    return int(count * math.prod([draws.uniform()] * greed))
