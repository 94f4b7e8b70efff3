"""Call the objective. Of a generation's three moves, only this one touches the user's world."""

from collections.abc import Callable

from genfold.checks.errors import brief
from genfold.problems.objectives import Bulk, note_subject
from genfold.problems.problem import Problem, no_objective, scored_for
from genfold.records.population import G, Population, gene_tuples
from genfold.records.readings import Reading, Readings, Result, read_result
from genfold.records.scored import Scored

_MOST_GENES_NOTED = 100
_EXACT_BITS = 53


def score(problem: Problem[G], population: Population[G]) -> Scored[G]:
    """Ask the objective about every chromosome."""
    results = call(problem.objective, population)
    return scored_for(problem, population, results)


def call(objective: Callable[[tuple[G, ...]], Result], population: Population[G]) -> Readings:
    """Call the objective in the way that it wants: once for all, or once for each."""
    if isinstance(objective, Bulk):
        return objective.call(population) if len(population.array) else []
    if objective is no_objective:  # which raises, even with nothing to score
        no_objective(population)
    return [call_once(objective, genes) for genes in gene_tuples(population)]


def call_once(objective: Callable[[tuple[G, ...]], Result], genes: tuple[G, ...]) -> Reading:
    """Call the objective for one chromosome, and take a copy of what comes back."""
    try:
        result = objective(genes)
    except Exception as error:
        is_short = len(genes) <= _MOST_GENES_NOTED
        note_subject(error, f"the chromosome {genes if is_short else brief(genes)}")
        raise
    if type(result) is float:  # the commonest need no more checks
        return result
    if type(result) is int and result.bit_length() <= _EXACT_BITS:
        return result + 0.0
    return read_result(result, genes)
