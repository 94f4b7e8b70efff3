"""Spaces: which chromosomes exist."""

from genfold.core.spaces.base import Space, check_size, count_up_to
from genfold.core.spaces.numbers import Integers, Reals
from genfold.core.spaces.permutations import Permutations
from genfold.core.spaces.symbols import Symbols

GENE_WISE = (Integers, Reals, Symbols)  # the spaces in which each gene can change by itself

__all__ = [
    "GENE_WISE",
    "Integers",
    "Permutations",
    "Reals",
    "Space",
    "Symbols",
    "check_size",
    "count_up_to",
]
