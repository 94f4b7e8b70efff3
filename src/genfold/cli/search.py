"""A search as the command sees it: what was asked, and how far it has come. Both are values."""

from collections.abc import Iterator

import attrs

from genfold.algorithms import (
    PAPER_SIZE,
    hermawanto,
    recommended,
)
from genfold.core.algorithm import Algorithm
from genfold.core.errors import BadValueError, brief
from genfold.core.fold import evolve
from genfold.core.population import Chromosome, Population, gene_tuples
from genfold.core.randomness import RandomSource, Seeded
from genfold.core.settings import share
from genfold.core.spaces import Integers
from genfold.core.state import State
from genfold.core.stopping import UsedUp
from genfold.effects.fields import Fields
from genfold.effects.files import FilePath, quoted
from genfold.effects.runfile import decode_space, encode
from genfold.effects.saving import read_document, reporting_damage, state_of, write_document
from genfold.equations.equation import Equation, equation

ALGORITHMS = ("recommended", "hermawanto")


@attrs.frozen
class Request:
    texts: tuple[str, ...]
    problem: Equation
    recipe: str
    rates: tuple[float, float] | None  # of crossover and of mutation, for the recipe that has them
    generations: int
    wanted: int

    def algorithm(self, size: int | None) -> Algorithm[int]:
        if self.rates is None:
            return recommended(self.problem, size)
        return hermawanto(self.problem, PAPER_SIZE if size is None else size, *self.rates)


@attrs.frozen
class Search:
    request: Request
    seed: int
    state: State[int, RandomSource]
    solutions: tuple[tuple[int, ...], ...] = ()

    @property
    def is_over(self) -> bool:
        return (
            len(self.solutions) >= self.request.wanted
            or self.state.generation >= self.request.generations
            or UsedUp().reached(self.request.problem, self.state)
        )


def continued(search: Search) -> Iterator[Search]:
    """Yield the search at each generation, from this one to its end."""
    request, found = search.request, dict.fromkeys(search.solutions)
    for state in evolve(request.algorithm(len(search.state.population)), search.state):
        if state.best.score == 0:
            solvers = state.population.take((state.scores == 0).nonzero()[0])
            found |= dict.fromkeys([state.best.chromosome.genes, *gene_tuples(solvers)])
        solutions = search.solutions if len(found) == len(search.solutions) else tuple(found)
        search = Search(request, search.seed, state, solutions)
        yield search
        if search.is_over:
            return


def save_search(search: Search, path: FilePath) -> None:
    request = search.request
    command = {
        "equations": request.texts,
        "algorithm": request.recipe,
        "rates": request.rates,
        "generations": request.generations,
        "wanted": request.wanted,
        "solutions": search.solutions,
    }
    write_document(encode(search.state) | {"command": command}, path)


def load_search(path: FilePath) -> Search:
    fields = read_document(path)
    if "command" not in fields.entries:
        raise BadValueError(
            f"{quoted(path)} was saved from Python, and holds no equation: "
            "open it with genfold.load"
        )
    with reporting_damage(path):
        request = _saved_request(fields)
        solutions = _saved_solutions(fields.part("command"), request.problem)
    state = state_of(fields, path, request.problem)
    with reporting_damage(path):
        if not isinstance(state.source, Seeded):
            raise BadValueError("its source has no seed")
    return Search(request, state.source.seed, state, solutions)


def _saved_request(fields: Fields) -> Request:
    command, space = fields.part("command"), decode_space(fields.part("space"))
    texts, recipe = tuple(command.list_of("equations", str)), command.get("algorithm", str)
    names = equation(texts, 0, 0).names
    if not isinstance(space, Integers) or space.length != len(names):
        raise BadValueError(f"{space} is not the space of the variables {brief(names)}")
    ranges = dict(zip(names, zip(space.low, space.high, strict=True), strict=True))
    rates = None
    if recipe not in ALGORITHMS:
        raise BadValueError(f"there is no algorithm called {brief(recipe)}")
    if recipe == "hermawanto":
        listed = [share("a rate", rate) for rate in command.numbers("rates")]
        if len(listed) != 2:
            raise BadValueError(f"hermawanto has two rates, not {brief(listed)}")
        rates = listed[0], listed[1]
    limits = command.count("generations"), command.count("wanted", least=1)
    return Request(texts, equation(texts, ranges=ranges), recipe, rates, *limits)


def _saved_solutions(command: Fields, problem: Equation) -> tuple[tuple[int, ...], ...]:
    rows = command.list_of("solutions", list)
    solutions = tuple(gene_tuples(problem.space.admit(Population.of(rows)))) if rows else ()
    for genes in solutions:
        if problem.objective(genes) != 0:
            raise BadValueError(
                f"{problem.values(Chromosome(genes))} is listed as a solution, and is none"
            )
    return tuple(dict.fromkeys(solutions))
