"""The paper's step 2: the chromosomes of generation 0."""

import attrs

from genfold.checks.errors import BadValueError
from genfold.core.brood import Brood
from genfold.core.plan import Plan
from genfold.problems.guesses import allowed, check_room, read_guesses
from genfold.problems.problem import Guesses
from genfold.problems.where_and_repair import repaired
from genfold.records.population import G, Population, stacked
from genfold.sources.source import S, check_source
from genfold.spaces.base import admitted


def first_brood(
    plan: Plan[G], source: S, guesses: Guesses[G], population: Population[G] | None = None
) -> Brood[G, S]:
    """Give the population if there is one, or else the guesses and random chromosomes."""
    check_source(source)
    given = read_guesses(plan.problem, guesses, _limits(plan))
    if population is not None:
        children = _checked_population(plan, population, given)
    else:
        children, source = _guessed_and_drawn(plan, given, source)
    return attrs.evolve(Brood.fresh(plan.problem, None, children, source, plan.size), guesses=given)


def _guessed_and_drawn(
    plan: Plan[G], guesses: Population[G] | None, source: S
) -> tuple[Population[G], S]:
    """The guesses take the place of the first random chromosomes, so that no draw shifts."""
    drawn, source = plan.problem.space.sample(plan.first_size, source)
    return stacked(guesses, drawn[len(guesses) :]) if guesses else drawn, source


def _checked_population(
    plan: Plan[G], population: Population[G], guesses: Population[G] | None
) -> Population[G]:
    if guesses is not None:
        raise BadValueError("a whole population leaves no room for guesses: give only one")
    population = admitted("the first population", plan.problem.space, population)
    allowed(plan.problem, repaired(plan.problem, population))  # as a stage will repair it
    if len(population) != plan.size:
        raise BadValueError(
            f"the first population has {len(population)} chromosomes, but the size is {plan.size}"
        )
    check_room(len(population), _limits(plan))
    return population


def _limits(plan: Plan[G]) -> dict[str, float]:
    return {"size": plan.size, "batch": plan.budget.batch, "budget": plan.budget.calls}
