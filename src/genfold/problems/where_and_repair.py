"""Call a problem's `where` and its `repair`, and check what they return."""

from collections.abc import Iterable

import numpy as np

from genfold.arrays.duplicates import first_copies
from genfold.arrays.types import Mask
from genfold.checks.errors import BadValueError, brief, notes_of
from genfold.problems.problem import Problem, Repair, Verdict, Where
from genfold.records.population import G, Population, adopt, gene_tuples


def passes(where: Where[G] | None, population: Population[G]) -> Mask:
    """Tell for each chromosome whether it passes `where`."""
    if where is None:
        return np.ones(len(population), np.bool_)
    verdicts = [where(genes) for genes in gene_tuples(population)]
    for verdict in verdicts:
        if not isinstance(verdict, Verdict):
            raise BadValueError(
                f"where must return True or False, not {brief(verdict)}. For a number that must "
                "be 0 or less, use violations in an Outcome"
            )
    return np.array(verdicts, np.bool_)


def repaired(problem: Problem[G], population: Population[G]) -> Population[G]:
    """Put each chromosome through the problem's repair, if it has one."""
    if problem.repair is None or not len(population):
        return population
    genes = population.array  # in a small space, most of many random ones are copies
    different, places = np.unique(first_copies(genes[:0], genes), return_inverse=True)
    rows = [_repair_of(problem.repair, it) for it in gene_tuples(population.take(different))]
    try:
        return problem.space.admit(Population.of(rows)).take(places)
    except BadValueError as error:
        raise BadValueError(f"what repair returned: {error}") from None


def _repair_of(repair: Repair[G], genes: tuple[G, ...]) -> Iterable[G]:
    try:
        result: Iterable[G] | None = repair(genes)
    except Exception as error:
        notes_of(error).append(f"genfold was repairing the chromosome {brief(genes)}")
        raise
    if result is None:
        raise BadValueError("repair returned None: it must return the genes, changed or not")
    return result


def fit_to_ask_again(problem: Problem[G], elders: Population[G]) -> Population[G]:
    """Repair the elders that the user brought. A second repair may move the others by rounding."""
    if problem.repair is None:
        return elders
    old, new = elders.array, repaired(problem, elders).array
    is_close = np.isclose(old, new, rtol=1e-9, atol=0) if old.dtype.kind == "f" else old == new
    return adopt(np.where(is_close.all(axis=1, keepdims=True), old, new))
