"""Whom a generation scores. A twin, a chromosome whose score is known already, need not be."""

from hashlib import blake2b
from typing import Generic, Literal, TypeAlias

import attrs
import numpy as np

from genfold.core.arrays import Ints, Mask, by_value, different_rows, first_copies, row_bytes
from genfold.core.population import G, Population, adopt
from genfold.core.scored import Scored, joined, pooled, with_scores

Scoring: TypeAlias = Literal["new", "children", "all"]

# The scores that a run remembers. Two numbers, a fingerprint, stand in for each one's genes.
Seen: TypeAlias = Scored[int]
MOST_SEEN = 10_000


@attrs.frozen
class Twins(Generic[G]):
    """Which children are new, and where each child will find its score."""

    new: Ints = attrs.field(eq=by_value)
    known: tuple[Scored[G] | Seen, ...]
    origins: Ints = attrs.field(eq=by_value)  # rows of the known scores, followed by the new ones

    def candidates(self, children: Population[G]) -> Population[G]:
        return children if len(self.new) == len(children) else children.take(self.new)

    def scored(self, children: Population[G], new: Scored[G]) -> Scored[G]:
        return with_scores(children, pooled(*self.known, new), self.origins)


def twins_of(
    children: Population[G], elders: Scored[G] | None, seen: Seen | None = None
) -> Twins[G]:
    """Find the children that equal no elder, no earlier child and nothing seen before."""
    old = children.array[:0] if elders is None else elders.population.array
    firsts = first_copies(old, children.array)[len(old) :]
    numbers = np.arange(len(old) + len(firsts))
    (new,) = (firsts == numbers[len(old) :]).nonzero()
    known: list[Scored[G] | Seen] = [] if elders is None else [elders]
    in_turn = new  # the children whose scores follow the elders'
    if seen is not None and len(new):
        is_seen, rows = _look_up(seen, _fingerprints(children.take(new)))
        known.append(seen.take(rows))
        in_turn, new = np.concatenate((new[is_seen], new[~is_seen])), new[~is_seen]
    places = numbers.copy()
    places[len(old) :][in_turn] = numbers[len(old) : len(old) + len(in_turn)]
    return Twins(new, tuple(known), places[firsts])


def also_seen(seen: Seen | None, scored: Scored[G]) -> Seen:
    """Remember these scores too, and forget the oldest beyond the limit."""
    latest = with_scores(_fingerprints(scored.population), scored)
    if seen is None:
        seen = latest.take(different_rows(latest.population.array))
    else:
        seen = joined(seen, latest)
    count = len(seen.scores)
    return seen if count <= MOST_SEEN else seen.take(np.arange(count - MOST_SEEN, count))


def _fingerprints(population: Population[G]) -> Population[int]:
    genes = population.array
    portable = genes.astype(genes.dtype.newbyteorder("<"), copy=False)
    digests = b"".join(blake2b(row, digest_size=16).digest() for row in row_bytes(portable))
    words = np.frombuffer(digests, "<i8").reshape(-1, 2)
    return adopt(words >> 11)  # 53 bits each, which any JSON reader keeps


def _look_up(seen: Seen, prints: Population[int]) -> tuple[Mask, Ints]:
    """Mark the fingerprints that are known, and give their rows."""
    known, wanted = seen.population.array, prints.array
    (alike,) = np.isin(known[:, 0], wanted[:, 0], kind="sort").nonzero()
    rows = first_copies(known[alike], wanted)[len(alike) :]
    is_known = rows < len(alike)
    return is_known, alike[rows[is_known]]
