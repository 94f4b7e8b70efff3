"""The four roles of an operator. Any function of the right shape can play one."""

from collections.abc import Hashable
from functools import partial
from typing import Protocol

from genfold.core.population import G, Population
from genfold.core.randomness import S
from genfold.core.scored import Scored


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


def operator_key(operator: object) -> Hashable:
    """Give the key by which an operator is compared. Left alone, a `partial` equals only itself."""
    if type(operator) is partial:
        settings = (
            (name, operator_key(value)) for name, value in sorted(operator.keywords.items())
        )
        return operator_key(operator.func), *map(operator_key, operator.args), *settings
    try:
        hash(operator)
    except TypeError:  # such as a list, or a record that holds one
        return id(operator)
    return operator


def operator_name(operator: object) -> str:
    function = operator.func if isinstance(operator, partial) else operator
    return str(getattr(function, "__name__", type(function).__name__)).lstrip("_")
