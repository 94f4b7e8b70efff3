"""Read results that come with their chromosomes: pairs, a `Scored`, or a table like the log."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Protocol, SupportsFloat, TypeAlias

import numpy as np

from genfold.checks.errors import BadValueError, OutsideError, brief, warn
from genfold.problems.columns import check_columns, read_row
from genfold.problems.foreign import chromosomes_for, scores_for
from genfold.problems.guesses import allowed, chromosome_of
from genfold.problems.problem import Problem, gene_columns, named_goals, scored_for
from genfold.reading.labels import Frame, columns_of, named, rows_of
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
    | _ByChromosome
    | Scored[G]
    | Frame
)


def read_observations(
    problem: Problem[G], results: Observations[G], constraints: Constraints
) -> Scored[G] | None:
    """Give those that lie in the space, if any does. A table needs a column for each constraint."""
    outside: list[str] = []
    chromosomes: list[Population[G]] = []
    rows, readings, items = [], [], list(_items(problem, results))
    scores = scores_for(problem, results) if isinstance(results, Scored) else None
    for row, item in enumerate(items):
        try:
            chromosome, reading = _entry(problem, item, constraints)
            allowed(problem, chromosome)
        except OutsideError as error:
            outside.append(str(error))
        except BadValueError as error:
            raise BadValueError(f"result {row + 1}: {error}") from None
        else:
            chromosomes.append(chromosome)
            readings.append(reading)
            rows.append(row)
    if all(isinstance(item, Mapping) for item in items):
        _warn_of_unmeasured(readings)
    if outside:
        count = f"{len(outside)} results are" if len(outside) > 1 else "1 result is"
        warn(f"{count} outside the space, and left out. The first: {outside[0]}")
    if not rows:
        return None
    if scores:
        return with_scores(stacked(*chromosomes), scores, np.array(rows))
    return scored_for(problem, stacked(*chromosomes), readings)


def _warn_of_unmeasured(readings: list[Reading]) -> None:
    """Rows of two runs may be in one list, and only the later run had some constraint."""
    listed = {frozenset(constraint_names(it)) for it in readings if isinstance(it, Outcome)}
    if len(listed) > 1:
        partly = sorted(frozenset.union(*listed) - frozenset.intersection(*listed))
        warn(f"some rows have no violation for {brief(partly)}, so they count as keeping those")


def _items(problem: Problem[G], results: object) -> Iterable[object]:
    if isinstance(results, Scored):
        # These items serve only to read the genes.
        return ((genes, math.nan) for genes in chromosomes_for(problem, results))
    if isinstance(results, str | bytes) or not isinstance(results, Iterable):
        raise BadValueError(
            "results are pairs of a chromosome and its result, a Scored, or a data frame such as "
            f"pandas.read_csv gives, not {brief(results)}"
        )
    row = None if columns_of(results) else named(results)
    if row and set(gene_columns(problem)) <= set(row):  # just one, and not in a list
        return [row]
    if isinstance(results, np.ndarray) and results.dtype.names:
        return map(named, results)
    return results.items() if isinstance(results, Mapping) else rows_of(results)


def _entry(
    problem: Problem[G], item: object, constraints: Constraints
) -> tuple[Population[G], Reading]:
    if isinstance(item, Mapping):
        check_columns(problem)
        return read_row(problem, item, constraints)
    if not (isinstance(item, tuple | list) and len(item) == 2):
        raise BadValueError(f"give a pair of a chromosome and its result, not {brief(item)}")
    chromosome = chromosome_of(problem, item[0])
    reading = read_result(item[1], item[0])
    if fault := fault_in(reading, item[0], named_goals(problem)):
        raise BadValueError(fault.replace("the objective returned", "it has"))
    return chromosome, reading
