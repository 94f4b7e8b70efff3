"""Make a generation need just as many calls of the objective as it may make."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Generic, NamedTuple, TypeAlias

import numpy as np

from genfold.core.arrays import BLOCK_GENES, Ints
from genfold.core.population import G, Population, stacked
from genfold.core.randomness import S
from genfold.core.scored import Scored
from genfold.core.spaces import Space
from genfold.core.twins import Seen, Twins, twins_of

_BREEDINGS = 4  # tries to get new children from the operators, before random ones are drawn
_DRAWINGS = 30  # enough to find the last chromosome of a small space, nearly always

Supply: TypeAlias = Callable[[S], tuple[Population[G], S]]


class Sieve(NamedTuple, Generic[G]):
    """Tells which children need a call."""

    skips_twins: bool
    elders: Scored[G] | None
    seen: Seen | None

    def twins(self, children: Population[G]) -> Twins[G] | None:
        return twins_of(children, self.elders, self.seen) if self.skips_twins else None

    def new(self, children: Population[G]) -> Ints:
        twins = self.twins(children)
        return twins.new if twins else np.arange(len(children))


def trimmed(children: Population[G], most: int, sieve: Sieve[G]) -> Population[G]:
    """Drop children at the end, until only so many are new."""
    return children[: sieve.new(children)[most]]


def topped_up(
    children: Population[G],
    source: S,
    least: int,
    sieve: Sieve[G],
    breed: Supply[S, G] | None,
    space: Space[G],
) -> tuple[Population[G], S]:
    """Add new children at the end, until so many are new or no more can be found."""
    count = len(sieve.new(children))
    for supply in _supplies(breed, space, least - count):
        extra, source = supply(source)
        pool = stacked(children, extra)
        useful = sieve.new(pool)[count:least]
        children, count = stacked(children, pool.take(useful)), count + len(useful)
        if count == least:
            break
    return children, source


def _supplies(breed: Supply[S, G] | None, space: Space[G], missing: int) -> Iterator[Supply[S, G]]:
    """The operators get a few tries, and then ever more chromosomes are drawn at random."""
    if breed:
        yield from [breed] * _BREEDINGS
    for doublings in range(_DRAWINGS):
        yield partial(
            space.sample, max(missing, min(missing << doublings, BLOCK_GENES // space.length))
        )
