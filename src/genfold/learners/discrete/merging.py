"""Make the changes of several siblings at once.

Each function takes a parent and its children. It gives the first child with the second's change as
well, then with the third's too, and so on.
"""

import numpy as np

from genfold.arrays.types import Ints
from genfold.learners.discrete.traits import places_in


def of_genes(parent: Ints, children: Ints) -> Ints:
    """A child is left out if it changes a gene that an earlier one has changed."""
    is_changed = children != parent
    clashes = (is_changed & (is_changed.cumsum(axis=0) > 1)).any(axis=1)
    merges: Ints = parent + (children[~clashes] - parent).cumsum(axis=0)[1:]
    return merges


def of_orders(parent: Ints, children: Ints) -> Ints:
    """Each item moves by all its shifts together. In a tie, the one that has come furthest wins."""
    places = parent.argsort()
    shifts = (places_in(children) - places).cumsum(axis=0)[1:]
    wanted: Ints = 2 * (places + shifts) + np.sign(shifts)
    return wanted.argsort(axis=1, kind="stable")


def of_subsets(parent: Ints, children: Ints) -> Ints:
    """With each newcomer in the column of a member that has gone, subsets merge as genes do."""
    columns = parent.searchsorted(children)
    is_old = parent.take(columns, mode="clip") == children
    has_gone = np.ones(children.shape, np.bool_)
    has_gone[is_old.nonzero()[0], columns[is_old]] = False
    in_place = np.tile(parent, (len(children), 1))
    in_place[has_gone] = children[~is_old]
    merges = np.sort(of_genes(parent, in_place), axis=1)
    has_no_repeat = (merges[:, :-1] < merges[:, 1:]).all(axis=1)
    return merges.compress(has_no_repeat, axis=0)
