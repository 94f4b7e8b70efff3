"""Reuse results, so that no chromosome is paid for twice. `look_up` is the one way to do it."""

from hashlib import blake2b
from typing import Generic

import attrs
import numpy as np

from genfold.arrays.duplicates import different_rows, first_copies, row_bytes
from genfold.arrays.frozen import by_value
from genfold.arrays.types import Ints, Mask
from genfold.records.population import G, Population, adopt
from genfold.records.scored import Scored, adopt_scores, joined, pooled, with_scores

MOST_CACHED = 10_000

_NO_RESULTS: Scored[int] = adopt_scores(adopt(np.empty((0, 2), np.int64)), np.empty(0), False)


@attrs.frozen
class Cache:
    """The latest results of a run. Two numbers, a fingerprint, stand in for each one's genes."""

    results: Scored[int] = _NO_RESULTS

    @staticmethod
    def of(scored: Scored[G]) -> "Cache":
        """Begin with the different chromosomes of a population."""
        results = with_scores(_fingerprints(scored.population), scored)
        return Cache(_latest(results.take(different_rows(results.population.array))))

    def including(self, results: Scored[G]) -> "Cache":
        """Remember these results too, and forget the oldest beyond the limit."""
        return Cache(
            _latest(joined(self.results, with_scores(_fingerprints(results.population), results)))
        )

    def find(self, population: Population[G]) -> tuple[Mask, Scored[int]]:
        """Mark the chromosomes that are in the cache, and give their results."""
        known, wanted = self.results.population.array, _fingerprints(population).array
        (alike,) = np.isin(known[:, 0], wanted[:, 0], kind="sort").nonzero()
        rows = first_copies(known[alike], wanted)[len(alike) :]
        is_cached = rows < len(alike)
        return is_cached, self.results.take(alike[rows[is_cached]])

    def __len__(self) -> int:
        return len(self.results.scores)


@attrs.frozen
class Lookup(Generic[G]):
    """Which children need a call, and where each child will find its result."""

    cache: Cache  # that was asked
    misses: Ints = attrs.field(eq=by_value)  # the rows of the children that need a call
    hits: tuple[Scored[G] | Scored[int], ...]  # results that are known
    origins: Ints = attrs.field(eq=by_value)  # for each child: a row of the hits, then the misses

    def candidates(self, children: Population[G]) -> Population[G]:
        return children if len(self.misses) == len(children) else children.take(self.misses)

    def scored(self, children: Population[G], results: Scored[G]) -> Scored[G]:
        """Give every child its result, once the misses have theirs."""
        return with_scores(children, pooled(*self.hits, results), self.origins)


def look_up(children: Population[G], known: Scored[G] | None, cache: Cache) -> Lookup[G]:
    """Look for each child among the known chromosomes, the earlier children and the cache."""
    hits: list[Scored[G] | Scored[int]] = [known] if known else []
    known_genes = known.population.array if known else children.array[:0]
    count = len(known_genes)

    # Rows are numbered through the known chromosomes, and on through the children.
    originals = first_copies(known_genes, children.array)[count:]
    (new,) = (originals == count + np.arange(len(children))).nonzero()
    cached, misses = new[:0], new
    if len(cache) and len(new):
        is_cached, results = cache.find(children.take(new))
        cached, misses = new[is_cached], new[~is_cached]
        hits.append(results)

    # The results will stand in this order: those known, those from the cache, those of the misses.
    result_rows = np.arange(count + len(children))
    result_rows[count + np.concatenate((cached, misses))] = np.arange(count, count + len(new))
    return Lookup(cache, misses, tuple(hits), result_rows[originals])


def _latest(results: Scored[int]) -> Scored[int]:
    count = len(results.scores)
    return results if count <= MOST_CACHED else results.take(np.arange(count - MOST_CACHED, count))


def _fingerprints(population: Population[G]) -> Population[int]:
    genes = population.array
    portable = genes.astype(genes.dtype.newbyteorder("<"), copy=False)
    digests = b"".join(blake2b(row, digest_size=16).digest() for row in row_bytes(portable))
    words = np.frombuffer(digests, "<i8").reshape(-1, 2)
    return adopt(words >> 11)  # 53 bits each, which any JSON reader keeps
