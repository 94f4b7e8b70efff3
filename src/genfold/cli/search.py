"""A search as the command sees it: what was asked, and how far it has come. Both are values."""

import attrs

from genfold.checks.errors import BadValueError, brief
from genfold.checks.settings import share
from genfold.core.algorithm import Algorithm
from genfold.core.state import State
from genfold.effects.files import FilePath, quoted
from genfold.effects.saved.fields import Fields
from genfold.effects.saved.parts import decode_space
from genfold.effects.saved.saving import (
    check_objective,
    read_document,
    reporting_damage,
    state_of,
    write_document,
)
from genfold.effects.saved.writing import encode
from genfold.equations.equation import Equation, equation_in
from genfold.problems.scoring import score
from genfold.recipes.hermawanto import PAPER_SIZE, hermawanto
from genfold.recipes.recommended import recommended
from genfold.records.population import Population, gene_tuples
from genfold.sources.seeded import Seeded
from genfold.sources.source import RandomSource
from genfold.spaces import Integers

ALGORITHMS = ("recommended", "hermawanto")


@attrs.frozen
class Request:
    texts: tuple[str, ...]
    problem: Equation
    rates: tuple[float, float] | None  # of crossover and of mutation: only hermawanto has them
    generations: int
    wanted: int

    @property
    def recipe(self) -> str:
        return ALGORITHMS[self.rates is not None]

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
    signal: int | None = None  # that cut it short


def check_solutions(problem: Equation, claimed: Population[int]) -> None:
    """Work out each again, for a saved file may have been edited."""
    if len(false := score(problem, claimed).scores.nonzero()[0]):
        raise BadValueError(
            f"{problem.values(claimed[false[0]])} is saved as a solution, and is none: "
            "the file was edited"
        )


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
    if "command" not in fields:
        raise BadValueError(
            f"{quoted(path)} was saved from Python, and holds no equation: "
            "open it with genfold.load"
        )
    with reporting_damage(path):
        request = _saved_request(fields)
        solutions = _saved_solutions(fields.part("command"), request.problem)
        size = len(fields.get("scores", list))
        algorithm = request.algorithm(size)
    state = state_of(fields, path, algorithm)
    check_objective(state, path, request.problem, most_calls=size + 1)  # every one, for it is cheap
    with reporting_damage(path):
        if not isinstance(state.source, Seeded):
            raise BadValueError("its source has no seed")
    return Search(request, state.source.seed, state, solutions)


def _saved_request(fields: Fields) -> Request:
    command, space = fields.part("command"), decode_space(fields.part("space"))
    texts, recipe = tuple(command.list_of("equations", str)), command.get("algorithm", str)
    if not isinstance(space, Integers):
        raise BadValueError(f"{space} is not the space of an equation")
    rates = None
    if recipe not in ALGORITHMS:
        raise BadValueError(f"there is no algorithm called {brief(recipe)}")
    if recipe == "hermawanto":
        listed = [share("a rate", rate) for rate in command.numbers("rates")]
        if len(listed) != 2:
            raise BadValueError(f"hermawanto has two rates, not {brief(listed)}")
        rates = listed[0], listed[1]
    limits = command.count("generations"), command.count("wanted", least=1)
    return Request(texts, equation_in(texts, space), rates, *limits)


def _saved_solutions(command: Fields, problem: Equation) -> tuple[tuple[int, ...], ...]:
    if not (rows := command.list_of("solutions", list)):
        return ()
    solutions = problem.space.admit(Population.of(rows))
    check_solutions(problem, solutions)
    return tuple(dict.fromkeys(gene_tuples(solutions)))
