"""A result that is more than one number."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from itertools import chain, repeat
from typing import NamedTuple, SupportsFloat, TypeAlias, cast

import attrs
import numpy as np

from genfold.arrays.frozen import by_value, frozen, set_field
from genfold.arrays.types import Floats
from genfold.checks.errors import BadValueError, brief, warn
from genfold.reading.indexes import in_order_of
from genfold.reading.labels import columns_of, index_of
from genfold.reading.numbers import is_many, number_in, ordered
from genfold.records.population import G, Population

_Numbers: TypeAlias = float | Floats  # one number, or in a batch one for each chromosome
_Given: TypeAlias = SupportsFloat | Sequence[SupportsFloat]


def _by_values(numbers: tuple[_Numbers, ...]) -> object:
    return tuple(by_value(np.asarray(number)) for number in numbers)


def _are_floats(numbers: tuple[_Numbers, ...]) -> bool:
    return all(type(each) is float for each in numbers)


class _Layout(NamedTuple):
    """How the arrays of a batch were given, which their numbers alone do not show."""

    indexes: tuple[list[object] | None, ...] = ()  # of each that was a Series
    is_table: bool = False  # whether the constraints were the rows of one table


def _layout_of(
    scores: tuple[object, ...],
    violations: object,
    names: tuple[str, ...],
    constraints: list[object],
) -> _Layout:
    is_one_constraint = not names and not any(map(is_many, constraints))  # of every chromosome
    if is_one_constraint:
        return _Layout(tuple(map(index_of, (*scores, violations))))
    is_table = not names and all(type(constraint) is list for constraint in constraints)
    return _Layout(tuple(map(index_of, (*scores, *constraints))), is_table)


@attrs.frozen(init=False, repr=False)
class Outcome:
    """A result that is more than one number: a score for each goal, and one for each constraint.

    A constraint is broken where its number is above 0 or NaN, and one that is left out is kept.
    Give them as a list, or by name in a dictionary. `info` holds anything else for the log. In a
    batch, each of these may be an array.

    An objective with constraints should always return one. A plain NaN counts as breaking them all,
    and any other plain number as feasible, with a warning.

    >>> Outcome(12.5, violations=[3 - 5, 0.25])
    Outcome(12.5, violations=[-2.0, 0.25])
    """

    _scores: tuple[_Numbers, ...] = attrs.field(eq=_by_values)
    _violations: tuple[_Numbers, ...] = attrs.field(eq=_by_values)
    _names: tuple[str, ...]  # of the constraints
    _info: tuple[tuple[str, object], ...] = attrs.field(eq=False)
    _layout: _Layout = attrs.field(eq=False)

    def __init__(
        self,
        score: _Given,
        /,
        *scores: _Given,
        violations: Iterable[_Given] | SupportsFloat | Mapping[str, _Given] = (),
        info: Mapping[str, object] | None = None,
    ) -> None:
        is_batch = type(score) is not float and is_many(score)
        names, constraints = _constraints(violations, is_batch)
        set_field(self, "_names", names)
        set_field(self, "_info", () if info is None else _entries("info", info))
        set_field(self, "_scores", tuple(map(_numbers, (score, *scores))))
        set_field(self, "_violations", tuple(map(_numbers, constraints)))
        layout = _Layout()
        if not _are_floats((*self._scores, *self._violations)):
            layout = _layout_of((score, *scores), violations, names, constraints)
        set_field(self, "_layout", layout)

    def __float__(self) -> float:
        """Give the first score."""
        return float(self._scores[0])

    def __repr__(self) -> str:
        parts = list(map(brief, self._scores))
        if self._violations:
            parts.append(f"violations={brief(_with_names(self._names, self._violations))}")
        if self._info:
            parts.append(f"info={brief(dict(self._info))}")
        return f"Outcome({', '.join(parts)})"


def numbers_of(outcome: Outcome) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Give the scores and the violations of one chromosome's outcome."""
    scores, constraints = outcome._scores, outcome._violations
    if not _are_floats((*scores, *constraints)):
        raise BadValueError("an Outcome of one chromosome holds numbers, not lists of them")
    # The cast says what was just checked.
    return cast(tuple[tuple[float, ...], tuple[float, ...]], (scores, constraints))


def constraint_names(outcome: Outcome) -> tuple[str, ...]:
    return outcome._names


def info_of(outcome: Outcome) -> dict[str, object]:
    return dict(outcome._info)


def with_info(outcome: Outcome, info: Mapping[str, object]) -> Outcome:
    changed = copy(outcome)
    set_field(changed, "_info", tuple(info.items()))
    return changed


