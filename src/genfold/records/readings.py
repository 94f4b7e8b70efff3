"""What an objective may return, and how that becomes scores."""

import math
from collections.abc import Iterable, Sequence
from typing import SupportsFloat, TypeAlias

import attrs
import numpy as np

from genfold.arrays.types import Floats, Genes
from genfold.checks.errors import BadValueError, brief, warn
from genfold.records.indexes import in_order_of
from genfold.records.labels import index_of, unwrapped
from genfold.records.outcomes import Outcome, is_many, number_in, numbers_of, one_each, ordered
from genfold.records.population import G, Population, gene_tuples
from genfold.records.scored import Details, Goal, Scored, adopt_scores

_SAFE_TYPES = "?bhilqBHILQefd"  # NumPy's letters for the arrays that floats can hold
_PLAIN_NUMBERS = (int, float, np.int64)  # which need none of the slower checks

Result: TypeAlias = SupportsFloat | tuple[SupportsFloat, ...]
RawResults: TypeAlias = Iterable[Result | Sequence[SupportsFloat]] | Genes | Outcome
Results: TypeAlias = RawResults | Scored[G]


@attrs.frozen
class Unreadable:
    """Stands for what was no result, so that the others of its batch are not lost with it."""

    fault: str


# A result that has been checked and copied, so that no objective can change it any more.
Reading: TypeAlias = float | tuple[float, ...] | Outcome | Unreadable
Readings: TypeAlias = list[Reading] | Floats


def read_result(result: object, genes: object) -> Reading:
    """Take the result for one chromosome."""
    if type(result) is float:
        return result
    try:
        if isinstance(result, _PLAIN_NUMBERS):
            return float(result)
        if isinstance(result, Outcome):
            numbers_of(result)
            return result
        return _several(result) if is_many(result) else number_in(result)
    except OverflowError:
        return Unreadable(f"{_returned(result, genes)}; that is too large for a float")
    except BadValueError as error:
        return Unreadable(f"{_returned(result, genes)}; {error}")


def read_batch(results: object, population: Population[G], *, strict: bool = False) -> Readings:
    """Take the results for a whole population. `strict` is as for `in_order_of`."""
    count = len(population.array)
    if (
        type(results) is np.ndarray
        and results.shape == (count,)
        and results.dtype.char in _SAFE_TYPES
    ):
        return results.astype(np.float64)
    items = None
    if isinstance(results, Outcome):
        items = one_each(results, population, strict=strict)
    elif is_many(results):
        _warn_if_square(results, count)
        items = in_order_of(
            population, ordered(results, count + 1), index_of(results), strict=strict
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
    count = len(_scores_and_rules(reading, goals)[0])
    if count == (len(goals) or 1):
        return None
    if goals:
        cure = f"the problem has {len(goals)} goals, so it must return {len(goals)} scores, or NaN"
    else:
        cure = (
            f"it must return one number. For {count} goals, give the problem "
            f"goals={('min',) * count}; for rules, return Outcome(score, violations=[...])"
        )
    return f"{_returned(reading, genes)}; {cure}"


def as_scored(
    population: Population[G], readings: Readings, maximize: bool, goals: tuple[Goal, ...]
) -> Scored[G]:
    """Put a population and its results together."""
    if not goals and (isinstance(readings, np.ndarray) or {*map(type, readings)} <= {float}):
        return adopt_scores(population, np.asarray(readings, np.float64), maximize, None, True)
    listed = list(unwrapped(readings))
    for reading, genes in zip(listed, gene_tuples(population), strict=True):
        if fault := fault_in(reading, genes, goals):
            raise BadValueError(fault)
    return _tabulated(population, listed, maximize, goals)


def _tabulated(
    population: Population[G], readings: list[Reading], maximize: bool, goals: tuple[Goal, ...]
) -> Scored[G]:
    rows = [sum(_scores_and_rules(reading, goals), ()) for reading in readings]
    goal_count = len(goals) or 1
    width = max(map(len, rows), default=goal_count)
    table = np.array([row + (0.0,) * (width - len(row)) for row in rows]).reshape(-1, width)
    is_bare = False
    if any(len(row) == goal_count for row in rows):  # some say nothing of the constraints
        signs = np.where([goal == "max" for goal in goals] or [maximize], -1, 1)
        has_failed = ~(signs * table[:, :goal_count] < np.inf).all(axis=1)
        table[has_failed & [len(row) == goal_count for row in rows], goal_count:] = np.inf
        is_bare = bool((~has_failed & [type(each) is not Outcome for each in readings]).any())
    details = Details(goals, table[:, 1:].copy()) if width > 1 else None
    return adopt_scores(population, table[:, 0].copy(), maximize, details, is_bare)


def _scores_and_rules(
    reading: Reading, goals: tuple[Goal, ...]
) -> tuple[tuple[float, ...], tuple[float, ...]]:
    if isinstance(reading, Outcome):
        return numbers_of(reading)
    if isinstance(reading, float):  # a bare NaN says that the whole call failed
        return (reading,) * (len(goals) if goals and math.isnan(reading) else 1), ()
    return reading if isinstance(reading, tuple) else (), ()


def _several(result: object) -> tuple[float, ...]:
    scores = ordered(result)
    if len(scores) < 2:
        raise BadValueError("it must return one number, without the brackets")
    return tuple(map(number_in, scores))


def _warn_if_square(results: object, count: int) -> None:
    """A tuple of arrays is likely to hold one for each goal, which other sizes would show up."""
    if (
        type(results) is tuple
        and [getattr(each, "shape", ()) for each in results] == [(count,)] * count
    ):
        warn(
            f"{count} arrays of {count} numbers have two readings, and each array is taken as one "
            "chromosome's scores: give them in a list, or as Outcome(*arrays) if each is a goal"
        )


def _returned(result: object, genes: object) -> str:
    return f"the objective returned {brief(result)} for {brief(genes)}"
