"""A problem is a space and an objective. This is the one place where an objective is called."""

from collections.abc import Callable, Sequence
from typing import Generic, SupportsFloat, TypeAlias, TypeVar, overload

import attrs
import numpy as np
from numpy.typing import NDArray

from genfold.core.arrays import Floats, Genes, Ints
from genfold.core.errors import BadValueError, brief, real_number
from genfold.core.population import G, Population, Scored, adopt_scores, gene_tuples
from genfold.core.spaces import Space

Objective: TypeAlias = Callable[[tuple[G, ...]], SupportsFloat]
_Scores: TypeAlias = Sequence[SupportsFloat] | Genes
_G_contra = TypeVar("_G_contra", bound=int | float | str, contravariant=True)

SCORING_NOTE = "genfold was scoring"  # starts the note that we add to an objective's exception


@attrs.frozen
class Problem(Generic[G]):
    """What to search, how to score it, which way is better, and which score is good enough.

    >>> from genfold import Integers
    >>> problem = Problem(Integers(0, 1, length=8), sum, maximize=True, target=8)
    >>> problem.is_solved_by(7), problem.is_solved_by(8)
    (False, True)
    """

    space: Space[G]
    objective: Objective[G]
    maximize: bool = False
    target: float | None = None

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.space, Space):
            raise BadValueError(f"space must be a space such as Integers, not {brief(self.space)}")
        if not callable(self.objective):
            raise BadValueError(f"objective must be a function, not {brief(self.objective)}")
        if not isinstance(self.maximize, bool):
            raise BadValueError(f"maximize must be True or False, not {brief(self.maximize)}")
        if self.target is not None:
            real_number("target", self.target)
        if isinstance(self.target, int) and abs(self.target) >= 2**53:
            raise BadValueError(
                f"target {brief(self.target)} is too large for scores, which are floats, "
                "to reach it exactly: subtract it inside the objective"
            )

    def is_solved_by(self, score: float) -> bool:
        """Tell whether the score reaches the target. With no target, none does."""
        if self.target is None:
            return False
        return score >= self.target if self.maximize else score <= self.target


def check_problem(problem: Problem[G]) -> Problem[G]:
    if not isinstance(problem, Problem):
        raise BadValueError(f"problem must be a Problem or an equation(...), not {brief(problem)}")
    return problem


@attrs.frozen
class Batched(Generic[_G_contra]):
    """An objective that scores all rows of an array in one call."""

    function: Callable[[Genes], _Scores]

    def __call__(self, genes: tuple[_G_contra, ...], /) -> float:
        """Score one chromosome, as any other objective does."""
        return score(self, Population.of([genes])).item()


@overload
def batched(function: Callable[[Floats], _Scores]) -> Objective[float]: ...
@overload
def batched(function: Callable[[Ints], _Scores]) -> Objective[int]: ...
@overload
def batched(function: Callable[[NDArray[np.str_]], _Scores]) -> Objective[str]: ...
def batched(function: Callable[..., _Scores]) -> "Batched[int | float | str]":
    """Make an objective from a function of a read-only 2-D array that gives one score a row.

    >>> objective = batched(lambda rows: rows.sum(axis=1))
    >>> objective((1, 2, 3))
    6.0
    """
    if not callable(function):
        raise BadValueError(f"batched needs a function, not {brief(function)}")
    return Batched(function)


def evaluate(problem: Problem[G], population: Population[G]) -> Scored[G]:
    """Score every chromosome."""
    return adopt_scores(population, score(problem.objective, population), problem.maximize)


def score(objective: Objective[G], population: Population[G]) -> Floats:
    """Call the objective in the way that it wants, and check what comes back."""
    if isinstance(objective, Batched):
        try:
            return _as_scores(objective.function(population.array), population)
        except Exception as error:
            _note(error, population)
            raise
    results: list[SupportsFloat] = []
    for genes in gene_tuples(population):
        try:
            results.append(objective(genes))
        except Exception as error:
            _note(error, f"the chromosome {genes if len(genes) <= 100 else brief(genes)}")
            raise
    return _as_scores(results, population)


def has_scoring_note(error: BaseException) -> bool:
    return any(note.startswith(SCORING_NOTE) for note in getattr(error, "__notes__", ()))


def _note(error: Exception, subject: object) -> None:
    if not has_scoring_note(error):  # a worker's note is the more exact one
        error.add_note(f"{SCORING_NOTE} {subject}")


def _as_scores(results: _Scores, population: Population[G]) -> Floats:
    try:
        array = np.asarray(results)
        if array.shape == (len(population.array),) and array.dtype.kind in "biuf":
            return array.astype(np.float64)  # a copy, for the objective may reuse its array
    except ValueError:
        pass  # ragged results; the check of each one below names the culprit
    items = results.tolist() if isinstance(results, np.ndarray) else results
    if not isinstance(items, Sequence) or len(items) != len(population):
        raise BadValueError(
            f"the objective returned {brief(results)} for {len(population)} chromosomes; "
            "a batched objective gives one number a row"
        )
    return np.array(list(map(_as_score, items, gene_tuples(population))))


def _as_score(result: object, genes: tuple[G, ...]) -> float:
    fault = "it must return one number"
    if isinstance(result, SupportsFloat) and _is_one_real(np.asarray(result)):
        try:
            return float(result)
        except OverflowError:
            fault = "that is too large for a float"
    raise BadValueError(f"the objective returned {brief(result)} for {brief(genes)}; {fault}")


def _is_one_real(array: Genes) -> bool:
    return array.ndim == 0 and array.dtype.kind in "biufO"  # `float` also takes NumPy's strings
