"""The four roles of an operator. Any function of the right shape can play one."""

from typing import Protocol, TypeAlias

from genfold.records.population import G, Population
from genfold.records.scored import Scored
from genfold.sources.source import S


class Selection(Protocol[G]):
    """Choose the parents: copies of some chromosomes, the better ones more often.

    It is a function `(scored, source) -> (parents, source)`.
    """

    def __call__(self, scored: Scored[G], source: S, /) -> tuple[Population[G], S]: ...


class Crossover(Protocol[G]):
    """Make children by combining parents.

    It is a function `(parents, source) -> (children, source)`.
    """

    def __call__(self, parents: Population[G], source: S, /) -> tuple[Population[G], S]: ...


class Mutation(Protocol[G]):
    """Change some children a little.

    It is a function `(children, source) -> (children, source)`.
    """

    def __call__(self, children: Population[G], source: S, /) -> tuple[Population[G], S]: ...


class Survival(Protocol[G]):
    """Choose the next population, of the same size, from the elders and their children.

    It is a function `(elders, children) -> survivors`, and each keeps its score. The children may
    be fewer or more than the elders. If it returns too few, the best elders fill the gap.
    """

    def __call__(self, elders: Scored[G], children: Scored[G], /) -> Scored[G]: ...


# Selection, crossover and mutation in turn. It makes children, and has the shape of a selection.
Breed: TypeAlias = Selection[G]
