"""Chromosomes that the user wants in generation 0."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

from genfold.core.errors import BadValueError, brief
from genfold.core.guards import admitted
from genfold.core.population import Chromosome, G, Population, stacked
from genfold.core.problem import Problem
from genfold.core.randomness import S
from genfold.core.rows import unwrapped

Guess: TypeAlias = Iterable[G] | Chromosome[G]

NO_GUESSES = ()


def read_guesses(problem: Problem[G], guesses: Iterable[Guess[G]]) -> Population[G] | None:
    """Give the guesses as the space stores them, or name the one that is outside."""
    if not isinstance(guesses, Iterable):
        raise BadValueError(f"guesses are a list of chromosomes, not {brief(guesses)}")
    rows = []
    for number, guess in enumerate(unwrapped(guesses), 1):
        try:
            if isinstance(guess, Mapping):  # its keys would pass for genes
                raise BadValueError(f"give its genes in a list, or a record, not {brief(guess)}")
            rows.append(problem.space.admit(Population.of([problem._genes_of(guess)])))
        except BadValueError as error:
            cause = str(error).removeprefix("chromosome 1, ")
            raise BadValueError(f"guess {number}: {cause}") from None
    return stacked(*rows) if rows else None


def first_population(
    problem: Problem[G],
    source: S,
    population: Population[G] | None,
    given: Population[G] | None,
    limits: Mapping[str, int | None],
    count: int,
) -> tuple[Population[G], S]:
    """Give the population if there is one, or else the guesses filled up to `count`.

    `limits` names the size, and whatever else the number of given chromosomes must not pass.
    """
    size = limits["size"]
    if population is not None:
        if given is not None:
            raise BadValueError("a whole population leaves no room for guesses: give only one")
        population = given = admitted("the first population", problem.space, population)
        if len(population) != size:
            raise BadValueError(
                f"the first population has {len(population)} chromosomes, but the size is {size}"
            )
    for name, limit in limits.items():
        if given and limit and len(given) > limit:
            raise BadValueError(
                f"{len(given)} chromosomes are given, but the {name} is {limit}: "
                f"give fewer, or a larger {name}"
            )
    if population is not None:
        return population, source
    drawn, source = problem.space.sample(count, source)
    return stacked(given, drawn[len(given) :]) if given else drawn, source  # so no draw shifts
