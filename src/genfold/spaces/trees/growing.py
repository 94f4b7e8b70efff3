"""Random trees."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from genfold.sources.draws import Draws
from genfold.sources.source import S
from genfold.spaces.base import needs_mending
from genfold.spaces.trees.extents import Extents
from genfold.spaces.trees.forms import Node, Nodes, Numbers
from genfold.spaces.trees.grammar import Grammar

NewNode: TypeAlias = Callable[[Sequence[int]], Node]  # of one of these forms


def grown(
    grammar: Grammar, sort: int, room: float, draws: Draws[S], new_node: NewNode | None = None
) -> Nodes:
    """Grow a tree of at most `room` records, or else the smallest. A recursive one aims at so many.

    Each node shares out its room among its slots, and what one leaves unused goes to the next.
    """
    extents, nodes = grammar.extents, list[Node]()
    slots, unused = [(sort, max(room, extents.least_of_sort[sort]))], 0.0
    while slots:
        sort, room = slots.pop()
        forms = _forms_for(grammar, extents, sort, room + unused, draws)
        node = new_node(forms) if new_node else random_node(grammar, draws.pick(forms), draws)
        form = grammar.forms[node[0]]
        room = min(room + unused, grammar.limits[sort][node[0]]) - (form.kind == "record")
        if form.kind == "list":
            node = node[0], (_length(grammar, extents, node[0], room, draws),)
        nodes.append(node)
        below = grammar.slots(node)
        slots += reversed(_shared(extents, below, room, draws))
        unused = 0 if below else room
    return tuple(nodes)


def random_node(grammar: Grammar, form: int, draws: Draws[S]) -> Node:
    return valid_node(grammar, form, tuple([it.at(draws.uniform()) for it in grammar.scales[form]]))


def valid_node(grammar: Grammar, form: int, numbers: Numbers) -> Node:
    """Each number is in its own range. An order, a subset or shares must also be valid together."""
    if needs_mending(space := grammar.forms[form].numbers):
        return form, tuple(space._mended(np.array([numbers]))[0].tolist())
    return form, numbers


def _forms_for(
    grammar: Grammar, extents: Extents, sort: int, room: float, draws: Draws[S]
) -> list[int]:
    """List the forms that fit. With room to spare, mostly list only those that can use it."""
    fitting = [it for it, limit in grammar.sorts[sort] if extents.least[it] <= min(room, limit)]
    growing = [it for it in fitting if extents.most[it] == np.inf]
    if 0 < len(growing) < len(fitting) and draws.uniform() * room * room >= 1:
        return growing
    return fitting


def _length(grammar: Grammar, extents: Extents, form: int, room: float, draws: Draws[S]) -> float:
    lengths, each = grammar.forms[form].lengths, extents.least_of_sort[grammar.forms[form].slots[0]]
    longest = min(lengths[-1], room // each) if each else lengths[-1]
    return float(lengths[0] + draws.below(longest - lengths[0] + 1))


def _shared(
    extents: Extents, slots: tuple[int, ...], room: float, draws: Draws[S]
) -> list[tuple[int, float]]:
    """Give each slot all that it can use. If that is too much, cut what is spare at random."""
    least, most = extents.least_of_sort, extents.most_of_sort
    if sum([most[slot] for slot in slots]) <= room:
        return [(slot, most[slot]) for slot in slots]
    spare, takers = (
        room - sum([least[it] for it in slots]),
        sum([least[it] < most[it] for it in slots]),
    )
    cuts = sorted([draws.below(spare + 1) for _ in range(takers - 1)])
    pieces = (end - start for start, end in pairwise([0, *cuts, spare]))
    return [(it, least[it] + (next(pieces) if least[it] < most[it] else 0)) for it in slots]
