"""What a child makes and breaks of its parent: this item in that place, these two side by side.

A move changes a chromosome at two places, or shifts all that lies between two. So the first and the
last place at which a child differs, its *ends*, tell all that is new in it.
"""

from typing import NamedTuple

import numpy as np

from genfold.arrays.hashing import paired
from genfold.arrays.types import Ints, Mask


class View(NamedTuple):
    """Traits of one kind. Each array has a row for each trait, and a column for each child."""

    keys: Ints  # a number that names the trait
    signs: Ints  # 1 if the child gains it, -1 if it loses it, and 0 if neither


class Traits(NamedTuple):
    of_chromosome: tuple[View, ...]  # whichever move makes or breaks them
    of_move: View  # such as its size, and which gene it touches


def of_integers(parent: Ints, children: Ints) -> Traits:
    """Which gene has which value."""
    ends = _ends(parent, children)
    return _edits(ends, parent[ends], _at(children, ends), _each_once(ends))


def of_symbols(parent: Ints, children: Ints) -> Traits:
    """That too, and which symbol follows which, as in a roster."""
    ends = _ends(parent, children)
    counts = _each_once(ends)
    (values,), move = _edits(ends, parent[ends], _at(children, ends), counts)
    left, right = _pairs_at(ends, len(parent))
    made = paired(_at(children, left), _at(children, right))
    broken, counts = paired(parent[left], parent[right]), np.concatenate((counts, counts))
    return Traits((values, _changes(made, counts, broken, counts)), move)


def of_orders(parent: Ints, children: Ints) -> Traits:
    """Which items stand side by side, and where those stand that have moved furthest."""
    ends, length = _ends(parent, children), len(parent)
    was_at, is_at = parent.argsort(), places_in(children)  # the place of each item

    items = _at(children, ends)
    shifts = np.abs(ends - was_at[items])
    (places,), move = _edits(items, was_at[items], ends, shifts >= shifts[::-1])

    pairs = _pairs_at(ends, length)
    new, old = _at(children, pairs), parent[pairs]
    is_made, is_broken = _are_apart(was_at[new], length), _are_apart(_at(is_at, old), length)
    links = _changes(_unordered(*new), is_made, _unordered(*old), is_broken)
    return Traits((places, links), move)


def of_subsets(parent: Ints, children: Ints) -> Traits:
    """Which member comes, and which goes."""
    ends = _ends(parent, children)
    (old_first, old_last), (new_first, new_last) = parent[ends], _at(children, ends)
    goes_first = old_first < new_first  # members are in rising order
    old, new = np.where(goes_first, (old_first, new_last), (old_last, new_first))[:, np.newaxis]
    always = np.ones(old.shape, np.bool_)
    move = _tags(always, 0 * old, old, new, _unordered(old, new))
    return Traits((_changes(new, always, old, always),), move)


def places_in(orders: Ints) -> Ints:
    """Give the place of each item in each order, as `argsort` would."""
    places = np.empty(orders.size, np.int64)
    places[orders + _starts(orders)[:, np.newaxis]] = np.arange(orders.shape[1])
    return places.reshape(orders.shape)


def _edits(subjects: Ints, old: Ints, new: Ints, counts: Mask) -> Traits:
    """Describe a move in which two subjects, genes or items, each go from old to new."""
    made, broken, steps = paired(subjects, new), paired(subjects, old), new - old
    scales = np.frexp(steps)[1].astype(np.int64)  # the count of binary digits
    ways = paired(subjects, np.sign(steps))
    whole_move = ways * ways[::-1] + ways
    move = _tags(counts, scales, subjects, made, broken, ways + 4 * scales, whole_move)
    return Traits((_changes(made, counts, broken, counts),), move)


def _changes(made: Ints, is_made: Mask, broken: Ints, is_broken: Mask) -> View:
    return View(np.concatenate((made, broken)), np.concatenate((1 * is_made, -1 * is_broken)))


def _tags(counts: Mask, *tags: Ints) -> View:
    keys = paired(np.array(tags), np.arange(len(tags))[:, np.newaxis, np.newaxis])
    return View(keys.reshape(-1, counts.shape[1]), np.concatenate([1 * counts] * len(tags)))


def _ends(parent: Ints, children: Ints) -> Ints:
    differs = children != parent
    return np.array([differs.argmax(axis=1), len(parent) - 1 - differs[:, ::-1].argmax(axis=1)])


def _each_once(ends: Ints) -> Mask:
    """Mark the first end, and the last if it is another place."""
    return np.array([ends[0] >= 0, ends[0] != ends[1]])


def _at(children: Ints, places: Ints) -> Ints:
    return children.take(_starts(children) + places)


def _starts(table: Ints) -> Ints:
    """Give where each row begins, counting through all rows. One index is quicker than two."""
    return np.arange(0, table.size, table.shape[1])


def _pairs_at(ends: Ints, length: int) -> Ints:
    """Give the left places and the right places of the four pairs that hold an end."""
    left = np.concatenate((ends - 1, ends))
    return np.array([left, (left + 1) % length])


def _are_apart(places: Ints, length: int) -> Mask:
    """The first place and the last are neighbours, as in a round trip."""
    gaps = np.abs(places[0] - places[1])
    are_apart: Mask = (gaps != 1) & (gaps != length - 1)
    return are_apart


def _unordered(one: Ints, other: Ints) -> Ints:
    return paired(np.minimum(one, other), np.maximum(one, other))
