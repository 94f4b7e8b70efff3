"""Spaces: which chromosomes exist."""

from genfold.spaces.base import Space, check_size, count_up_to, has_at_most
from genfold.spaces.mixed import Mixed
from genfold.spaces.numbers import Integers, Reals
from genfold.spaces.permutations import Permutations
from genfold.spaces.shares import Shares
from genfold.spaces.subsets import Subsets
from genfold.spaces.symbols import Symbols, differ_in_form_only

# The spaces in which each gene can change by itself. Some must be mended afterwards.
GENE_WISE = (Integers, Reals, Symbols, Mixed, Shares)

__all__ = [
    "GENE_WISE",
    "Integers",
    "Mixed",
    "Permutations",
    "Reals",
    "Shares",
    "Space",
    "Subsets",
    "Symbols",
    "check_size",
    "contrast",
    "count_up_to",
    "has_at_most",
]


def contrast(found: object, wanted: object) -> str:
    """Say how one space differs from another, even where they print alike."""
    if differ_in_form_only(found, wanted):
        return f"{found}, whose symbols are in another Unicode form (see unicodedata.normalize)"
    if isinstance(found, Mixed) and isinstance(wanted, Mixed) and repr(found) == repr(wanted):
        for one, other in zip(found.genes, wanted.genes, strict=False):
            if one != other:
                return f"{found}, with other values for {one.name}"
        return f"{found}, with another space in one of its tuples"
    if repr(found) == repr(wanted):
        return f"{found}, with other fields, ranges or limits"
    return f"{found}, not {wanted}"
