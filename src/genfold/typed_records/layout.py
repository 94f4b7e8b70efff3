"""How the values of a type are laid out in genes, and in the columns of a table.

A layout has the shape of its type. A record is a product of layouts (products.py), and a union is
a sum of them (sums.py). The leaves are single genes (scalars.py) and tuples (vectors.py).
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import Protocol, TypeAlias

from genfold.spaces import Mixed

Row: TypeAlias = Mapping[str, object]


class Layout(Protocol):
    @property
    def space(self) -> Mixed:
        """Give the genes. Their names are those of the columns."""

    def value(self, genes: Sequence[float]) -> object:
        """Decode."""

    def genes(self, value: object) -> list[float]:
        """Encode, or raise an error that names the field."""

    def cells(self, genes: Sequence[float]) -> Iterator[tuple[str, object]]:
        """Give what a table shows, by column. A branch that is not chosen shows nothing."""

    def genes_in(self, row: Row) -> list[float]:
        """Undo `cells`, for a row that may have been through a CSV file."""


def slices_of(layouts: Sequence[Layout], start: int = 0) -> list[slice]:
    """Tell where each layout's genes are, if they stand side by side."""
    ends = accumulate((layout.space.length for layout in layouts), initial=start)
    return [slice(first, last) for first, last in pairwise(ends)]
