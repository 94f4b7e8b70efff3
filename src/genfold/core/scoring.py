"""Call the objective. This is the only place where a run touches the user's world."""

from collections.abc import Callable
from typing import Generic, NamedTuple, SupportsFloat, TypeAlias, overload

import attrs
import numpy as np
from numpy.typing import NDArray

from genfold.core.arrays import Floats, Genes, Ints
from genfold.core.errors import BadValueError, brief, notes_of, printable
from genfold.core.outcomes import Batch, Outcome, Result, Sealed, as_scored, sealed, sealed_batch
from genfold.core.population import G, Population, gene_tuples
from genfold.core.problem import Objective, Problem, function_key, maximizes, no_objective
from genfold.core.scored import Scored

_NOTE = "genfold was scoring"  # starts the note that we add to an objective's exception
_MOST_GENES_NOTED = 100
_PLAIN = {float, int, np.float64, np.int64}


class Answers(NamedTuple):
    """Chromosomes that went to the objective, and the results that have come back so far."""

    genes: Genes
    results: Sealed


Heard: TypeAlias = list[Answers]  # so that an exception need not lose the results before it


class Bulk(Generic[G]):
    """An objective that takes a whole population at once."""

    __slots__ = ()

    def call(self, population: Population[G], heard: Heard) -> Sealed:
        """Give the results, and add them to `heard` as they come."""
        raise NotImplementedError  # not an ABC, for `isinstance` would cost each generation more

    def decoding(self, decode: Callable[[tuple[float, ...]], object]) -> "Bulk[G]":
        """Let a function that is called for one chromosome get it decoded."""
        return self

    def __call__(self, genes: tuple[G, ...], /) -> float | Outcome:
        """Score one chromosome, as any other objective does."""
        (result,) = self.call(Population.of([genes]), [])
        return result if isinstance(result, Outcome) else float(result)


@attrs.frozen
class Batched(Bulk[G]):
    """An objective that scores all rows of an array in one call."""

    function: Callable[[Genes], Batch] = attrs.field(eq=function_key)

    def call(self, population: Population[G], heard: Heard) -> Sealed:
        try:
            results = sealed_batch(self.function(population.array), population)
        except Exception as error:
            _note(error, population)
            raise
        heard.append(Answers(population.array, results))
        return results


@overload
def batched(function: Callable[[Floats], Batch]) -> Objective[float]: ...
@overload
def batched(function: Callable[[Ints], Batch]) -> Objective[int]: ...
@overload
def batched(function: Callable[[NDArray[np.str_]], Batch]) -> Objective[str]: ...
def batched(function: Callable[..., Batch]) -> Callable[..., SupportsFloat]:
    """Make an objective from a function of a read-only 2-D array that scores each row.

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
    return (
        objective.decoding(decode) if isinstance(objective, Bulk) else _Decoding(objective, decode)
    )


@attrs.frozen
class _Decoding:
    objective: Callable[[object], Result] = attrs.field(eq=function_key)
    decode: Callable[[tuple[float, ...]], object]

    def __call__(self, genes: tuple[float, ...], /) -> Result:
        record = self.decode(genes)
        try:
            return self.objective(record)
        except Exception as error:
            _note(error, printable(repr(record)))
            raise


def score(problem: Problem[G], population: Population[G]) -> Scored[G]:
    """Ask the objective about every chromosome."""
    results = call(problem.objective, population, [])
    return as_scored(population, results, maximizes(problem), problem.goals)


def call(
    objective: Callable[[tuple[G, ...]], Result], population: Population[G], heard: Heard
) -> Sealed:
    """Call the objective in the way that it wants, and seal what comes back."""
    if isinstance(objective, Bulk):
        return objective.call(population, heard) if len(population.array) else []
    if objective is no_objective:  # even with nothing to score
        no_objective(population)
    results: list[float | Outcome] = []
    heard.append(Answers(population.array, results))
    for genes in gene_tuples(population):
        try:
            result = objective(genes)
        except Exception as error:
            is_short = len(genes) <= _MOST_GENES_NOTED
            _note(error, f"the chromosome {genes if is_short else brief(genes)}")
            raise
        try:  # a plain number needs none of the gate's checks
            results.append(float(result) if type(result) in _PLAIN else sealed(result, genes))  # type: ignore[arg-type]  # no tuple is plain
        except OverflowError:
            results.append(sealed(result, genes))
    return results


def _note(error: Exception, subject: object) -> None:
    notes = notes_of(error)
    if not any(note.startswith(_NOTE) for note in notes):  # an inner note is the more exact one
        notes.append(f"{_NOTE} {subject}")
