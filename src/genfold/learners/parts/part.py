"""A part of a typed space: some of its columns, seen as a space of their own."""

from collections.abc import Iterable
from functools import lru_cache
from typing import cast

import attrs
import numpy as np

from genfold.arrays.types import Floats, Ints
from genfold.core.archive.archive import Archive
from genfold.core.archive.best import best_of
from genfold.core.state import State, archive_of, maker_of
from genfold.records.population import Population, adopt
from genfold.records.ranking import winner
from genfold.records.scored import Scored, with_scores
from genfold.sources.source import S
from genfold.spaces import Mixed, Permutations, Space, Subsets, has_at_most
from genfold.spaces.kinds import walked_blocks
from genfold.spaces.mixed import Block


@attrs.frozen(repr=False)
class Part:
    """Its genes are typed as floats, as the whole's are, though those of an order are integers."""

    columns: tuple[int, ...]
    space: Space[float]

    def of(self, population: Population[float]) -> Population[float]:
        genes = population.array[:, self.columns]
        return adopt(genes if isinstance(self.space, Mixed) else genes.astype(np.int64))

    def of_scored(self, scored: Scored[float]) -> Scored[float]:
        return with_scores(self.of(scored.population), scored)

    def of_state(self, state: State[float, S], scored: Scored[float]) -> State[float, S]:
        """Give a state as a learner of this part sees it, with these results."""
        guess = archive_of(state).best_guess
        is_best = guess is not None and guess == winner(scored).population
        archive = Archive(best_guess=self.of(guess) if guess and is_best else None)
        own, maker = self.of_scored(scored), attrs.evolve(maker_of(state), legend=None)
        best = best_of(None, own, state.generation)
        return attrs.evolve(
            state, space=self.space, scored=own, best=best, maker=maker, archive=archive
        )

    def put_into(self, whole: Floats, population: Population[float]) -> Population[float]:
        """Give copies of a whole chromosome, each with one of these in the place of this part."""
        genes = np.tile(whole, (len(population), 1))
        genes[:, self.columns] = population.array
        return adopt(genes)

    def rows_like(self, whole: Floats, population: Population[float]) -> Ints:
        """List the rows that differ from a whole chromosome in this part alone."""
        is_same = np.delete(population.array == whole, self.columns, axis=1)
        return np.flatnonzero(is_same.all(axis=1))

    def __repr__(self) -> str:
        return repr(self.space)


@lru_cache(maxsize=64)
def parts_of(space: Mixed) -> list[Part]:
    """Split a space into each block that the walker serves, and all the other genes together."""
    blocks = walked_blocks(space)
    others = set(range(space.length)).difference(*(block.columns for block in blocks))
    parts = [*(_block_part(space, block) for block in blocks), _part(space, sorted(others))]
    return [part for part in parts if not has_at_most(part.space, 1)]


@lru_cache(maxsize=64)
def branch_of(space: Mixed, selection: tuple[float, ...]) -> Part:
    """Give the genes that are left to choose, once the selectors have these values."""
    is_free = space.active(blank_with(space, selection)[np.newaxis])[0]
    is_free[space.selectors] = False
    return _part(space, np.flatnonzero(is_free).tolist())


def blank_with(space: Mixed, selection: tuple[float, ...]) -> Floats:
    """Give a chromosome whose selectors have these values, with every other gene at rest."""
    genes = space.rest.copy()
    genes[space.selectors] = selection
    return genes


def _block_part(space: Mixed, block: Block) -> Part:
    if isinstance(block.space, Permutations | Subsets):
        return Part(tuple(block.columns), cast(Space[float], block.space))
    return _part(space, block.columns)


def _part(space: Mixed, columns: Iterable[int]) -> Part:
    places = {column: place for place, column in enumerate(columns)}
    genes = tuple(attrs.evolve(space.genes[column], when=None) for column in places)
    own = (it for it in space.blocks if it.start in places and not _is_fixed(space, it))
    blocks = tuple(Block(places[it.start], it.space) for it in own)
    return Part(tuple(places), Mixed(genes, blocks))


def _is_fixed(space: Mixed, block: Block) -> bool:
    """Such a block, as `Shares(1)` is, needs no mending. So it must not keep the walker away."""
    return all(space.genes[column].count == 1 for column in block.columns)
