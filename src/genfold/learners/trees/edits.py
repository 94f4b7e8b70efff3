"""Small changes to a tree. Each gives new nodes, or None where it does not apply."""

import math
from bisect import bisect
from itertools import accumulate, chain

from genfold.arrays.portable import exp_of
from genfold.learners.trees.list_edits import add_items, drop_items, splice_items
from genfold.learners.trees.supply import Supply
from genfold.operators.subtrees import space_of_trees
from genfold.records.population import Population, gene_tuples
from genfold.roles.guards import serves
from genfold.sources.draws import Draws
from genfold.sources.source import S
from genfold.spaces import Space
from genfold.spaces.trees.forms import Node, Nodes
from genfold.spaces.trees.grammar import Grammar, Tree
from genfold.spaces.trees.growing import valid_node
from genfold.spaces.trees.space import Trees

_MOST_GROWTH = 8  # records
_KEEPS_ITS_FORM = 0.6  # of the changes to a node that could go either way
_ONE_NUMBER = 0.6  # of the steps; the others move several
_LONGEST_STEP, _SHRINKAGE = 0.25, 3  # a share of the range; and down to exp(-3) of that
_TRIES = 30


def wrap(supply: Supply[S], tree: Tree) -> Nodes | None:
    """Put a new node above a subtree: `a` becomes `a + x`."""
    grammar, draws, place = supply.grammar, supply.draws, supply.draws.below(len(tree.nodes))
    if not (forms := _forms_at(grammar, tree, place, has_slots=True)):
        return None
    slots = grammar.slots(node := supply.node(forms))
    own = draws.below(len(slots))
    if not (inside := _fitted(supply, tree.at(place), slots[own])):
        return None
    subtrees = (inside if at == own else supply.sibling(sort) for at, sort in enumerate(slots))
    return tree.replacing(place, (node, *chain(*subtrees)))


def hoist(supply: Supply[S], tree: Tree) -> Nodes | None:
    """Put a subtree in the place of its nearest ancestor that allows it: `a + x` becomes `a`."""
    place = supply.draws.below(len(tree.nodes))
    for above in reversed(range(place)):
        if tree.ends[above] > place and supply.grammar.fits(tree.nodes[place], tree.sorts[above]):
            return tree.replacing(above, tree.at(place))
    return None


def graft(supply: Supply[S], tree: Tree) -> Nodes | None:
    """Put one of the donor's subtrees in the place of one of its own."""
    place = supply.draws.below(len(tree.nodes))
    return tree.replacing(place, piece) if (piece := supply.piece(tree.sorts[place])) else None


def regrow(supply: Supply[S], tree: Tree) -> Nodes:
    draws, place = supply.draws, supply.draws.below(len(tree.nodes))
    spare = draws.below(draws.uniform() * _MOST_GROWTH)
    return tree.replacing(place, supply.grown(tree.sorts[place], spare))


def change(supply: Supply[S], tree: Tree) -> Nodes | None:
    """Give a node another form, or draw one of its numbers afresh: `a + x` becomes `a * x`."""
    grammar, draws, place = supply.grammar, supply.draws, supply.draws.below(len(tree.nodes))
    form, numbers = node = tree.nodes[place]
    if grammar.forms[form].kind == "list":
        return None
    alike = _forms_at(grammar, tree, place, has_slots=bool(grammar.forms[form].slots))
    others = [it for it in alike if it != form]
    if numbers and (not others or draws.uniform() < _KEEPS_ITS_FORM):
        which = draws.below(len(numbers))
        node = _with_number(grammar, node, which, grammar.scales[form][which].at(draws.uniform()))
        return (*tree.nodes[:place], node, *tree.nodes[place + 1 :])
    if not others:
        return None
    nodes: Nodes = (supply.node(others),)
    subtrees = list(map(tree.at, tree.children(place)))
    for sort in grammar.slots(nodes[0]):  # the old subtrees stay, as far as they fit
        fitting = [at for at, it in enumerate(subtrees) if grammar.fits(it[0], sort)]
        nodes += subtrees.pop(fitting[0]) if fitting else supply.small(sort)
    return tree.replacing(place, nodes)


def step(supply: Supply[S], tree: Tree) -> Nodes | None:
    """Move one number a little, or several."""
    grammar, draws, nodes = supply.grammar, supply.draws, list(tree.nodes)
    numbers = [(at, it) for at, (form, _) in enumerate(nodes) for it in grammar.forms[form].ordered]
    if not numbers:
        return None
    count = 1 if draws.uniform() < _ONE_NUMBER else 2 + draws.below(len(numbers))
    reach = _LONGEST_STEP * exp_of(-_SHRINKAGE * draws.uniform()) / math.sqrt(count)
    for place, which in [draws.pick(numbers) for _ in range(count)]:
        form, own = nodes[place]
        moved = grammar.scales[form][which].moved(own[which], reach * (4 * draws.uniform() - 2))
        nodes[place] = _with_number(grammar, nodes[place], which, moved)
    return tuple(nodes)


# How often each is tried. No one weight matters much.
_EDITS = {
    wrap: 4,
    hoist: 3.5,
    graft: 4,
    regrow: 1,
    change: 1.5,
    step: 5,
    add_items: 4,
    drop_items: 3,
    splice_items: 2,
}
_CHOICES, _WHEEL = tuple(_EDITS), tuple(accumulate(_EDITS.values()))


def edited(supply: Supply[S], tree: Tree, most_nodes: float = math.inf) -> Nodes:
    """Try edits until one changes the tree, and keeps to every limit."""
    for _ in range(_TRIES):
        edit = _CHOICES[bisect(_WHEEL, supply.draws.uniform() * _WHEEL[-1])]
        nodes = edit(supply, tree) or tree.nodes
        if nodes != tree.nodes and len(nodes) <= most_nodes and supply.grammar.tree(nodes):
            return nodes
    return tree.nodes


@serves(Trees)
def edit_mutation(
    population: Population[float], source: S, *, space: Space[float]
) -> tuple[Population[float], S]:
    """Make one edit to each tree, with any of them as its donor."""
    space, draws = space_of_trees(space), Draws(source)
    trees = list(map(space.tree, gene_tuples(population)))
    children = [edited(Supply(space.grammar, draws.pick(trees), draws), it) for it in trees]
    return space.population(children), draws.source


def _forms_at(grammar: Grammar, tree: Tree, place: int, has_slots: bool) -> list[int]:
    """List the forms that may stand at a place. Lists have edits of their own."""
    allowed = ((it, grammar.forms[it]) for it in grammar.limits[tree.sorts[place]])
    return [it for it, form in allowed if form.kind != "list" and bool(form.slots) == has_slots]


def _fitted(supply: Supply[S], subtree: Nodes, sort: int) -> Nodes | None:
    """Give the subtree as a slot of this sort can take it: as it is, or as a list's first item."""
    grammar = supply.grammar
    if grammar.fits(subtree[0], sort):
        return subtree
    for form in sorted(grammar.lists.intersection(grammar.limits[sort])):
        (item,), length = grammar.forms[form].slots, max(1, grammar.forms[form].lengths[0])
        if grammar.fits(subtree[0], item):
            others = (supply.sibling(item) for _ in range(length - 1))
            return ((form, (float(length),)), *subtree, *chain(*others))
    return None


def _with_number(grammar: Grammar, node: Node, which: int, number: float) -> Node:
    form, numbers = node
    return valid_node(grammar, form, (*numbers[:which], number, *numbers[which + 1 :]))
