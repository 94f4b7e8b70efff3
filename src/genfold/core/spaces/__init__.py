"""Spaces: which chromosomes exist."""

from genfold.core.spaces.base import Space, check_size, count_up_to
from genfold.core.spaces.mixed import Mixed
from genfold.core.spaces.numbers import Integers, Reals
from genfold.core.spaces.permutations import Permutations
from genfold.core.spaces.subsets import Subsets
from genfold.core.spaces.symbols import Symbols, differ_in_form_only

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
