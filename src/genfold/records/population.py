"""Chromosomes and populations."""

import operator
import struct
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain
from typing import Generic, TypeVar, overload

import attrs
import numpy as np

from genfold.arrays.blocks import blocks
from genfold.arrays.frozen import by_value, frozen, set_field, setters
from genfold.arrays.types import Genes, Ints
from genfold.checks.errors import BadValueError, brief
from genfold.reading.labels import unwrapped
from genfold.reading.rows import read_rows
from genfold.records.notebook import as_table, figure, first_genes, gene_names

G = TypeVar("G", bound=int | float | str)  # the type of one gene
_Gene = TypeVar("_Gene", bound=int | float | str)  # the same, where no instance has fixed it yet

_MOST_GENES_SHOWN = 32
_BOOL = np.dtype(np.bool_)
_NUMBER_TYPES: dict[object, str] = {
    np.dtype(np.int64): "q",
    np.dtype(np.float64): "d",
}  # for struct


def shown(genes: tuple[object, ...]) -> str:
    return repr(genes) if len(genes) <= _MOST_GENES_SHOWN else brief(genes)


@attrs.frozen(init=False)
class Chromosome(Generic[G]):
    """One candidate answer: a tuple of plain values.

    >>> Chromosome([7, 5, 3, 1])
    Chromosome(genes=(7, 5, 3, 1))
    """

    genes: tuple[G, ...] = attrs.field(repr=shown)

    def __init__(self, genes: Iterable[G]) -> None:
        set_field(self, "genes", tuple(genes if type(genes) is list else unwrapped(genes)))


def _private_copy(array: Genes) -> Genes:
    is_table = type(array) is np.ndarray and array.ndim == 2 and array.shape[1] > 0
    is_ready = is_table and (array.dtype in _NUMBER_TYPES or array.dtype.kind == "U")
    return frozen(array.copy() if is_ready else read_rows(array))


@attrs.frozen(repr=False)
class Population(Sequence[Chromosome[G]]):
    """Chromosomes of one length, kept as the rows of a read-only 2-D array.

    >>> population = Population.of([(12, 5, 23, 8), (2, 21, 18, 3)])
    >>> population[1].genes
    (2, 21, 18, 3)
    >>> population.array.shape
    (2, 4)
    """

    array: Genes = attrs.field(converter=_private_copy, eq=by_value)

    @staticmethod
    def of(rows: Iterable[Iterable[_Gene] | Chromosome[_Gene]]) -> "Population[_Gene]":
        """Make a population from rows of integers, of floats or of strings."""
        return Population(rows) if isinstance(rows, np.ndarray) else adopt(read_rows(rows))

    def take(self, rows: Ints) -> "Population[G]":
        """Copy the given rows, in the given order."""
        if getattr(rows, "dtype", None) is _BOOL:  # NumPy would read a mask as rows 0 and 1
            raise BadValueError("take needs row numbers; for a mask, pass np.flatnonzero(mask)")
        return adopt(self.array.take(rows, 0))

    def __len__(self) -> int:
        return len(self.array)

    @overload
    def __getitem__(self, index: int) -> Chromosome[G]: ...
    @overload
    def __getitem__(self, index: slice) -> "Population[G]": ...
    def __getitem__(self, index: int | slice) -> "Chromosome[G] | Population[G]":
        if isinstance(index, slice):
            return Population(self.array[index])
        return Chromosome(self.array[operator.index(index)].tolist())

    def __repr__(self) -> str:
        size, length = self.array.shape
        if self.array.size > _MOST_GENES_SHOWN:
            return f"<Population of {size} chromosomes, {length} genes each>"
        return f"Population.of({list(gene_tuples(self))})"

    def _repr_html_(self) -> str:
        return population_table(self)

    def __reduce__(self) -> tuple[object, ...]:
        return Population, (self.array,)  # a copied array is writable until it is frozen again


(_set_array,) = setters(Population)


def adopt(array: Genes) -> Population[G]:
    """Wrap a table that the caller has just made, with neither a check nor a copy."""
    population: Population[G] = object.__new__(Population)
    array.setflags(False)  # type: ignore[call-arg]  # as `frozen` does, without the call
    _set_array(population, array)
    return population


def gene_tuples(population: Population[G]) -> Iterator[tuple[G, ...]]:
    """Give each chromosome's genes as plain values, without unpacking them all at once."""
    array = population.array
    if (letter := _NUMBER_TYPES.get(array.dtype)) and array.flags.c_contiguous and array.size:
        return _row_format(array.shape[1], letter).iter_unpack(array.data)  # which makes no lists
    return chain.from_iterable(map(tuple, array[rows].tolist()) for rows in blocks(*array.shape))


@lru_cache(maxsize=8)
def _row_format(length: int, letter: str) -> struct.Struct:
    return struct.Struct(f"={length}{letter}")


def stacked(*parts: Population[G]) -> Population[G]:
    """Put populations one below the other."""
    return adopt(np.concatenate([part.array for part in parts]))


def with_rows(population: Population[G], rows: Ints, chromosomes: Genes) -> Population[G]:
    """Put chromosomes in the given rows."""
    genes = _copy_with_room(population.array, chromosomes)
    genes[rows] = chromosomes
    return adopt(genes)


def with_genes(population: Population[G], places: Ints, values: Genes) -> Population[G]:
    """Put values at places, counted from 0 through all rows. At a repeat, the last stands."""
    genes = _copy_with_room(population.array, values)
    genes.put(places, values)
    return adopt(genes)


def _copy_with_room(genes: Genes, values: Genes) -> Genes:
    if genes.dtype == values.dtype:
        return genes.copy()
    return genes.astype(np.promote_types(genes.dtype, values.dtype))  # or a long symbol is cut


def population_table(population: Population[G]) -> str:
    """Lay out the first chromosomes for a notebook."""
    size, length = population.array.shape
    rows = (first_genes(map(figure, genes)) for genes in gene_tuples(population))
    return as_table(f"{size:,} chromosomes of {length:,} genes", gene_names(length), rows, size)
