"""The four roles of an operator. Any function of the right shape can play one."""

from typing import Protocol, TypeAlias

from genfold.records.population import G, Population
from genfold.records.scored import Scored
from genfold.sources.source import S


class Selection(Protocol[G]):
    """Choose the parents: copies of some chromosomes, the better ones more often."""

    def __call__(self, scored: Scored[G], source: S, /) -> tuple[Population[G], S]: ...


class Crossover(Protocol[G]):
    """Make children by combining parents."""

    def __call__(self, parents: Population[G], source: S, /) -> tuple[Population[G], S]: ...


class Mutation(Protocol[G]):
    """Change some children a little."""

    def __call__(self, children: Population[G], source: S, /) -> tuple[Population[G], S]: ...


class Survival(Protocol[G]):
    """Choose the next population, of the same size, from the elders and their children."""

    def __call__(self, elders: Scored[G], children: Scored[G], /) -> Scored[G]: ...


# Selection, crossover and mutation in turn. It makes children, and has the shape of a selection.
Breed: TypeAlias = Selection[G]
