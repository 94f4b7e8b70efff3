"""What an objective may return, and how that becomes scores."""

import math
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import SupportsFloat, TypeAlias

import attrs
import numpy as np

from genfold.arrays.frozen import by_value, frozen, set_field
from genfold.arrays.types import Floats, Genes
from genfold.checks.errors import BadValueError, brief
from genfold.records.population import G, Population, gene_tuples
from genfold.records.rows import unwrapped
from genfold.records.scored import Details, Goal, Scored, adopt_scores

_Numbers: TypeAlias = float | Floats  # one number, or in a batch one for each chromosome
_SAFE_TYPES = "?bhilqBHILQefd"  # NumPy's letters for the arrays that floats can hold
_PLAIN_NUMBERS = (int, float, np.int64)  # which need none of the slower checks
_Given: TypeAlias = SupportsFloat | Sequence[SupportsFloat]


def _by_values(numbers: tuple[_Numbers, ...]) -> object:
    return tuple(by_value(np.asarray(number)) for number in numbers)


@attrs.frozen(init=False, repr=False)
class Outcome:
    """A result that is more than one number: a score for each goal, and a number for each rule.

    A rule is broken where its number is above 0. In a batch, each of these may be an array.

    >>> Outcome(12.5, violations=[3 - 5, 0.25])
    Outcome(12.5, violations=[-2.0, 0.25])
    """

    _scores: tuple[_Numbers, ...] = attrs.field(eq=_by_values)
    _violations: tuple[_Numbers, ...] = attrs.field(eq=_by_values)

    def __init__(
        self, score: _Given, /, *scores: _Given, violations: Iterable[_Given] | SupportsFloat = ()
    ) -> None:
        rules = _ordered(violations) if _is_many(violations) else [violations]
        set_field(self, "_scores", tuple(map(_numbers, (score, *scores))))
        set_field(self, "_violations", tuple(map(_numbers, rules)))

    def __float__(self) -> float:
        """Give the first score."""
        return float(self._scores[0])

    def __repr__(self) -> str:
        rules = [f"violations={brief(list(self._violations))}"] if self._violations else []
        return f"Outcome({', '.join([*map(brief, self._scores), *rules])})"

    def __reduce__(self) -> tuple[object, ...]:
        return _outcome, (self._scores, self._violations)


Result: TypeAlias = SupportsFloat | tuple[SupportsFloat, ...]
RawResults: TypeAlias = Iterable[Result | Sequence[SupportsFloat]] | Genes | Outcome
Results: TypeAlias = RawResults | Scored[G]

# Results that have been checked and copied, so that no objective can change them any more.
Reading: TypeAlias = float | Outcome
Readings: TypeAlias = list[Reading] | Floats


def read_result(result: object, genes: object) -> Reading:
    """Take the result for one chromosome."""
    if type(result) is float:
        return result
    try:
        if isinstance(result, _PLAIN_NUMBERS):
            return float(result)
        if isinstance(result, Outcome) or _is_many(result):
            outcome = result if isinstance(result, Outcome) else _several(result)
            if all(type(each) is float for each in (*outcome._scores, *outcome._violations)):
                return outcome
            raise BadValueError("an Outcome of one chromosome holds numbers, not lists of them")
        return _number(result)
    except OverflowError:
        raise BadValueError(f"{_returned(result, genes)}; that is too large for a float") from None
    except BadValueError as error:
        raise BadValueError(f"{_returned(result, genes)}; {error}") from None


def read_batch(results: object, population: Population[G]) -> Readings:
    """Take the results for a whole population, one for each chromosome."""
    count = len(population.array)
    if (
        type(results) is np.ndarray
        and results.shape == (count,)
        and results.dtype.char in _SAFE_TYPES
    ):
        return results.astype(np.float64)
    if isinstance(results, Outcome):
        items = _one_each(results, count)
    else:
        items = _ordered(results) if _is_many(results) else None
    if items is None or len(items) != count:
        raise BadValueError(
            f"the objective returned {brief(results)} for {count} chromosomes; "
            f"there must be one result for each{'' if items is None else f', not {len(items)}'}"
        )
    return list(map(read_result, items, gene_tuples(population)))


