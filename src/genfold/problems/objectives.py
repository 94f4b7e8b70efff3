"""Objectives that take something other than one tuple of genes: a whole array, or a record."""

from collections.abc import Callable
from typing import Generic, SupportsFloat, overload

import attrs
import numpy as np
from numpy.typing import NDArray

from genfold.arrays.types import Floats, Genes, Ints
from genfold.checks.errors import BadValueError, brief, in_full, notes_of
from genfold.problems.identity import objective_key
from genfold.problems.problem import Objective
from genfold.reading.numbers import number_in
from genfold.records.outcomes import Outcome
from genfold.records.population import G, Population
from genfold.records.readings import RawResults, Readings, Result, Several, Unreadable, read_batch

_NOTE = "genfold was scoring"  # starts the note that we add to an objective's exception


class Bulk(Generic[G]):
    """An objective that takes a whole population at once."""

    __slots__ = ()

    def call(self, population: Population[G]) -> Readings:
        """Give a result for each chromosome."""
        raise NotImplementedError  # not an ABC, for `isinstance` would cost each generation more

    @property
    def workers(self) -> int:
        """How many chromosomes it needs at once, to keep its workers busy."""
        return 1

    def decoding(self, decode: Callable[[tuple[float, ...]], object]) -> "Bulk[G]":
        """Let a function that is called for one chromosome get it decoded."""
        return self

    def __call__(self, genes: tuple[G, ...], /) -> float | Outcome:
        """Score one chromosome, as any other objective does."""
        (result,) = self.call(Population.of([genes]))
        if isinstance(result, Unreadable):
            raise BadValueError(result.fault)
        if isinstance(result, Several):
            return Outcome(*result.scores)
        return result if isinstance(result, Outcome) else number_in(result)


@attrs.frozen
class Batched(Bulk[G]):
    """An objective that scores all rows of an array in one call."""

    function: Callable[[Genes], RawResults] = attrs.field(eq=objective_key)

    def call(self, population: Population[G]) -> Readings:
        try:
            return read_batch(self.function(population.array), population)
        except Exception as error:
            note_subject(error, population)
            raise


@overload
def batched(function: Callable[[Floats], RawResults]) -> Objective[float]: ...
@overload
def batched(function: Callable[[Ints], RawResults]) -> Objective[int]: ...
@overload
def batched(function: Callable[[NDArray[np.str_]], RawResults]) -> Objective[str]: ...
def batched(function: Callable[..., RawResults]) -> Callable[..., SupportsFloat]:
    """Make an objective from a function of a read-only 2-D array that scores each row.

    It returns a result for each row, or one `Outcome` of arrays. A Series or a data frame is read
    by its index, if that holds the row numbers or the genes. If it raises, all of its rows fail.

    >>> objective = batched(lambda rows: rows.sum(axis=1))
    >>> objective((1, 2, 3))
    6.0
    """
    if not callable(function):
        raise BadValueError(f"batched needs a function, not {brief(function)}")
    return Batched[int | float | str](function)


def decoding(
    objective: Callable[..., Result], decode: Callable[[tuple[float, ...]], object]
) -> Callable[..., Result]:
    """Make an objective of genes from one that takes what they decode to."""
    if isinstance(objective, Bulk):
        return objective.decoding(decode)
    return _Decoding(objective, decode)


@attrs.frozen
class _Decoding:
    objective: Callable[[object], Result] = attrs.field(eq=objective_key)
    decode: Callable[[tuple[float, ...]], object]

    def __call__(self, genes: tuple[float, ...], /) -> Result:
        record = self.decode(genes)
        try:
            return self.objective(record)
        except Exception as error:
            note_subject(error, in_full(record))
            raise


def note_subject(error: Exception, subject: object) -> None:
    """Say on an objective's exception what it was called for."""
    notes = notes_of(error)
    if not any(note.startswith(_NOTE) for note in notes):  # an inner note is the more exact one
        notes.append(f"{_NOTE} {subject}")
