"""Results as flat rows: the columns of the log, which `known=` reads back."""

import math
from collections.abc import Iterable, Sequence
from functools import partial
from typing import TypeAlias

import numpy as np

from genfold.checks.errors import BadValueError, OutsideError, brief, warn
from genfold.problems.foreign import in_terms_of
from genfold.problems.guesses import admitted_genes
from genfold.problems.problem import (
    Problem,
    check_problem,
    earlier_of,
    gene_columns,
    genes_in_row,
    goal_names_of,
    legend_for,
    values_of,
)
from genfold.reading.cells import is_blank, number_in_cell, read_cell
from genfold.reading.numbers import is_ambiguous
from genfold.reading.tables import VIOLATION
from genfold.records.details import Constraints
from genfold.records.outcomes import Outcome
from genfold.records.population import G, Population, gene_tuples
from genfold.records.readings import Reading, Several
from genfold.records.scored import Scored, constraints_of, legend_of

FlatRow: TypeAlias = dict[str, object]

_OF_A_CALL = "call", "generation", "error"


def rows(problem: Problem[G], scored: Scored[G] | Population[G]) -> list[FlatRow]:
    """Give a dictionary for each chromosome, with the log's columns, for `pandas.DataFrame`.

    Give it a state's `top` or `front`, or a population such as a brood's `candidates`.

    >>> import genfold as gf
    >>> problem = gf.equation("x + y = 3; x - y = 1")
    >>> rows(problem, gf.solve(problem).top(1))
    [{'x': 2, 'y': 1, 'score': 0.0}]
    """
    check_columns(check_problem(problem))
    if not isinstance(scored, Scored | Population):
        raise BadValueError(f"rows needs a Scored, such as state.top(10), not {brief(scored)}")
    if (earlier := earlier_of(problem)) and _is_from(earlier, scored, problem):
        problem = earlier
    if isinstance(scored, Scored):
        scored = in_terms_of(problem, scored)
    population = scored.population if isinstance(scored, Scored) else scored
    if len(population):
        problem.space.admit(population)
    if isinstance(scored, Scored):
        return flat_rows(problem, scored)
    values = (values_of(problem, genes) for genes in gene_tuples(population))
    return [dict(zip(gene_columns(problem), each, strict=True)) for each in values]


def _is_from(earlier: Problem[G], scored: Scored[G] | Population[G], problem: Problem[G]) -> bool:
    """Tell whether these are from a run that goes on in an earlier release's space."""
    if isinstance(scored, Scored) and legend_of(scored):
        return legend_of(scored) == legend_for(earlier)
    genes = scored.population.array if isinstance(scored, Scored) else scored.array
    return int(genes.shape[1]) == earlier.space.length < problem.space.length


def flat_rows(problem: Problem[G], scored: Scored[G]) -> list[FlatRow]:
    header = wanted_columns(problem, constraints_of(scored))
    numbers = np.hstack((scored.objectives, scored.violations)).tolist()
    return [
        dict(zip(header, (*values_of(problem, genes), *results), strict=True))
        for genes, results in zip(gene_tuples(scored.population), numbers, strict=True)
    ]


def wanted_columns(problem: Problem[G], constraints: Constraints) -> list[str]:
    violations = (VIOLATION + label for label in constraints.labels)
    return [*gene_columns(problem), *score_columns(problem), *violations]


def chromosome_in(problem: Problem[G], row: FlatRow) -> Population[G]:
    """With `reading_in`, undo `flat_rows`, for a row that may have been through a file."""
    genes = genes_in_row(problem, row)
    try:
        return admitted_genes(problem, genes)
    except BadValueError as error:  # each cell has been read, so only its value can be wrong
        raise OutsideError(str(error)) from None


def reading_in(problem: Problem[G], row: FlatRow, constraints: Constraints) -> Reading:
    scores = [read_cell(row, name, score_in) for name in score_columns(problem)]
    if all(map(math.isfinite, scores)):  # a failure need list no constraint
        for label in constraints.labels:
            _number(row, VIOLATION + label)
    return _reading(scores, row)


def score_in(cell: object) -> float:
    try:
        return number_in_cell(cell, whole=False)
    except BadValueError as error:
        if isinstance(cell, str) and is_ambiguous(cell):
            raise
        raise BadValueError(f"{error}, or leave it blank for a failure") from None


def _reading(scores: list[float], row: FlatRow) -> Reading:
    names = [name.removeprefix(VIOLATION) for name in row if name.startswith(VIOLATION)]
    blanks = [is_blank(row[VIOLATION + name]) for name in names]
    if not names or (all(blanks) and not all(map(math.isfinite, scores))):  # as a failure has
        return scores[0] if len(scores) == 1 else Several(tuple(scores))
    if any(blanks):
        warn(
            "a violation is blank, so its constraint counts as broken: write 0 for a kept one, "
            "and drop the column of one that this problem does not have"
        )
    constraints = {name: _number(row, VIOLATION + name) for name in names}
    numbered = list(map(str, range(len(names))))
    are_numbered = set(names) == set(numbered)
    return Outcome(
        *scores,
        violations=[constraints[name] for name in numbered] if are_numbered else constraints,
    )


def _number(row: FlatRow, name: str) -> float:
    return read_cell(row, name, partial(number_in_cell, whole=False))


def score_columns(problem: Problem[G]) -> Sequence[str]:
    numbered = [f"score.{number}" for number in range(len(problem.goals))]
    return goal_names_of(problem) or numbered or ["score"]


def check_columns(problem: Problem[G], info: Iterable[str] = (), *, of_calls: bool = False) -> None:
    """Refuse a name that two columns would share."""
    taken = set(_OF_A_CALL if of_calls else ())
    for name in *gene_columns(problem), *score_columns(problem), *info:
        if name in taken or name.startswith(VIOLATION):
            raise BadValueError(
                f"the name {brief(name)} would collide with another column of the table: "
                "rename that field, goal or key of info"
            )
        taken.add(name)
