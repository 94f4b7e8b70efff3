"""A type as a grammar, and its values as trees.

A tree is flat: each node comes before its subtrees, as in `Add, X, Const`. So no function here
calls itself, and no tree is too deep.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple, TypeAlias, TypeVar

import attrs
import numpy as np

from genfold.spaces.trees.extents import Extents, extents_of
from genfold.spaces.trees.forms import ROOT, Form, Node, Nodes, Numbers, Sort
from genfold.spaces.trees.scales import Scale, scale_of

_Folded = TypeVar("_Folded")

# It gets a node's numbers, and what came of its subtrees.
Combine: TypeAlias = Callable[[Numbers, list[_Folded]], _Folded]

_LATEST_NODES = 4096
LATEST_TREES = 64  # are remembered, since each child is checked, decoded and learnt from in turn


class Tree(NamedTuple):
    """Nodes that make a value, and how they hang together."""

    nodes: Nodes
    ends: tuple[int, ...]  # for each node, the place after its last descendant
    sorts: tuple[int, ...]  # and the sort of the slot that it stands in
    records: tuple[int, ...]  # and the records in its subtree

    def at(self, place: int) -> Nodes:
        return self.nodes[place : self.ends[place]]

    def replacing(self, place: int, subtree: Nodes) -> Nodes:
        return self.nodes[:place] + subtree + self.nodes[self.ends[place] :]

    def places_that_fit(self, grammar: "Grammar", sort: int) -> list[int]:
        allowed = grammar.limits[sort]
        return [place for place, (form, _) in enumerate(self.nodes) if form in allowed]

    def children(self, place: int) -> Iterator[int]:
        child = place + 1
        while child < self.ends[place]:
            yield child
            child = self.ends[child]


@attrs.frozen(cache_hash=True)
class Grammar:
    """It holds only names and ranges, and none of the user's classes, so it can be saved."""

    forms: tuple[Form, ...]
    sorts: tuple[Sort, ...]

    @cached_property
    def limits(self) -> list[dict[int, float]]:
        return list(map(dict, self.sorts))

    @cached_property
    def extents(self) -> Extents:
        return extents_of(self.forms, self.sorts)

    @cached_property
    def scales(self) -> list[tuple[Scale, ...]]:
        return [tuple(map(scale_of, form.numbers.genes)) for form in self.forms]

    @cached_property
    def places(self) -> frozenset[int]:
        return frozenset(range(len(self.forms)))

    @cached_property
    def lists(self) -> frozenset[int]:
        return frozenset(place for place, form in enumerate(self.forms) if form.kind == "list")

    @cached_property
    def allows(self) -> Callable[[Node], bool]:
        """Tell whether a node's numbers are in their ranges, and valid together."""
        return lru_cache(maxsize=_LATEST_NODES)(self._allows)

    def _allows(self, node: Node) -> bool:
        form, numbers = node
        own = self.forms[form].numbers
        is_in_range = all(map(Scale.holds, self.scales[form], numbers))
        return is_in_range and (not own.blocks or own._holds(np.array([numbers])))

    def fits(self, node: Node, sort: int) -> bool:
        return node[0] in self.limits[sort]

    def slots(self, node: Node) -> tuple[int, ...]:
        form = self.forms[node[0]]
        return form.slots * int(node[1][0]) if form.kind == "list" else form.slots

    @cached_property
    def tree(self) -> Callable[[Nodes], Tree | None]:
        """Give the tree, unless a node is missing, is of the wrong sort, or holds too many."""
        return lru_cache(maxsize=LATEST_TREES)(self._tree)

    def _tree(self, nodes: Nodes) -> Tree | None:
        count, limits, forms = len(nodes), self.limits, self.forms
        ends, sorts, records = [0] * count, [ROOT] * count, [0] * count
        orphans: list[int] = []
        for place in reversed(range(count)):
            node = nodes[place]
            end, size = place + 1, 1 if forms[node[0]].kind == "record" else 0
            for sort in self.slots(node):
                if not orphans:
                    return None
                child = orphans.pop()
                if records[child] > limits[sort].get(nodes[child][0], -1):
                    return None
                sorts[child], end, size = sort, ends[child], size + records[child]
            ends[place], records[place] = end, size
            orphans.append(place)
        if orphans != [0] or records[0] > limits[ROOT].get(nodes[0][0], -1):
            return None
        return Tree(nodes, tuple(ends), tuple(sorts), tuple(records))

    def fold(self, nodes: Nodes, combines: Sequence[Combine[_Folded]]) -> _Folded:
        """Work from the leaves up, with a function for each form."""
        done: list[_Folded] = []
        for node in reversed(nodes):
            subtrees = []
            for _ in self.slots(node):
                subtrees.append(done.pop())
            done.append(combines[node[0]](node[1], subtrees))
        return done[0]
