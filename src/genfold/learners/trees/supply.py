"""Where an edit gets new nodes: at random, or from a *donor*, which is another good tree."""

from collections.abc import Sequence
from typing import Generic

import attrs

from genfold.sources.draws import Draws
from genfold.sources.source import S
from genfold.spaces.trees.forms import Node, Nodes
from genfold.spaces.trees.grammar import Grammar, Tree
from genfold.spaces.trees.growing import grown, valid_node
from genfold.spaces.trees.scales import Scale

_BORROWED = 0.45  # of the new nodes, so that what is common in good trees is tried more often
_SMALLEST, _MOST_SPARE = 0.4, 3  # how often a small subtree is the smallest; else, records more
_WHOLE_DONOR = 0.25  # of its pieces, so that two good trees can be composed
_DONATED_SIBLING = 0.4
_NEUTRAL, _ABOUT = 0.4, 0.6  # of the new reals, and how far from 0 or 1


@attrs.frozen
class Supply(Generic[S]):
    grammar: Grammar
    donor: Tree
    draws: Draws[S]

    def node(self, forms: Sequence[int]) -> Node:
        if self.draws.uniform() < _BORROWED:
            fitting = [node for node in self.donor.nodes if node[0] in forms]
            if fitting:
                return self.draws.pick(fitting)
        form = self.draws.pick(forms)
        return valid_node(self.grammar, form, tuple(map(self._number, self.grammar.scales[form])))

    def grown(self, sort: int, spare: int) -> Nodes:
        """Grow a subtree with so many records more than it must have."""
        room = self.grammar.extents.least_of_sort[sort] + spare
        return grown(self.grammar, sort, room, self.draws, self.node)

    def small(self, sort: int) -> Nodes:
        is_smallest = self.draws.uniform() < _SMALLEST
        return self.grown(sort, 0 if is_smallest else 1 + self.draws.below(_MOST_SPARE))

    def piece(self, sort: int) -> Nodes | None:
        """Give one of the donor's subtrees, if any fits."""
        if not (places := self.donor.places_that_fit(self.grammar, sort)):
            return None
        is_whole = places[0] == 0 and self.draws.uniform() < _WHOLE_DONOR
        return self.donor.at(0 if is_whole else self.draws.pick(places))

    def sibling(self, sort: int) -> Nodes:
        """Give a subtree to stand beside an old one."""
        piece = self.piece(sort) if self.draws.uniform() < _DONATED_SIBLING else None
        return piece or self.small(sort)

    def _number(self, scale: Scale) -> float:
        """A real is often near 0 or 1, where a new sum or product spoils little."""
        gene, uniform = scale.gene, self.draws.uniform
        if not gene.step and gene.low < 0 and gene.high > 1 and uniform() < _NEUTRAL:
            return scale.rounded(self.draws.below(2) + _ABOUT * (uniform() - uniform()))
        return scale.at(uniform())
