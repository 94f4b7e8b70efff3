"""Spaces: which chromosomes exist."""

from genfold.spaces.base import Space, check_size, count_up_to, has_at_most
from genfold.spaces.mixed import Mixed
from genfold.spaces.numbers import Integers, Reals
from genfold.spaces.permutations import Permutations
from genfold.spaces.subsets import Subsets
from genfold.spaces.symbols import Symbols, differ_in_form_only

GENE_WISE = (Integers, Reals, Symbols, Mixed)  # the spaces in which each gene can change by itself

__all__ = [
    "GENE_WISE",
    "Integers",
    "Mixed",
    "Permutations",
    "Reals",
    "Space",
    "Subsets",
    "Symbols",
    "check_size",
    "contrast",
    "count_up_to",
    "fits_in_floats",
    "has_at_most",
    "is_discrete",
]


def contrast(found: object, wanted: object) -> str:
    """Say how one space differs from another, even where they print alike."""
    if differ_in_form_only(found, wanted):
        return f"{found}, whose symbols are in another Unicode form (see unicodedata.normalize)"
    if isinstance(found, Mixed) and isinstance(wanted, Mixed) and repr(found) == repr(wanted):
        for one, other in zip(found.genes, wanted.genes, strict=False):
            if one != other:
                return f"{found}, with other values for {one.name}"
    return f"{found}, not {wanted}"


def fits_in_floats(space: object) -> bool:
    """Tell whether the genes are numbers that floats can hold, and the halves between them too."""
    if isinstance(space, Integers):
        return min(space.low) >= -(2**50) and max(space.high) <= (2**50)
    return isinstance(space, Reals | Mixed)


def is_discrete(space: object) -> bool:
    """Tell whether it is of integers, symbols, orders or subsets, or a record with no real."""
    if isinstance(space, Mixed):
        return all(gene.step or gene.count == 1 for gene in space.genes)
    return not isinstance(space, Reals)
