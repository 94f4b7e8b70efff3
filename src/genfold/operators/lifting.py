"""Lift a function of one chromosome's genes, or of two, to an operator on a whole population."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Protocol, cast

from genfold.checks.errors import BadValueError, brief
from genfold.checks.settings import share
from genfold.operators.draws import chosen
from genfold.problems.identity import takes
from genfold.records.population import G, Population, gene_tuples
from genfold.roles.shapes import Crossover, Mutation
from genfold.sources.source import S

_SHAPES = {
    1: "each needs a function (genes, source) -> (genes, the next source)",
    2: "each_couple needs a function (one, other, source) -> (one, other, the next source)",
}


class _OfOne(Protocol[G]):
    def __call__(self, genes: tuple[G, ...], source: S, /) -> tuple[Iterable[G], S]: ...


class _OfTwo(Protocol[G]):
    def __call__(
        self, one: tuple[G, ...], other: tuple[G, ...], source: S, /
    ) -> tuple[Iterable[G], Iterable[G], S]: ...


def each(mutate: _OfOne[G], rate: float = 1.0) -> Mutation[G]:
    """Make a mutation that applies `mutate(genes, source)` to each chromosome, with chance `rate`.

    >>> import genfold as gf
    >>> def reverse(genes, source):
    ...     return genes[::-1], source
    >>> each(reverse)(gf.Population.of([(1, 2, 3)]), gf.Seeded(1))[0]
    Population.of([(3, 2, 1)])
    """
    return partial(_each, _checked(mutate, 1), rate=share("rate", rate))


def each_couple(cross: _OfTwo[G], rate: float = 0.9) -> Crossover[G]:
    """Make a crossover from `cross(one, other, source)`, which gives two children and the source.

    Rows 0 and 1 are a couple, 2 and 3, and so on. Each couple mates with chance `rate`.
    """
    return partial(_each_couple, _checked(cross, 2), rate=share("rate", rate))


def _each(
    mutate: Callable[..., object], population: Population[G], source: S, *, rate: float
) -> tuple[Population[G], S]:
    return _in_groups(1, mutate, population, source, rate)


def _each_couple(
    cross: Callable[..., object], population: Population[G], source: S, *, rate: float
) -> tuple[Population[G], S]:
    return _in_groups(2, cross, population, source, rate)


def _in_groups(
    count: int, function: Callable[..., object], population: Population[G], source: S, rate: float
) -> tuple[Population[G], S]:
    """Draw which groups of `count` rows change. Then hand the source from each one to the next."""
    rows: list[Iterable[G]] = list(gene_tuples(population))
    groups, source = chosen(rate, len(rows) // count, source)
    for first in (groups * count).tolist():
        match _applied(function, rows[first : first + count], source):
            case (*changed, later) if len(changed) == count and hasattr(later, "uniforms"):
                rows[first : first + count] = cast(list[Iterable[G]], changed)  # by its type
                source = cast(S, later)  # likewise
            case other:
                raise BadValueError(f"{_SHAPES[count]}, but this one returned {brief(other)}")
    return Population.of(rows), source


def _applied(function: Callable[..., object], group: list[Iterable[G]], source: S) -> object:
    try:
        return function(*group, source)
    except TypeError as error:
        if f"'{type(source).__name__}'" in str(error):  # it took the source for something else
            raise BadValueError(f"{_SHAPES[len(group)]}, but this one raised {error!r}") from error
        raise


def _checked(function: Callable[..., object], count: int) -> Callable[..., object]:
    if not (callable(function) and takes(function, count + 1)):
        raise BadValueError(f"{_SHAPES[count]}, and {brief(function)} takes other arguments")
    return function
