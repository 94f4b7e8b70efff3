"""Read another run's results by the names of their genes and goals, whatever the order of those."""

import numpy as np

from genfold.checks.errors import BadValueError
from genfold.problems.guesses import chromosome_of
from genfold.problems.naming import by_name
from genfold.problems.problem import Problem, legend_for, named_goals, other_direction
from genfold.records.details import Details, NamedGoals, goal_names
from genfold.records.population import G, gene_tuples, stacked
from genfold.records.scored import (
    Scored,
    adopt_scores,
    constraints_of,
    goals_of,
    legend_of,
    with_scores,
)


def in_terms_of(problem: Problem[G], scored: Scored[G]) -> Scored[G]:
    """Give the results as this problem lays them out. All must lie in its space."""
    population = scored.population
    if population and legend_of(scored) not in (None, legend_for(problem)):
        given = chromosomes_for(problem, scored)
        population = stacked(*(chromosome_of(problem, each) for each in given))
    return with_scores(population, scores_for(problem, scored))


def chromosomes_for(problem: Problem[G], scored: Scored[G]) -> list[object]:
    """Give each chromosome by name, if both problems have names and may lay them out otherwise."""
    theirs, ours, rows = legend_of(scored), legend_for(problem), gene_tuples(scored.population)
    return list(map(theirs, rows) if theirs and ours and theirs != ours else rows)


def scores_for(problem: Problem[G], scored: Scored[G]) -> Scored[G]:
    """Put the goals in the problem's order, and refuse scores that go another way."""
    theirs, ours = goal_names(goals_of(scored)), goal_names(named_goals(problem))
    if theirs and problem.goals and ours and theirs != ours:
        places = list(by_name({name: theirs.index(name) for name in theirs}, ours).values())
        scored = _with_goals(scored, places, ours)
    if direction := other_direction(scored, problem):
        raise BadValueError(f"these scores are from a problem with {direction}")
    return scored


def _with_goals(scored: Scored[G], places: list[int], names: tuple[str, ...]) -> Scored[G]:
    goals = NamedGoals.of((goals_of(scored)[place] for place in places), names)
    table = np.hstack((scored.objectives[:, places], scored.violations))
    details = Details(goals, table[:, 1:], constraints_of(scored).names)
    return adopt_scores(scored.population, table[:, 0].copy(), goals[0] == "max", details)
