"""Make one operator out of others. The result is a function of the same shape as its parts."""

from functools import partial

import numpy as np

from genfold.core.guards import serves
from genfold.core.population import G, Population, Scored, adopt
from genfold.core.randomness import S
from genfold.core.roles import Mutation, Selection
from genfold.core.spaces import Space


@serves(Space)
def unchanged(population: Population[G], source: S) -> tuple[Population[G], S]:
    """Do nothing: for an algorithm that wants no crossover, or no mutation."""
    return population, source


def in_turn(first: Mutation[G], second: Mutation[G]) -> Mutation[G]:
    """Apply one mutation or crossover, and then another to its result."""
    return partial(_in_turn, first, second)


def together(first: Selection[G], second: Selection[G]) -> Selection[G]:
    """Take the parents of one selection, followed by those of another."""
    return partial(_together, first, second)


@serves(Space)
def _in_turn(
    first: Mutation[G], second: Mutation[G], population: Population[G], source: S
) -> tuple[Population[G], S]:
    return second(*first(population, source))


@serves(Space)
def _together(
    first: Selection[G], second: Selection[G], scored: Scored[G], source: S
) -> tuple[Population[G], S]:
    some, source = first(scored, source)
    others, source = second(scored, source)
    return adopt(np.concatenate((some.array, others.array))), source
