"""All that the walker knows of each kind of space: its moves, and what a child's traits are."""

from collections.abc import Callable
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

import attrs

import genfold.operators as op
from genfold.arrays.types import Ints
from genfold.learners.discrete import merging, traits
from genfold.learners.discrete.codes import space_of_codes
from genfold.records.population import G
from genfold.roles.shapes import Crossover, Mutation
from genfold.spaces import Integers, Mixed, Permutations, Space, Subsets

_USUAL_STEPS = 8  # that a creep takes


class Way(NamedTuple):
    """How a generation's children are made and picked. Each way is an arm of the bandit."""

    move: int
    is_blind: bool = False  # whether they are picked without the model
    cross: Crossover[int] | None = None  # then the move serves only if this finds nothing new


@attrs.frozen
class Neighbourhood:
    moves: tuple[Mutation[int], ...]
    traits: Callable[[Ints, Ints], traits.Traits]
    merged: Callable[[Ints, Ints], Ints]
    size: int  # about so many children are one move away
    cross: Crossover[int] | None = None  # of the walker with two places where it has stood

    @cached_property
    def ways(self) -> list[Way]:
        ways = [Way(move, blind) for move in range(len(self.moves)) for blind in (False, True)]
        return [*ways, Way(0, cross=self.cross)] if self.cross else ways


def neighbourhood_of(space: Space[G]) -> Neighbourhood:
    return _neighbourhood_of(space)  # the cache hides the type


@lru_cache(maxsize=8)
def _neighbourhood_of(space: Space[G]) -> Neighbourhood:
    codes, n = space_of_codes(space), space.length
    swap = (op.swap_mutation,) if codes.one_range and n > 1 else ()
    moves: tuple[Mutation[int], ...]
    if isinstance(codes, Permutations):
        moves = (*swap, op.insertion_mutation, op.inversion_mutation)
        return Neighbourhood(moves, traits.of_orders, merging.of_orders, n * n // 2)
    if isinstance(codes, Subsets):
        moves = (partial(op.exchange_mutation, space=codes),)
        return Neighbourhood(moves, traits.of_subsets, merging.of_subsets, n * (codes.n - n))
    if isinstance(codes, Integers) and not _has_order(space):
        moves = (partial(op.point_mutation, space=codes), *swap)
        others = sum(codes.high) - sum(codes.low)
        return Neighbourhood(moves, traits.of_symbols, merging.of_genes, others)
    step, trio = partial(op.creep_mutation, space=codes), partial(op.trio_crossover, space=codes)
    moves = (step, op.in_turn(step, step), partial(op.transfer_mutation, space=codes), *swap)
    return Neighbourhood(moves, traits.of_integers, merging.of_genes, n * _USUAL_STEPS, trio)


def _has_order(space: object) -> bool:
    """Tell whether some gene's values are many, and alike where they are close."""
    if isinstance(space, Mixed):
        return any(gene.count > 2 and not gene.choices for gene in space.genes)
    if isinstance(space, Integers):
        return any(high - low > 1 for low, high in zip(space.low, space.high, strict=True))
    return False
