"""A three-way merge: repeat on one chromosome the change that made a child from its parent."""

import numpy as np

from genfold.arrays.types import Ints


def of_genes(parent: Ints, child: Ints, onto: Ints) -> Ints:
    return np.where(child != parent, child, onto)


def of_orders(parent: Ints, child: Ints, onto: Ints) -> Ints:
    """Whichever item took the place of another in the child does so again."""
    return child[parent.argsort()[onto]]


def of_subsets(parent: Ints, child: Ints, onto: Ints) -> Ints:
    before, after = set(parent.tolist()), set(child.tolist())
    members = set(onto.tolist()) - (before - after) | (after - before)
    return np.array(sorted(members)) if len(members) == len(onto) else onto
