"""What an objective may return, and how that becomes scores."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import SupportsFloat, TypeAlias

import attrs
import numpy as np

from genfold.arrays.types import Floats, Genes, Mask
from genfold.checks.errors import BadValueError, brief, warn
from genfold.reading.indexes import in_order_of
from genfold.reading.labels import columns_of, index_of, named, unwrapped
from genfold.reading.numbers import is_many, number_in, ordered
from genfold.records.details import Constraints, Details, Goal, goal_names
from genfold.records.outcomes import Outcome, Outcomes, constraint_names, numbers_of, one_each
from genfold.records.population import G, Population, gene_tuples
from genfold.records.scored import Scored, adopt_scores

_SAFE_TYPES = "?bhilqBHILQefd"  # NumPy's letters for the arrays that floats can hold
_PLAIN_NUMBERS = (int, float, np.int64)  # which need none of the slower checks
_MOST_LIKELY_GOALS = 5

Result: TypeAlias = SupportsFloat | tuple[SupportsFloat, ...] | Mapping[str, SupportsFloat]
RawResults: TypeAlias = Iterable[Result | Sequence[SupportsFloat]] | Genes | Outcome
Results: TypeAlias = RawResults | Scored[G]


@attrs.frozen
class Unreadable:
    """Stands for what was no result, so that the others of its batch are not lost with it."""

    fault: str


@attrs.frozen
class Failed:
    """A call that raised an error which the user wants caught. It scores NaN."""

    error: BaseException


@attrs.frozen
class Several:
    """A score for each goal and nothing more, perhaps by name."""

    scores: tuple[float, ...]
    names: tuple[object, ...] = ()
    has_order: bool = True  # a dictionary's order means nothing

    def __repr__(self) -> str:
        return brief(dict(zip(self.names, self.scores, strict=True)) if self.names else self.scores)


@attrs.frozen(eq=False)
class SeveralEach:
    """The same for a batch, with a row for each chromosome."""

    scores: Floats

    def __len__(self) -> int:
        return len(self.scores)

    def __iter__(self) -> Iterator[Several]:
        return (Several(tuple(row)) for row in self.scores.tolist())


# A result that has been checked and copied, so that no objective can change it any more.
Reading: TypeAlias = float | Several | Outcome | Failed | Unreadable
Readings: TypeAlias = list[Reading] | Floats | SeveralEach | Outcomes
_COLUMNS = SeveralEach, Outcomes


def read_result(result: object, genes: object) -> Reading:
    """Take the result for one chromosome."""
    try:
        if isinstance(result, _PLAIN_NUMBERS):
            return float(result)
        if isinstance(result, Outcome):
            numbers_of(result)
            return result
        if isinstance(result, Several):
            return result
        return _several(result) if is_many(result) else number_in(result)
    except OverflowError:
        return Unreadable(f"{_returned(result, genes)}; that is too large for a float")
    except BadValueError as error:
        return Unreadable(f"{_returned(result, genes)}; {error}")


def read_batch(results: object, population: Population[G], *, strict: bool = False) -> Readings:
    """Take the results for a whole population. `strict` is as for `in_order_of`."""
    count = len(population.array)
    if type(results) is np.ndarray and results.dtype.char in _SAFE_TYPES:
        if results.shape == (count,):
            return results.astype(np.float64)
        if results.shape[:-1] == (count,) and results.shape[-1] > 1:
            return SeveralEach(results.astype(np.float64))
    items = None
    if isinstance(results, Outcome):
        if (outcomes := one_each(results, population, strict=strict)) is not None:
            return outcomes
    elif is_many(results):
        _warn_if_square(results, count)
        items = in_order_of(
            population.array, _items(results, count), index_of(results), strict=strict
        )
    if items is None or len(items) != count:
        raise BadValueError(
            f"the objective returned {brief(results)} for {count} chromosomes; "
            f"there must be one result for each{'' if items is None else f', not {len(items)}'}"
        )
    return list(map(read_result, items, gene_tuples(population)))


def fault_in(reading: Reading, genes: object, goals: tuple[Goal, ...]) -> str | None:
    """Say why a reading is no result for a problem with these goals, if it is not."""
    if isinstance(reading, Unreadable):
        return reading.fault
    if isinstance(reading, Several) and (fault := _misnamed(reading, goal_names(goals))):
        return f"{_returned(reading, genes)}; {fault}"
    count = len(_scores_and_constraints(reading, goals)[0])
    if count == (len(goals) or 1):
        return None
    if goals:
        cure = f"the problem has {len(goals)} goals, so it must return {len(goals)} scores, or NaN"
    elif count > _MOST_LIKELY_GOALS:
        cure = "it must return one number. If these are residuals, return the sum of their squares"
    else:
        cure = (
            f"it must return one number. For {count} goals, give the problem "
            f"goals={('min',) * count}; for constraints, return Outcome(score, violations=[...])"
        )
    return f"{_returned(reading, genes)}; {cure}"


def as_scored(
    population: Population[G], readings: Readings, maximize: bool, goals: tuple[Goal, ...]
) -> Scored[G]:
    """Put a population and its results together."""
    if isinstance(readings, _COLUMNS):
        if readings.scores.shape[1] == (len(goals) or 1):
            return _from_columns(population, readings, maximize, goals)
    elif not goals and (isinstance(readings, np.ndarray) or {*map(type, readings)} <= {float}):
        return adopt_scores(population, np.asarray(readings, np.float64), maximize, None, True)
    listed = list(unwrapped(readings))
    for reading, genes in zip(listed, gene_tuples(population), strict=True):
        if fault := fault_in(reading, genes, goals):
            raise BadValueError(fault)
    return _tabulated(population, listed, maximize, goals)


def _from_columns(
    population: Population[G],
    batch: SeveralEach | Outcomes,
    maximize: bool,
    goals: tuple[Goal, ...],
) -> Scored[G]:
    if isinstance(batch, Outcomes):
        return _scored(population, batch.scores, batch.violations, batch.names, maximize, goals)
    is_bare = not _have_failed(batch.scores, maximize, goals).all()
    return _scored(population, batch.scores, batch.scores[:, :0], (), maximize, goals, is_bare)


def _tabulated(
    population: Population[G], readings: list[Reading], maximize: bool, goals: tuple[Goal, ...]
) -> Scored[G]:
    numbers = [_scores_and_constraints(reading, goals) for reading in readings]
    scores = np.array([each for each, _ in numbers]).reshape(-1, len(goals) or 1)
    constraints, columns = _constraint_table(readings, [each for _, each in numbers])
    is_silent, is_bare = [not each for _, each in numbers], False  # on the constraints
    if any(is_silent):
        has_failed = _have_failed(scores, maximize, goals)
        constraints[has_failed & np.array(is_silent)] = np.inf
        is_bare = bool((~has_failed & np.array([type(it) is not Outcome for it in readings])).any())
    return _scored(population, scores, constraints, columns.names, maximize, goals, is_bare)


def _have_failed(scores: Floats, maximize: bool, goals: tuple[Goal, ...]) -> Mask:
    signs = np.where([goal == "max" for goal in goals] or [maximize], -1, 1)
    return np.asarray(~(signs * scores < np.inf).all(axis=1))


def _scored(
    population: Population[G],
    scores: Floats,
    constraints: Floats,
    names: tuple[str, ...],
    maximize: bool,
    goals: tuple[Goal, ...],
    is_bare: bool = False,
) -> Scored[G]:
    table = np.ascontiguousarray(np.hstack((scores[:, 1:], constraints)))
    details = Details(goals, table, names) if table.shape[1] else None
    return adopt_scores(population, scores[:, 0].copy(), maximize, details, is_bare)


def _constraint_table(
    readings: list[Reading], violations: list[tuple[float, ...]]
) -> tuple[Floats, Constraints]:
    """Give a column to each constraint that any of the results lists."""
    names = (constraint_names(it) if isinstance(it, Outcome) else () for it in readings)
    listed = list(map(Constraints, map(len, violations), names))
    columns = Constraints.of_all(listed)
    rows = [_in_columns(each, own, columns) for each, own in zip(violations, listed, strict=True)]
    return np.array(rows).reshape(len(rows), columns.width), columns


def _in_columns(
    violations: tuple[float, ...], own: Constraints, columns: Constraints
) -> Sequence[float]:
    if own == columns:
        return violations
    by_place = dict(zip(columns.places_of(own), violations, strict=True))
    return [by_place.get(place, 0.0) for place in range(columns.width)]


def _scores_and_constraints(
    reading: Reading, goals: tuple[Goal, ...]
) -> tuple[tuple[float, ...], tuple[float, ...]]:
    if isinstance(reading, Outcome):
        return numbers_of(reading)
    if isinstance(reading, Several):
        names = goal_names(goals)
        if names and set(names) == set(reading.names):
            return tuple(reading.scores[reading.names.index(name)] for name in names), ()
        return reading.scores, ()
    if isinstance(reading, float) and not math.isnan(reading):
        return (reading,), ()
    return (math.nan,) * (len(goals) or 1), ()  # a bare NaN says that the whole call failed


def _misnamed(reading: Several, names: tuple[str, ...]) -> str | None:
    has_our_names = bool(set(names) & set(reading.names))
    if (names and set(names) == set(reading.names)) or (reading.has_order and not has_our_names):
        return None
    if names:
        return f"the goals are called {brief(list(names))}"
    return "give the numbers in a list, in their order, or give the goals names"


def _several(result: object) -> Several:
    by_name = None if type(result) in (tuple, list) else named(result)
    scores = ordered(result) if by_name is None else list(by_name.values())
    if any(isinstance(score, Outcome) for score in scores):  # it would lose its constraints
        raise BadValueError("it must return one Outcome with all the scores in it")
    if len(scores) < (1 if isinstance(result, Mapping) else 2):  # a single goal may have a name
        raise BadValueError("it must return one number, without the brackets")
    return Several(
        tuple(map(number_in, scores)), tuple(by_name or ()), not isinstance(result, Mapping)
    )


def _items(results: object, count: int) -> list[object]:
    """List a batch's results. Each row of a data frame keeps the names of its columns."""
    items, names = ordered(results, count + 1), columns_of(results) or []
    if len(names) < 2:
        return items
    return [Several(_several(row).scores, tuple(names)) for row in items]


def _warn_if_square(results: object, count: int) -> None:
    """A tuple of arrays is likely to hold one for each goal, which other sizes would show up."""
    if type(results) is not tuple:
        return
    if [getattr(each, "shape", ()) for each in results] == [(count,)] * count:
        warn(
            f"{count} arrays of {count} numbers have two readings, and each array is taken as one "
            "chromosome's scores: give them in a list, or as Outcome(*arrays) if each is a goal"
        )


def _returned(result: object, genes: object) -> str:
    return f"the objective returned {brief(result)} for {brief(genes)}"
