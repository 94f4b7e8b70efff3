"""What every space does: draw chromosomes, and recognise them."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Generic

import numpy as np

from genfold.arrays.blocks import blocks
from genfold.arrays.types import Floats, Genes, Ints
from genfold.checks.errors import BadValueError, OutsideError, brief
from genfold.checks.settings import whole_number
from genfold.records.notebook import as_table, figure, first_genes
from genfold.records.population import G, Population, adopt, gene_tuples, shown
from genfold.records.scored import Scored, scores_table
from genfold.sources.source import S

WHOLE = "value"  # the column of a typed value that has no fields of its own

_MOST_LENGTH = 10_000_000
_MOST_GENES = 250_000_000  # 2 GB a copy, and a generation holds several copies


class Space(ABC, Generic[G]):
    """The base of all spaces. Every chromosome of a space has `length` genes.

    It is not for subclassing. Use `Integers`, `Reals`, `Symbols`, `Permutations`, `Subsets`,
    `Shares` or `typed`.
    """

    __slots__ = ()

    length: int

    def sample(self, size: int, source: S) -> tuple[Population[G], S]:
        """Draw `size` chromosomes uniformly, one after the other."""
        size = check_size(self, size)
        try:
            table = np.empty((size, self.length), self._dtype)
        except MemoryError:
            raise BadValueError(f"a population of size {size} does not fit in memory") from None
        for rows in blocks(size, self.length):
            table[rows], source = self._draw_rows(rows.stop - rows.start, source)
        return adopt(table), source

    def admit(self, population: Population[G]) -> Population[G]:
        """Return the population as this space stores it, or name a chromosome that is outside."""
        array = population.array
        if array.shape[1] != self.length:
            raise BadValueError(
                f"{self} has {self.length} genes a chromosome, not {array.shape[1]}"
            )
        if array.dtype.kind not in self._kinds:
            genes = population[0].genes
            raise BadValueError(
                f"{brief(genes)} has the wrong type of gene for {self}{self._culprit(genes)}"
            )
        if len(array) and not self._holds(array):
            row = next(row for row in range(len(array)) if not self._holds(array[row : row + 1]))
            genes = population[row].genes
            raise OutsideError(
                f"chromosome {row + 1}, {brief(genes)}, is outside {self}{self._culprit(genes)}"
            )
        return population if array.dtype == self._dtype else adopt(array.astype(self._dtype))

    @abstractmethod
    def draw_genes(self, places: Ints, source: S) -> tuple[Genes, S]:
        """Draw one gene for each place, counted from 0 through the rows, in its own range."""

    @property
    def one_range(self) -> bool:
        """Whether all genes have the same range, and so may change places."""
        return True

    def _draw_rows(self, count: int, source: S) -> tuple[Genes, S]:
        genes, source = self.draw_genes(np.arange(count * self.length), source)
        return genes.reshape(count, self.length), source

    _needs_mending = False  # whether genes that each keep to their own range can still be invalid

    _varies_in_size = False  # as trees do

    def _mended(self, array: Genes) -> Genes:
        """Give the nearest valid rows to such genes. A valid row stays as it is."""
        return array

    def _meant_by(self, row: Floats, between_steps: bool) -> Genes:
        """Undo the rounding in a table of one row that a person wrote down, or else keep it.

        With `between_steps`, also move each number in its range to the nearest step.
        """
        return row

    _names: tuple[str, ...] = ()  # of the genes, if the user has given any

    @abstractmethod
    def _holds(self, array: Genes) -> bool:
        """Tell whether the space allows every row of a table of the right width and kind."""

    @abstractmethod
    def _faults(self, genes: tuple[G, ...]) -> Iterable[str | None]:
        """Say for each gene what it should be, or give None if it is in order."""

    def _culprit(self, genes: tuple[G, ...]) -> str:
        for column, fault in enumerate(self._faults(genes)):
            if fault:
                return f": {self._gene_name(column)} is {brief(genes[column])}, and must be {fault}"
        return ""

    def _gene_name(self, column: int) -> str:
        return f"gene {column + 1}"

    def _headings(self) -> Iterable[str]:
        return map(self._gene_name, range(self.length))

    def _by_name(self, genes: Sequence[object]) -> dict[object, object] | None:
        """Give a chromosome's values by their headings, if its genes are not those values."""
        return None

    def _shown(self, genes: tuple[G, ...]) -> Iterable[str]:
        return map(figure, genes)

    def _describe(self, genes: tuple[G, ...]) -> str:
        return shown(genes)

    @abstractmethod
    def _choices(self) -> Iterable[int]:
        """Say how many values each gene can take, once the genes before it are chosen."""

    @property
    def _dtype(self) -> np.dtype[np.generic]:
        return np.dtype(np.int64)

    _kinds = "i"  # NumPy's letters for the arrays that can hold this space's genes


def check_size(space: Space[G], size: int) -> int:
    """Return the size of a population, or refuse one that is empty or too large to hold."""
    size = whole_number("size", size, 1)
    if size * space.length > _MOST_GENES:
        raise BadValueError(
            f"a population of size {brief(size)} with {space.length} genes each is too large "
            f"to hold; the limit is {_MOST_GENES:,} genes in all"
        )
    return size


def count_up_to(space: Space[G], limit: int) -> int | None:
    """Count the chromosomes of a space, or give None if there are more than `limit`."""
    count = 1
    for choices in space._choices():
        if (count := count * choices) > limit:
            return None
    return count


def has_at_most(space: Space[G], chromosomes: int) -> bool:
    return count_up_to(space, chromosomes) is not None


def check_length(length: object) -> int:
    length = whole_number("length", length, 1)
    if length > _MOST_LENGTH:
        raise BadValueError(f"length {brief(length)} is above the limit of {_MOST_LENGTH:,} genes")
    return length


def admitted(what: str, space: Space[G], population: Population[G]) -> Population[G]:
    """Pass on a population that belongs to the space."""
    if not isinstance(population, Population):
        raise BadValueError(f"{what}: use Population.of(rows), not {brief(population)}")
    if not len(population):
        raise BadValueError(f"{what}: there is no chromosome")
    try:
        return space.admit(population)
    except BadValueError as error:
        raise BadValueError(f"{what}: {error}") from None


def needs_mending(space: Space[G]) -> bool:
    return space._needs_mending


def mended(space: Space[G], population: Population[G]) -> Population[G]:
    """Make chromosomes valid again, after their genes were changed one by one."""
    return adopt(space._mended(population.array)) if space._needs_mending else population


def meant_by(space: Space[G], row: Genes, between_steps: bool) -> Genes:
    has_floats = row.dtype.kind == "f" and row.shape[1] == space.length
    return space._meant_by(np.asarray(row, np.float64), between_steps) if has_floats else row


def names_in(space: Space[G]) -> tuple[str, ...]:
    return space._names


def headings_of(space: Space[G]) -> Iterable[str]:
    return space._headings()


def described(space: Space[G], genes: tuple[G, ...]) -> str:
    """Write a chromosome in one line, in the space's own terms."""
    return space._describe(genes)


def table_of(space: Space[G], caption: str, scored: Scored[G]) -> str:
    """Lay out chromosomes for a notebook, in the space's own terms."""
    names = first_genes(space._headings())
    return scores_table(caption, scored, names, space._shown)


def candidates_table(space: Space[G], population: Population[G]) -> str:
    rows = (first_genes(space._shown(genes)) for genes in gene_tuples(population))
    names, count = first_genes(space._headings()), len(population)
    return as_table(f"{count:,} chromosomes to score", names, rows, count)
