"""Call the objective, and note each result as it comes, so that an exception loses none."""

from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple

from genfold.problems.objectives import Bulk
from genfold.problems.problem import Problem, maximizes, no_objective
from genfold.problems.scoring import call, call_once
from genfold.records.outcomes import Reading, Readings, Result, as_scored
from genfold.records.population import G, Population, gene_tuples
from genfold.records.scored import Scored


class Arrival(NamedTuple, Generic[G]):
    """Chromosomes that went to the objective, and the results of the first so many."""

    population: Population[G]
    results: Readings


class InParts(Bulk[G]):
    """An objective that takes a whole population, and whose results come back a part at a time."""

    __slots__ = ()

    def call(self, population: Population[G]) -> Readings:
        return self.call_noting(population, [])

    def call_noting(self, population: Population[G], arrivals: list[Arrival[G]]) -> Readings:
        """Give the results, and add them to `arrivals` as they come."""
        raise NotImplementedError


def score_noting(
    problem: Problem[G],
    population: Population[G],
    arrivals: list[Arrival[G]],
    before_call: Sequence[Callable[[], object]],
) -> Scored[G]:
    """Do as `score` does, and add the results to `arrivals` as they come."""
    results = call_noting(problem.objective, population, arrivals, before_call)
    return as_scored(population, results, maximizes(problem), problem.goals)


def call_noting(
    objective: Callable[[tuple[G, ...]], Result],
    population: Population[G],
    arrivals: list[Arrival[G]],
    before_call: Sequence[Callable[[], object]] = (),
) -> Readings:
    """Give a result for each chromosome, and add them to `arrivals` as they come."""
    if not len(population.array):
        return []
    if isinstance(objective, Bulk) or objective is no_objective:
        for callback in before_call:
            callback()
        return _call_for_all(objective, population, arrivals)
    results: list[Reading] = []
    arrivals.append(Arrival(population, results))
    for genes in gene_tuples(population):
        for callback in before_call:
            callback()
        results.append(call_once(objective, genes))
    return results


def arrived(problem: Problem[G], arrivals: list[Arrival[G]]) -> list[Scored[G]]:
    """Give the chromosomes whose results are back, with those results."""
    return [
        as_scored(population[: len(results)], results, maximizes(problem), problem.goals)
        for population, results in arrivals
        if len(results)
    ]


def _call_for_all(
    objective: Callable[[tuple[G, ...]], Result],
    population: Population[G],
    arrivals: list[Arrival[G]],
) -> Readings:
    if isinstance(objective, InParts):
        return objective.call_noting(population, arrivals)
    results = call(objective, population)
    arrivals.append(Arrival(population, results))
    return results
