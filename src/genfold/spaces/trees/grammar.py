"""A type as a grammar, and its values as trees.

A *form* is one way to make a node: a record, a tuple, a list, or a plain value. It has numbers of
its own, and a *slot* for each subtree. A *sort* lists the forms that may stand in a slot, as a
union does. A tree is flat: each node comes before its subtrees, as in `Add, X, Const`. So no
function here calls itself, and no tree is too deep.
"""

from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple, TypeAlias, TypeVar

import attrs
import numpy as np

from genfold.spaces.mixed import Mixed
from genfold.spaces.trees.scales import Scale, scale_of

_Folded = TypeVar("_Folded")

Kind: TypeAlias = Literal["record", "tuple", "list", "value"]
Numbers: TypeAlias = tuple[float, ...]
Node: TypeAlias = tuple[int, Numbers]  # the place of its form in the grammar, and its own numbers
Nodes: TypeAlias = tuple[Node, ...]
Sort: TypeAlias = tuple[
    tuple[int, float], ...
]  # forms, each with the most records that it may hold

ROOT = 0  # the sort of a whole value
LATEST_TREES = 64  # are remembered, since each child is checked, decoded and learnt from in turn


@attrs.frozen
class Form:
    """A list has one slot for all its items, and its one number is its length."""

    kind: Kind
    name: str  # of a record
    fields: tuple[str, ...]  # each is a number if a gene has its name, and else the next slot
    numbers: Mixed
    slots: tuple[int, ...]  # their sorts

    @cached_property
    def is_number(self) -> tuple[bool, ...]:
        names = {gene.name for gene in self.numbers.genes}
        return tuple(field in names for field in self.fields)

    @cached_property
    def lengths(self) -> range:
        """Say how many items or fields it may have."""
        if self.kind != "list":
            return range(len(self.fields), len(self.fields) + 1)
        return range(int(self.numbers.genes[0].low), int(self.numbers.genes[0].high) + 1)

    @cached_property
    def ordered(self) -> list[int]:
        """List those of its numbers that can move by a step: no choice, and no list's length."""
        genes = () if self.kind == "list" else self.numbers.genes
        return [place for place, gene in enumerate(genes) if not gene.choices]

    def in_order(self, numbers: list[_Folded], subtrees: list[_Folded]) -> list[_Folded]:
        """Give what stands in each field, or a list's items."""
        if self.kind == "list":
            return subtrees
        if not (numbers and subtrees):
            return numbers or subtrees
        own, below = iter(numbers), iter(subtrees)
        return [next(own if is_number else below) for is_number in self.is_number]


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
    def scales(self) -> list[tuple[Scale, ...]]:
        return [tuple(map(scale_of, form.numbers.genes)) for form in self.forms]

    @cached_property
    def places(self) -> frozenset[int]:
        return frozenset(range(len(self.forms)))

    @cached_property
    def lists(self) -> frozenset[int]:
        return frozenset(place for place, form in enumerate(self.forms) if form.kind == "list")

    def allows(self, node: Node) -> bool:
        """Tell whether a node's numbers are in their ranges, and valid together."""
        form, numbers = node
        own = self.forms[form].numbers
        is_in_range = all(map(Scale.holds, self.scales[form], numbers))
        return is_in_range and (not own.blocks or own._holds(np.array([numbers])))

    def fits(self, node: Node, sort: int) -> bool:
        return node[0] in self.limits[sort]

    def slots(self, node: Node) -> tuple[int, ...]:
        form = self.forms[node[0]]
        return form.slots * int(node[1][0]) if form.kind == "list" else form.slots

    def tree(self, nodes: Nodes) -> Tree | None:
        """Give the tree, unless a node is missing, is of the wrong sort, or holds too many."""
        return _tree(self, nodes)

    def fold(
        self, nodes: Nodes, combine: Callable[[int, Numbers, list[_Folded]], _Folded]
    ) -> _Folded:
        """Work from the leaves up. `combine` gets a node, and what came of its subtrees."""
        done: list[_Folded] = []
        for node in reversed(nodes):
            others = len(done) - len(self.slots(node))
            done[others:] = [combine(node[0], node[1], done[others:][::-1])]
        return done[0]


@lru_cache(maxsize=LATEST_TREES)
def _tree(grammar: Grammar, nodes: Nodes) -> Tree | None:
    count, limits, forms = len(nodes), grammar.limits, grammar.forms
    ends, sorts, records = [0] * count, [ROOT] * count, [0] * count
    orphans: list[int] = []
    for place in reversed(range(count)):
        node = nodes[place]
        end, size = place + 1, 1 if forms[node[0]].kind == "record" else 0
        for sort in grammar.slots(node):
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
