"""Koza's operators for genetic programming. A subtree only goes where its type is allowed."""

import numpy as np

from genfold.checks.errors import BadValueError, brief
from genfold.operators.crossover import couples
from genfold.operators.draws import chosen
from genfold.records.population import Population, gene_tuples, with_rows
from genfold.roles.guards import serves
from genfold.sources.draws import Draws
from genfold.sources.source import S
from genfold.spaces import Space
from genfold.spaces.trees.forms import Nodes
from genfold.spaces.trees.grammar import Grammar, Tree
from genfold.spaces.trees.growing import grown
from genfold.spaces.trees.space import Trees

_INNER_NODES = 0.9  # of the cuts, as Koza has it: otherwise most would only exchange two leaves
_MOST_GROWTH = 7  # records, in one mutation
_TRIES = 10  # to find a change that keeps to every Size


@serves(Trees)
def subtree_crossover(
    population: Population[float], source: S, *, space: Space[float], rate: float = 0.9
) -> tuple[Population[float], S]:
    """Each couple exchanges two subtrees. If no exchange that is tried fits, it stays.

    Rows 0 and 1 are a couple, 2 and 3, and so on. Each couple mates with chance `rate`.
    """
    space = space_of_trees(space)
    firsts, source = couples(population, source, rate)
    rows, draws = np.column_stack((firsts, firsts + 1)).ravel(), Draws(source)
    parents = [space.tree(genes) for genes in gene_tuples(population.take(rows))]
    pairs = zip(parents[::2], parents[1::2], strict=True)
    children = [child for pair in pairs for child in _crossed(space.grammar, *pair, draws)]
    return with_rows(population, rows, space.population(children).array), draws.source


@serves(Trees)
def subtree_mutation(
    population: Population[float], source: S, *, space: Space[float], rate: float = 1.0
) -> tuple[Population[float], S]:
    """Grow one subtree afresh. `rate` is each chromosome's chance."""
    space = space_of_trees(space)
    rows, source = chosen(rate, len(population), source)
    parents, draws = map(space.tree, gene_tuples(population.take(rows))), Draws(source)
    children = [_mutated(space.grammar, parent, draws) for parent in parents]
    return with_rows(population, rows, space.population(children).array), draws.source


def space_of_trees(space: object) -> Trees:
    if not isinstance(space, Trees):
        raise BadValueError(f"this operator needs a type with lists or trees, not {brief(space)}")
    return space


def _crossed(grammar: Grammar, one: Tree, other: Tree, draws: Draws[S]) -> tuple[Nodes, Nodes]:
    for _ in range(_TRIES):
        here = _cut(one, list(range(len(one.nodes))), draws)
        if fitting := other.places_that_fit(grammar, one.sorts[here]):
            there = _cut(other, fitting, draws)
            children = one.replacing(here, other.at(there)), other.replacing(there, one.at(here))
            if all(map(grammar.tree, children)):
                return children
    return one.nodes, other.nodes


def _cut(tree: Tree, places: list[int], draws: Draws[S]) -> int:
    inner = [place for place in places if place and tree.ends[place] > place + 1]
    return draws.pick(inner if inner and draws.uniform() < _INNER_NODES else places)


def _mutated(grammar: Grammar, tree: Tree, draws: Draws[S]) -> Nodes:
    for _ in range(_TRIES):
        place = draws.below(len(tree.nodes))
        room = draws.below(tree.records[place] + _MOST_GROWTH + 1)
        child = tree.replacing(place, grown(grammar, tree.sorts[place], room, draws))
        if child != tree.nodes and grammar.tree(child):
            return child
    return tree.nodes
