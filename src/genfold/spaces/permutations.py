"""The space of orders."""

from collections.abc import Iterable, Iterator

import attrs
import numpy as np

from genfold.arrays.frozen import set_field
from genfold.arrays.types import Genes, Ints
from genfold.checks.errors import BadValueError
from genfold.sources.source import S
from genfold.spaces.base import Space, check_length


@attrs.frozen(init=False, repr=False)
class Permutations(Space[int]):
    """The orders of the numbers from 0 to `length - 1`.

    >>> Permutations(52).length
    52
    """

    length: int

    def __init__(self, length: int) -> None:
        set_field(self, "length", check_length(length))

    def draw_genes(self, places: Ints, source: S) -> tuple[Genes, S]:
        """Refuse: in an order, no gene can change by itself."""
        raise BadValueError(f"a gene of {self} cannot be drawn alone; move genes instead")

    def _draw_rows(self, count: int, source: S) -> tuple[Genes, S]:
        keys, source = source.uniforms(count * self.length)
        return keys.reshape(count, self.length).argsort(axis=1, kind="stable"), source

    _needs_mending = True

    def _mended(self, array: Genes) -> Genes:
        """Replace each gene by its rank."""
        return array.argsort(axis=1, kind="stable").argsort(axis=1, kind="stable")

    def _holds(self, array: Genes) -> bool:
        return not np.count_nonzero(np.sort(array, axis=1) != np.arange(self.length))

    def _faults(self, genes: tuple[int, ...]) -> Iterator[str | None]:
        unused = set(range(self.length))
        for gene in genes:
            yield None if gene in unused else f"a number from 0 to {self.length - 1} not yet used"
            unused.discard(gene)

    def _choices(self) -> Iterable[int]:
        return range(self.length, 0, -1)

    def __repr__(self) -> str:
        return f"Permutations({self.length})"
