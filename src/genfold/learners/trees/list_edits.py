"""Changes to one of a tree's lists. Each replaces a short run of items, which may be empty."""

from itertools import chain
from typing import NamedTuple

from genfold.learners.trees.supply import Supply
from genfold.sources.draws import Draws
from genfold.sources.source import S
from genfold.spaces.trees.forms import Nodes
from genfold.spaces.trees.grammar import Tree

_RUNS = (1, 1, 1, 1, 1, 1, 2, 2, 3, 4)  # items
_AT_THE_END = 0.25  # of the additions, for in a program or a route that spoils nothing before it


def add_items(supply: Supply[S], tree: Tree) -> Nodes | None:
    if not (own := _any_list(supply, tree)):
        return None
    draws, count, (sort,) = supply.draws, len(own.items), supply.grammar.forms[own.form].slots
    start = count if draws.uniform() < _AT_THE_END else draws.below(count + 1)
    return own.replacing(supply, start, 0, [supply.small(sort) for _ in range(_run(draws))])


def drop_items(supply: Supply[S], tree: Tree) -> Nodes | None:
    if not (own := _any_list(supply, tree)):
        return None
    return own.replacing(supply, supply.draws.below(len(own.items)), _run(supply.draws), [])


def splice_items(supply: Supply[S], tree: Tree) -> Nodes | None:
    """Take the new items from one of the donor's lists."""
    own, theirs, draws = _any_list(supply, tree), _any_list(supply, supply.donor), supply.draws
    if not (own and theirs and own.form == theirs.form):
        return None
    items = theirs.items[draws.below(len(theirs.items)) :][: _run(draws)]
    return own.replacing(supply, draws.below(len(own.items) + 1), _run(draws) - 1, items)


class _List(NamedTuple):
    tree: Tree
    place: int
    form: int
    items: list[Nodes]

    def replacing(self, supply: Supply[S], start: int, run: int, new: list[Nodes]) -> Nodes | None:
        items = self.items[:start] + new + self.items[start + run :]
        if len(items) not in supply.grammar.forms[self.form].lengths:
            return None
        return self.tree.replacing(self.place, ((self.form, (float(len(items)),)), *chain(*items)))


def _any_list(supply: Supply[S], tree: Tree) -> _List | None:
    lists = supply.grammar.lists
    if not (places := lists and [at for at, (form, _) in enumerate(tree.nodes) if form in lists]):
        return None
    place = supply.draws.pick(places)
    return _List(tree, place, tree.nodes[place][0], list(map(tree.at, tree.children(place))))


def _run(draws: Draws[S]) -> int:
    return draws.pick(_RUNS)