@attrs.frozen(eq=False)
class Outcomes:
    """A batch's outcomes, with a row for each chromosome. Only a log needs them one by one."""

    scores: Floats
    violations: Floats
    names: tuple[str, ...]
    info: dict[str, list[object]]

    def __len__(self) -> int:
        return len(self.scores)

    def __iter__(self) -> Iterator[Outcome]:
        for row, scores in enumerate(self.scores.tolist()):
            violations = _with_names(self.names, tuple(self.violations[row].tolist()))
            info = {name: values[row] for name, values in self.info.items()}
            yield Outcome(*scores, violations=violations, info=info)


def one_each(outcome: Outcome, population: Population[G], *, strict: bool) -> Outcomes | None:
    """Cut an outcome of arrays into an outcome for each chromosome, if the arrays fit."""
    scores, constraints, count = outcome._scores, outcome._violations, len(population)
    if constraints and count > 1 and not outcome._names and _are_floats(constraints):
        # `violations=array` is one constraint, with a number for each chromosome.
        constraints = (np.array(constraints),)
    shapes = [np.shape(column) for column in (*scores, *constraints)]
    if outcome._layout.is_table:
        _check_table(len(constraints), shapes[-1], count)
    if not {(count,), ()} >= set(shapes) or (count != 1 and () in shapes[: len(scores)]):
        return None
    indexes = chain(outcome._layout.indexes, repeat(None))
    columns = [
        in_order_of(population.array, np.broadcast_to(column, count).tolist(), index, strict=strict)
        for column, index in zip((*scores, *constraints), indexes, strict=False)
    ]
    info = {name: _info_of_each(name, value, population) for name, value in outcome._info}
    table = np.array(columns, np.float64).T
    return Outcomes(table[:, : len(scores)], table[:, len(scores) :], outcome._names, info)


def _info_of_each(name: str, value: object, population: Population[G]) -> list[object]:
    if not is_many(value):
        return [value] * len(population)
    if len(values := ordered(value)) != len(population):
        raise BadValueError(f"in a batch, info[{brief(name)}] is one value, or one for each row")
    return in_order_of(population.array, values, index_of(value), strict=False)


def _with_names(
    names: tuple[str, ...], constraints: tuple[_Numbers, ...]
) -> list[_Given] | dict[str, _Given]:
    return dict(zip(names, constraints, strict=True)) if names else list(constraints)


def _check_table(height: int, row_shape: tuple[int, ...], count: int) -> None:
    """A table has a row for each constraint. Only its shape can show a mix-up."""
    cure = (
        "give a list with an array for each constraint: violations=list(table.T) if the table has "
        "a row for each chromosome, and list(table) if it has one for each constraint"
    )
    if height == count and row_shape != (count,):
        raise BadValueError(
            f"each row of violations must have one result for each of {count} chromosomes: {cure}"
        )
    if height == count > 1:
        warn(
            "a square table of violations has two readings; each row is taken as a constraint: "
            + cure
        )


def _constraints(violations: object, is_batch: bool) -> tuple[tuple[str, ...], list[object]]:
    """Give the constraints' names, if they have any, and their numbers."""
    if type(violations) in (list, tuple):
        return (), ordered(violations)
    if isinstance(violations, Mapping):
        entries = _entries("violations", violations)
    elif columns_of(violations) or (not is_batch and _has_named_index(violations)):
        # A data frame has a column for each constraint, and one chromosome's Series an entry.
        columns = cast(Mapping[object, object], violations).items()
        entries = tuple((str(name), column) for name, column in columns)
    else:
        return (), ordered(violations) if is_many(violations) else [violations]
    return tuple(name for name, _ in entries), [number for _, number in entries]


def _has_named_index(values: object) -> bool:
    index = index_of(values) or []
    return (
        bool(index)
        and all(isinstance(label, str) for label in index)
        and len(set(index)) == len(index)
    )


def _entries(what: str, mapping: object) -> tuple[tuple[str, object], ...]:
    if not isinstance(mapping, Mapping) or not all(isinstance(name, str) for name in mapping):
        raise BadValueError(
            f"{what} maps names to values, as in {{'size': 3}}: not {brief(mapping)}"
        )
    return tuple(mapping.items())


def _numbers(value: object) -> _Numbers:
    if type(value) is float:
        return value
    if type(value) is np.ndarray and value.ndim == 1 and np.can_cast(value.dtype, np.float64):
        return frozen(value.astype(np.float64))
    try:
        entries = ordered(value) if is_many(value) else [value]
        if any(isinstance(entry, Outcome) for entry in entries):  # it would lose its constraints
            raise BadValueError
        numbers = list(map(number_in, entries))
        return frozen(np.array(numbers, np.float64)) if is_many(value) else numbers[0]
    except BadValueError:
        raise BadValueError(f"an Outcome holds numbers, not {brief(value)}") from None
