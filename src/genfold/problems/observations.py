"""Read results that come with their chromosomes: pairs, a `Scored`, or a table like the log."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Protocol, SupportsFloat, TypeAlias

import numpy as np

from genfold.checks.errors import BadValueError, OutsideError, brief, warn
from genfold.problems.columns import (
    check_columns,
    chromosome_in,
    reading_in,
    score_columns,
    wanted_columns,
)
from genfold.problems.foreign import chromosomes_for, scores_for
from genfold.problems.guesses import admitted_genes, allowed, chromosome_of
from genfold.problems.problem import (
    Problem,
    genes_in_row,
    genes_of,
    lenient,
    named_goals,
    scored_for,
)
from genfold.reading.cells import is_blank
from genfold.reading.headings import likeness
from genfold.reading.labels import Frame, columns_of, named, rows_of, unwrapped
from genfold.reading.tables import Grid, Line, lines_in, with_lines
from genfold.records.details import Constraints
from genfold.records.outcomes import Outcome, constraint_names
from genfold.records.population import G, Population, stacked
from genfold.records.readings import Reading, Result, fault_in, read_result
from genfold.records.scored import Scored, with_scores


class _ByChromosome(Protocol):
    """A dictionary from chromosomes, in any of their forms, to results."""

    def items(self) -> Iterable[tuple[object, Result]]: ...


Observations: TypeAlias = (
    Iterable[tuple[object, Result | Sequence[SupportsFloat]]]
    | Iterable[Mapping[str, object]]
    | Iterable[Sequence[object]]
    | _ByChromosome
    | Scored[G]
    | Frame
)


def read_observations(
    problem: Problem[G], results: object, constraints: Constraints, plate: int = 0
) -> Scored[G] | None:
    """Give those that lie in the space, if any does. A table needs a column for each constraint.

    `plate` is the number of results that are measured together.
    """
    items = items_in(problem, results, constraints)
    scores = scores_for(problem, results) if isinstance(results, Scored) else None
    rows, scored = read_items(problem, items, constraints)
    _warn_of_blanks(problem, items[-plate:] if plate > 1 else items)
    return with_scores(scored.population, scores, np.array(rows)) if scores and scored else scored


def items_in(problem: Problem[G], results: object, constraints: Constraints) -> list[object]:
    """List the results, each as a pair or as a line of a table."""
    if isinstance(results, Scored):
        # These items serve only to read the genes.
        return [(genes, math.nan) for genes in chromosomes_for(problem, results)]
    if isinstance(results, str | bytes) or not isinstance(results, Iterable):
        raise BadValueError(
            "results are pairs of a chromosome and its result, a Scored, a data frame or the path "
            f"of a file, not {brief(results)}"
        )
    wanted = wanted_columns(problem, constraints)
    if names := columns_of(results):
        return list(lines_in(Grid([names, *unwrapped(results)]), wanted))
    if (row := named(results)) and likeness(list(row), wanted) > 1:  # just one, and not in a list
        results = [row]
    elif isinstance(results, np.ndarray) and results.dtype.names:
        results = map(named, results)
    items = results.items() if isinstance(results, Mapping) else rows_of(results)
    return list(with_lines(list(items), wanted))


def is_a_sheet(items: object) -> bool:
    """Tell whether these are lines of a table that people have filled in."""
    lines = items if isinstance(items, list) else ()
    return any(isinstance(it, Line) and not it.table.is_our_log for it in lines)


def read_items(
    problem: Problem[G], items: Sequence[object], constraints: Constraints
) -> tuple[list[int], Scored[G] | None]:
    """Give the places of those that lie in the space, and their results."""
    if any(isinstance(item, Line) for item in items):
        check_columns(problem)
    rows, chromosomes, readings, outside, rounded = [], [], [], list[str](), list[str]()
    for row, item in enumerate(items):
        place = item.place if isinstance(item, Line) else f"result {row + 1}"
        try:
            given, reading = _entry(problem, item, constraints)
            chromosome, fault = _nearest(problem, given, is_a_row=isinstance(item, Line))
            chromosomes.append(allowed(problem, chromosome))
        except OutsideError as error:
            outside.append(f"{place}: {error}")
        except BadValueError as error:
            raise BadValueError(f"{place}: {error}") from None
        else:
            rounded += [f"{place}: {fault}"] * bool(fault)
            readings.append(reading)
            rows.append(row)
    if all(isinstance(item, Line) for item in items):
        _warn_of_unmeasured(readings)
    _warn_of(outside, "outside the space, and left out")
    _warn_of(rounded, "between two steps, and counted at the nearest")
    return rows, scored_for(problem, stacked(*chromosomes), readings) if rows else None


def _entry(problem: Problem[G], item: object, constraints: Constraints) -> tuple[object, Reading]:
    if isinstance(item, Line):
        return (row := item.row()), reading_in(problem, row, constraints)
    if not (isinstance(item, tuple | list) and len(item) == 2):
        raise BadValueError(f"give a pair of a chromosome and its result, not {brief(item)}")
    reading = read_result(item[1], item[0])
    if fault := fault_in(reading, item[0], named_goals(problem)):
        raise BadValueError(fault.replace("the objective returned", "it has"))
    return item[0], reading


def _nearest(problem: Problem[G], given: object, is_a_row: bool) -> tuple[Population[G], str]:
    """Give the chromosome. If a number had to be moved to its nearest step, also say which."""
    row = given if is_a_row and isinstance(given, dict) else None
    try:
        return chromosome_in(problem, row) if row else chromosome_of(problem, given), ""
    except BadValueError as error:
        with suppress(BadValueError):
            genes = (
                genes_in_row(lenient(problem), row) if row else genes_of(lenient(problem), given)
            )
            return admitted_genes(problem, genes, between_steps=True), str(error)
        raise


def _warn_of(faults: list[str], what: str) -> None:
    if faults:
        count = f"{len(faults)} results are" if len(faults) > 1 else "1 result is"
        warn(f"{count} {what}. The first is {faults[0]}")


def _warn_of_blanks(problem: Problem[G], plate: Sequence[object]) -> None:
    lines = [it for it in plate if isinstance(it, Line)]
    cells = (line.row()[name] for line in lines for name in score_columns(problem))
    if len(lines) > 1 and is_a_sheet(lines) and all(map(is_blank, cells)):
        warn(
            f"every score is blank from {lines[0].place} on, and a blank counts as a failure: "
            "fill in the scores first, or leave out the rows that have not been measured"
        )


def _warn_of_unmeasured(readings: list[Reading]) -> None:
    """Rows of two runs may be in one list, and only the later run had some constraint."""
    listed = {frozenset(constraint_names(it)) for it in readings if isinstance(it, Outcome)}
    if len(listed) > 1:
        partly = sorted(frozenset.union(*listed) - frozenset.intersection(*listed))
        warn(f"some rows have no violation for {brief(partly)}, so they count as keeping those")
