"""The space of choices of k from n."""

from collections.abc import Iterable, Iterator

import attrs
import numpy as np

from genfold.arrays.frozen import set_field
from genfold.arrays.types import Genes, Ints
from genfold.checks.errors import BadValueError, brief
from genfold.checks.settings import whole_number
from genfold.sources.source import S
from genfold.spaces.base import Space, check_length

_MOST_ITEMS = 2**62


@attrs.frozen(init=False, repr=False)
class Subsets(Space[int]):
    """The choices of `k` different numbers from 0 to `n - 1`, each in rising order.

    >>> from genfold import Seeded
    >>> Subsets(100, 3).sample(1, Seeded(1))[0]
    Population.of([(31, 33, 37)])
    """

    n: int
    k: int
    length: int = attrs.field(init=False)

    def __init__(self, n: int, k: int) -> None:
        set_field(self, "n", whole_number("n", n, 1))
        set_field(self, "k", check_length(whole_number("k", k, 1)))
        set_field(self, "length", self.k)
        if self.n > _MOST_ITEMS:
            raise BadValueError(f"n must be at most 2**62, not {brief(self.n)}")
        if self.k > self.n:
            raise BadValueError(f"{self.k} cannot be chosen from {self.n}: Subsets takes n, then k")

    def draw_genes(self, places: Ints, source: S) -> tuple[Genes, S]:
        """Refuse: in a subset, no gene can change by itself."""
        raise BadValueError(f"a gene of {self} cannot be drawn alone; use exchange_mutation")

    @property
    def one_range(self) -> bool:
        """False: the genes rise, and so may not change places."""
        return False

    def _draw_rows(self, count: int, source: S) -> tuple[Genes, S]:
        """Use Floyd's method, whose cost does not grow with n."""
        tops = range(self.n - self.k, self.n)
        picks, source = source.integers(0, np.tile(tops, count), count * self.k)
        subsets = []
        for row in picks.reshape(count, self.k).tolist():
            members: set[int] = set()
            for pick, top in zip(row, tops, strict=True):
                members.add(top if pick in members else pick)
            subsets.append(sorted(members))
        return np.array(subsets), source

    _needs_mending = True

    def _mended(self, array: Genes) -> Genes:
        """Sort the genes, and push each repeat on to the next number."""
        places = np.arange(self.k)
        skipped = np.sort(np.asarray(array, np.int64), axis=1) - places
        rising: Ints = np.maximum.accumulate(skipped, axis=1).clip(0, self.n - self.k) + places
        return rising

    def _holds(self, array: Genes) -> bool:
        genes = np.asarray(array, np.int64)
        rises = (genes[:, :-1] < genes[:, 1:]).all()
        return bool(rises and genes[:, 0].min() >= 0 and genes[:, -1].max() < self.n)

    def _faults(self, genes: tuple[int, ...]) -> Iterator[str | None]:
        for before, gene in zip((-1, *genes), genes, strict=False):
            fits = type(gene) is int and before < gene < self.n
            yield None if fits else f"a number from 0 to {self.n - 1}, above the gene before it"

    def _choices(self) -> Iterable[int]:
        count = 1
        for taken in range(min(self.k, self.n - self.k)):
            if (count := count * (self.n - taken) // (taken + 1)) > _MOST_ITEMS:
                break  # far more than anyone counts up to
        return [count]

    def __repr__(self) -> str:
        return f"Subsets({self.n}, {self.k})"
