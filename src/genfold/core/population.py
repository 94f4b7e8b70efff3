"""Chromosomes, populations, and populations with their scores."""

import math
import operator
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Generic, TypeVar, overload

import attrs
import numpy as np

from genfold.core.arrays import (
    BLOCK_GENES,
    Floats,
    Genes,
    Ints,
    blocks,
    by_value,
    frozen,
    set_field,
)
from genfold.core.errors import BadValueError, brief
from genfold.core.rows import read_rows

G = TypeVar("G", bound=int | float | str)  # the type of one gene
_Gene = TypeVar("_Gene", bound=int | float | str)  # the same, where no instance has fixed it yet

_MOST_GENES_SHOWN = 32
_BOOL = np.dtype(np.bool_)
_NUMBER_TYPES = (np.dtype(np.int64), np.dtype(np.float64))


def _shown(genes: tuple[object, ...]) -> str:
    return repr(genes) if len(genes) <= _MOST_GENES_SHOWN else brief(genes)


@attrs.frozen(init=False)
class Chromosome(Generic[G]):
    """One candidate answer: a tuple of plain values.

    >>> Chromosome([7, 5, 3, 1])
    Chromosome(genes=(7, 5, 3, 1))
    """

    genes: tuple[G, ...] = attrs.field(repr=_shown)

    def __init__(self, genes: Iterable[G]) -> None:
        plain = genes.tolist() if isinstance(genes, np.ndarray) else genes
        set_field(self, "genes", tuple(plain))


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

    def __reduce__(self) -> tuple[object, ...]:
        return Population, (self.array,)  # a copied array is writable until it is sealed again


def adopt(array: Genes) -> Population[G]:
    """Wrap a table that the caller has just made, with neither a check nor a copy."""
    population: Population[G] = object.__new__(Population)
    set_field(population, "array", frozen(array))
    return population


def gene_tuples(population: Population[G]) -> Iterator[tuple[G, ...]]:
    """Give each chromosome's genes as plain values, without unpacking them all at once."""
    array = population.array
    if array.size <= BLOCK_GENES:
        return map(tuple, array.tolist())
    return chain.from_iterable(map(tuple, array[rows].tolist()) for rows in blocks(*array.shape))


def _private_scores(scores: Sequence[float] | Floats) -> Floats:
    return frozen(np.array(scores, np.float64))


@attrs.frozen
class Scored(Generic[G]):
    """A population, one score a chromosome, and which way is better.

    >>> scored = Scored(Population.of([[1], [2], [3]]), [5.0, float("nan"), 2.0])
    >>> scored.ranking().tolist()
    [2, 0, 1]
    """

    population: Population[G]
    scores: Floats = attrs.field(converter=_private_scores, eq=by_value, repr=brief)
    maximize: bool = False

    def __attrs_post_init__(self) -> None:
        if self.scores.shape != self.population.array.shape[:1]:
            raise BadValueError(
                f"{len(self.population)} chromosomes need as many scores, not {brief(self.scores)}"
            )

    def ranking(self) -> Ints:
        """List the rows from best to worst. Ties keep their order, and NaN comes last."""
        return ranking(self.scores, self.maximize)

    def take(self, rows: Ints) -> "Scored[G]":
        """Copy the given rows with their scores."""
        return adopt_scores(self.population.take(rows), self.scores[rows], self.maximize)

    def __reduce__(self) -> tuple[object, ...]:
        return Scored, (self.population, self.scores, self.maximize)


def adopt_scores(population: Population[G], scores: Floats, maximize: bool) -> Scored[G]:
    """Wrap scores that the caller has just made, with neither a check nor a copy."""
    scored: Scored[G] = object.__new__(Scored)
    set_field(scored, "population", population)
    set_field(scored, "scores", frozen(scores))
    set_field(scored, "maximize", maximize)
    return scored


def as_losses(scores: Floats, maximize: bool) -> Floats:
    """Turn scores so that lower is better, whichever way the problem goes."""
    return -scores if maximize else scores


def ranking(scores: Floats, maximize: bool) -> Ints:
    # Only the stable sort breaks ties in the same way on every CPU.
    return as_losses(scores, maximize).argsort(kind="stable")


def leader(scored: Scored[G]) -> tuple[int, float]:
    """Find the first row of the ranking and its score, with no sort unless there is a NaN."""
    scores = scored.scores
    row = int(scores.argmax() if scored.maximize else scores.argmin())
    if math.isnan(scores.item(row)):
        row = scored.ranking().item(0)
    return row, scores.item(row)


def beats(score: float, other: float, maximize: bool) -> bool:
    """Tell whether `score` is strictly better than `other`. Any number beats NaN."""
    if math.isnan(other):
        return not math.isnan(score)
    return score > other if maximize else score < other
