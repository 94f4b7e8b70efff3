"""Breed many children, which costs no call, and keep those that are new."""

import attrs
import numpy as np

from genfold.arrays.blocks import BLOCK_GENES
from genfold.arrays.frozen import ReadOnlyArrays
from genfold.arrays.hashing import row_hashes
from genfold.arrays.types import Ints
from genfold.records.population import Population, adopt
from genfold.roles.shapes import Crossover, Mutation
from genfold.sources.source import S

_MOST_TABU = 1024
_MOST_MOVES = 8  # in a row, when all that is nearer has been tried


@attrs.frozen
class Tabu(ReadOnlyArrays):
    """The latest children, which are not to be picked again (Glover's tabu list)."""

    hashes: Ints

    def including(self, hashes: Ints) -> "Tabu":
        return Tabu(np.concatenate((self.hashes, hashes))[-_MOST_TABU:])

    def new_rows(self, table: Ints) -> Ints:
        """Give each row once, unless it is tabu."""
        hashes, tabu = row_hashes(table), np.sort(self.hashes)
        (new,) = (tabu.take(tabu.searchsorted(hashes), mode="clip") != hashes).nonzero()
        rows = dict(zip(hashes[new].tolist(), new.tolist(), strict=True))
        return table.take(list(rows.values()), axis=0) if rows else table[:0]


def mutants(
    parent: Ints, move: Mutation[int], size: int, least: int, tabu: Tabu, source: S
) -> tuple[Ints, S]:
    """If all the children are tabu, they make the move again. In a tiny space they may stay so."""
    size = max(least, min(size, BLOCK_GENES // len(parent)))
    tabu = tabu.including(row_hashes(parent[np.newaxis]))
    pool: Population[int] = adopt(parent[np.newaxis].repeat(size, axis=0))
    for _ in range(_MOST_MOVES):
        pool, source = move(pool, source)
        if len(children := tabu.new_rows(np.asarray(pool.array, np.int64))):
            return children, source
    return np.asarray(pool.array, np.int64), source


def crosses(
    trail: tuple[Ints, ...], cross: Crossover[int], size: int, tabu: Tabu, source: S
) -> tuple[Ints, S]:
    """Cross the last chromosome of a trail with pairs of the others."""
    mates, source = source.integers(0, len(trail) - 1, 2 * size)
    rows = np.concatenate((np.full(size, -1), mates))
    pool, source = cross(adopt(np.array(trail)[rows]), source)
    tabu = tabu.including(row_hashes(trail[-1][np.newaxis]))
    return tabu.new_rows(np.asarray(pool.array, np.int64)), source
