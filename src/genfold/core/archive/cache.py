"""Reuse results, so that no chromosome is paid for twice. `look_up` is the one way to do it."""

from functools import partial
from hashlib import blake2b
from typing import Generic

import attrs
import numpy as np

from genfold.arrays.duplicates import first_copies, row_bytes
from genfold.arrays.frozen import by_value
from genfold.arrays.types import Ints, Mask
from genfold.records.joining import joined, pooled, without_copies
from genfold.records.population import G, Population, adopt
from genfold.records.scored import Scored, with_scores

MOST_CACHED = 10_000
_GROWTH = 8  # a block joins the one before once it is an eighth as long
_hashed = partial(blake2b, digest_size=16)


def _latest(blocks: tuple[Scored[int], ...]) -> Scored[int]:
    results = joined(*blocks) if len(blocks) > 1 else blocks[0]
    count = len(results.scores)
    return results if count <= MOST_CACHED else results.take(np.arange(count - MOST_CACHED, count))


@attrs.frozen
class Cache:
    """The latest results of a run. Two numbers, a fingerprint, stand in for each one's genes.

    They stand in blocks, each much smaller than the one before. New results change only the last
    few blocks, so the states of a run share all the others.
    """

    blocks: tuple[Scored[int], ...] = attrs.field(default=(), eq=lambda it: it and _latest(it))

    @staticmethod
    def of(scored: Scored[G]) -> "Cache":
        """Begin with the different chromosomes of a population."""
        return Cache().including(without_copies(scored))

    @property
    def results(self) -> Scored[int]:
        return _latest(self.blocks)

    def including(self, results: Scored[G]) -> "Cache":
        """Remember these results too, and forget the oldest beyond the limit."""
        blocks = [*self.blocks, with_scores(_fingerprints(results.population), results)]
        while len(blocks) > 1 and _GROWTH * len(blocks[-1].scores) >= len(blocks[-2].scores):
            blocks[-2:] = [_latest((blocks[-2], blocks[-1]))]
        return Cache(tuple(blocks))

    def replacing(self, results: Scored[G]) -> "Cache":
        """Remember these results in place of any earlier ones of the same chromosomes."""
        if not self.blocks:
            return Cache().including(results)
        old, new = self.results, _fingerprints(results.population).array
        is_replaced = first_copies(new, old.population.array)[len(new) :] < len(new)
        kept = Cache((old.take(np.flatnonzero(~is_replaced)),)) if is_replaced.any() else self
        return kept.including(results)

    def find(self, population: Population[G]) -> tuple[Mask, Scored[int] | None]:
        """Mark the chromosomes that are in the cache, and give their results."""
        known = np.concatenate([block.population.array for block in self.blocks])[-MOST_CACHED:]
        wanted = _fingerprints(population).array
        (alike,) = np.isin(known[:, 0], wanted[:, 0], kind="sort").nonzero()
        if not len(alike):  # as is usual, so the blocks need not be joined
            return np.zeros(len(wanted), np.bool_), None
        rows = first_copies(known[alike], wanted)[len(alike) :]
        is_cached = rows < len(alike)
        return is_cached, self.results.take(alike[rows[is_cached]])

    def __len__(self) -> int:
        return min(MOST_CACHED, sum(len(block.scores) for block in self.blocks))


@attrs.frozen
class Lookup(Generic[G]):
    """Which children need a call, and where each child will find its result."""

    cache: Cache  # that was asked
    misses: Ints = attrs.field(eq=by_value)  # the rows of the children that need a call
    hits: tuple[Scored[G] | Scored[int], ...]  # results that are known
    origins: Ints = attrs.field(eq=by_value)  # for each child: a row of the hits, then the misses

    def candidates(self, children: Population[G]) -> Population[G]:
        return children if len(self.misses) == len(children) else children.take(self.misses)

    def known(self, children: Population[G]) -> Scored[G]:
        """Give the children that need no call, with their results."""
        hits = pooled(*self.hits)
        (rows,) = (self.origins < len(hits)).nonzero()
        return with_scores(children.take(rows), hits, self.origins[rows])

    def scored(self, children: Population[G], results: Scored[G]) -> Scored[G]:
        """Give every child its result, once the misses have theirs."""
        return with_scores(children, pooled(*self.hits, results), self.origins)


def look_up(
    children: Population[G], known: Scored[G] | None, cache: Cache, always: int = 0
) -> Lookup[G]:
    """Look for each child among the known chromosomes, the earlier children and the cache.

    The first `always` children get a call even if they repeat each other, so that none moves up.
    """
    hits: list[Scored[G] | Scored[int]] = [known] if known else []
    known_genes = known.population.array if known else children.array[:0]
    count = len(known_genes)

    # Rows are numbered through the known chromosomes, and on through the children.
    originals = first_copies(known_genes, children.array)[count:]
    originals[:always] = count + np.arange(always)
    (new,) = (originals == count + np.arange(len(children))).nonzero()
    cached, misses = new[:0], new
    if cache.blocks and len(new):
        is_cached, results = cache.find(children.take(new))
        cached, misses = new[is_cached], new[~is_cached]
        hits += [results] if results else []

    # The results will stand in this order: those known, those from the cache, those of the misses.
    result_rows = np.arange(count + len(children))
    result_rows[count + np.concatenate((cached, misses))] = np.arange(count, count + len(new))
    return Lookup(cache, misses, tuple(hits), result_rows[originals])


def _fingerprints(population: Population[G]) -> Population[int]:
    genes = population.array
    portable = genes.astype(genes.dtype.newbyteorder("<"), copy=False)
    digests = b"".join(map(blake2b.digest, map(_hashed, row_bytes(portable))))
    words = np.frombuffer(digests, "<i8").reshape(-1, 2)
    return adopt(words >> 11)  # 53 bits each, which any JSON reader keeps