def as_scored(
    population: Population[G], results: Readings, maximize: bool, goals: tuple[Goal, ...]
) -> Scored[G]:
    """Put a population and its results together."""
    if not goals and (isinstance(results, np.ndarray) or Outcome not in map(type, results)):
        return adopt_scores(population, np.asarray(results, np.float64), maximize)
    wanted, rows = len(goals) or 1, []
    for result, genes in zip(unwrapped(results), gene_tuples(population), strict=True):
        if isinstance(result, Outcome):
            scores, rules = result._scores, result._violations
        else:  # a bare NaN says that the whole call failed
            scores, rules = (result,) * (wanted if math.isnan(result) else 1), ()
        if len(scores) != wanted:
            raise BadValueError(f"{_returned(result, genes)}; {_miscount(len(scores), goals)}")
        rows.append(scores + rules)
    width = max(map(len, rows), default=wanted)
    table = np.array([row + (0.0,) * (width - len(row)) for row in rows]).reshape(-1, width)
    details = Details(goals, table[:, 1:].copy()) if width > 1 else None
    return adopt_scores(population, table[:, 0].copy(), maximize, details)


def _outcome(scores: tuple[_Numbers, ...], violations: tuple[_Numbers, ...]) -> Outcome:
    return Outcome(*scores, violations=violations)


def _several(result: object) -> Outcome:
    scores = _ordered(result)
    if len(scores) < 2:
        raise BadValueError("it must return one number, without the brackets")
    return _outcome(tuple(map(_number, scores)), ())


def _one_each(outcome: Outcome, count: int) -> list[object] | None:
    """Cut an outcome of arrays into an outcome for each chromosome, if the arrays fit."""
    scores, rules = outcome._scores, outcome._violations
    if rules and count > 1 and all(type(rule) is float for rule in rules):
        rules = (np.array(rules),)  # `violations=array` is one rule, with a number for each
    shapes = [np.shape(column) for column in (*scores, *rules)]
    if not {(count,), ()} >= set(shapes) or (count != 1 and () in shapes[: len(scores)]):
        return None
    columns = [np.broadcast_to(column, count).tolist() for column in (*scores, *rules)]
    return [_outcome(row[: len(scores)], row[len(scores) :]) for row in zip(*columns, strict=True)]


def _number(value: object) -> float:
    if type(value) is float:
        return value
    if isinstance(value, np.ndarray | np.generic):  # `float` would take their strings too
        if value.ndim or value.dtype.kind not in "biufO":
            raise BadValueError("it must return one number")
        return math.nan if getattr(value, "mask", False) else _number_of(value.item())
    return _number_of(value)


def _number_of(value: object) -> float:
    try:
        if isinstance(value, SupportsFloat) and not isinstance(value, Outcome):
            return float(value)
    except OverflowError:
        raise BadValueError("that is too large for a float") from None
    except (TypeError, ValueError):
        pass
    raise BadValueError("it must return one number, or NaN where there is none")


def _numbers(value: object) -> _Numbers:
    if type(value) is float:
        return value
    try:
        if not _is_many(value):
            return _number(value)
        return frozen(np.array(list(map(_number, _ordered(value))), np.float64))
    except BadValueError:
        raise BadValueError(f"an Outcome holds numbers, not {brief(value)}") from None


def _is_many(value: object) -> bool:
    is_iterable = isinstance(value, Iterable) and not isinstance(value, str | bytes)
    return is_iterable and getattr(value, "ndim", 1) > 0


def _ordered(items: object) -> list[object]:
    if isinstance(items, Mapping | Set) or not isinstance(items, Iterable):
        raise BadValueError(f"give the numbers in a list, in their order, not {brief(items)}")
    is_masked = isinstance(items, np.ndarray) and hasattr(items, "mask")
    return list(items if is_masked else unwrapped(items))  # `tolist` would turn masked into None


def _returned(result: object, genes: object) -> str:
    return f"the objective returned {brief(result)} for {brief(genes)}"


def _miscount(count: int, goals: tuple[Goal, ...]) -> str:
    if goals:
        return f"the problem has {len(goals)} goals, so it must return {len(goals)} scores"
    return (
        f"it must return one number. For {count} goals, give the problem "
        f"goals={('min',) * count}; for rules, return Outcome(score, violations=[...])"
    )
