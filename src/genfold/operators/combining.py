"""Make one operator out of others. The result is a function of the same shape as its parts."""

from functools import partial

from genfold.records.population import G, Population, stacked
from genfold.records.scored import Scored
from genfold.roles.guards import serves
from genfold.roles.shapes import Mutation, Selection
from genfold.sources.source import S
from genfold.spaces import Space


@serves(Space)
def unchanged(population: Population[G], source: S) -> tuple[Population[G], S]:
    """Do nothing: for an algorithm that wants no crossover, or no mutation."""
    return population, source


def in_turn(
    first: Mutation[G] = unchanged, second: Mutation[G] | None = None, *later: Mutation[G]
) -> Mutation[G]:
    """Apply any number of mutations or crossovers, each to the result of the one before."""
    return first if second is None else partial(_in_turn, first, in_turn(second, *later))


def together(
    first: Selection[G], second: Selection[G] | None = None, *later: Selection[G]
) -> Selection[G]:
    """Take the parents of one selection, followed by those of any number of others."""
    return first if second is None else partial(_together, first, together(second, *later))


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
    return stacked(some, others), source
