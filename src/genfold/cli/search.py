"""A search as the command sees it: what was asked, and how far it has come. Both are values."""

from typing import Generic

import attrs

from genfold.checks.errors import BadValueError, brief
from genfold.checks.settings import share
from genfold.cli.tasks import GeneValue, task_for
from genfold.cli.tasks.task import Found, Task
from genfold.core.algorithm import Algorithm
from genfold.core.state import State
from genfold.effects.files import FilePath, quoted
from genfold.effects.saved.fields import Fields
from genfold.effects.saved.saving import (
    check_objective,
    read_document,
    reporting_damage,
    state_of,
    write_document,
)
from genfold.effects.saved.spaces import decode_space
from genfold.effects.saved.writing import encode
from genfold.equations.equation import Equation, equation_in
from genfold.equations.formula import Formula, ranges_in, read_formula
from genfold.equations.parser import PI
from genfold.recipes.hermawanto import PAPER_SIZE, hermawanto
from genfold.recipes.recommended import recommended
from genfold.records.population import G
from genfold.sources.seeded import Seeded
from genfold.sources.source import RandomSource
from genfold.spaces import Integers, Mixed, Reals

ALGORITHMS = ("recommended", "hermawanto")


@attrs.frozen
class Request(Generic[G]):
    texts: tuple[str, ...]
    task: Task[G]
    rates: tuple[float, float] | None  # of crossover and of mutation: only hermawanto has them
    generations: int
    wanted: int

    @property
    def recipe(self) -> str:
        return ALGORITHMS[self.rates is not None]

    def algorithm(self, size: int | None) -> Algorithm[G]:
        if self.rates is None:
            return recommended(self.task.problem, size)
        return hermawanto(self.task.problem, PAPER_SIZE if size is None else size, *self.rates)


@attrs.frozen
class Search(Generic[G]):
    request: Request[G]
    seed: int
    state: State[G, RandomSource]
    solutions: tuple[tuple[G, ...], ...] = ()
    signal: int | None = None  # that cut it short

    @property
    def found(self) -> Found[G]:
        return Found(self.state, self.solutions, self.request.wanted, self.signal is not None)


def save_search(search: Search[G], path: FilePath) -> None:
    request = search.request
    command: dict[str, object] = {
        "equations": request.texts,
        "algorithm": request.recipe,
        "rates": request.rates,
        "generations": request.generations,
        "wanted": request.wanted,
        "solutions": search.solutions,
    }
    least_version = 1
    if isinstance(problem := request.task.problem, Formula):
        command["pi_is_a_variable"] = any(name in PI for name in problem.names)
        least_version = 3  # the first that has formulas
    write_document(encode(search.state, least_version) | {"command": command}, path)


def load_search(path: FilePath) -> Search[GeneValue]:
    fields = read_document(path)
    if "command" not in fields:
        raise BadValueError(
            f"{quoted(path)} was saved from Python, and holds no equation: "
            "open it with genfold.load"
        )
    with reporting_damage(path):
        request = _saved_request(fields)
        rows = fields.part("command").list_of("solutions", list)
        solutions = tuple(request.task.checked(list(map(tuple, rows))))
        size = len(fields.get("scores", list))
        algorithm = request.algorithm(size)
    state = state_of(fields, path, algorithm)
    check_objective(state, path, algorithm.problem, most_calls=size + 1)  # all, for it is cheap
    with reporting_damage(path):
        if not isinstance(state.source, Seeded):
            raise BadValueError("its source has no seed")
    return Search(request, state.source.seed, state, solutions)


def _saved_request(fields: Fields) -> Request[GeneValue]:
    command = fields.part("command")
    texts, recipe = tuple(command.list_of("equations", str)), command.get("algorithm", str)
    rates = None
    if recipe not in ALGORITHMS:
        raise BadValueError(f"there is no algorithm called {brief(recipe)}")
    if recipe == "hermawanto":
        listed = [share("a rate", rate) for rate in command.numbers("rates")]
        if len(listed) != 2:
            raise BadValueError(f"hermawanto has two rates, not {brief(listed)}")
        rates = listed[0], listed[1]
    limits = command.count("generations"), command.count("wanted", least=1)
    return Request(texts, task_for(_saved_problem(fields, texts)), rates, *limits)


def _saved_problem(fields: Fields, texts: tuple[str, ...]) -> Equation | Formula:
    command, space = fields.part("command"), decode_space(fields.part("space"))
    if isinstance(space, Integers):
        return equation_in(texts, space)
    if not (isinstance(space, Reals | Mixed) and "pi_is_a_variable" in command):
        raise BadValueError(f"{space} is not the space of an equation")
    has_pi, maximize = not command.get("pi_is_a_variable", bool), fields.get("maximize", bool)
    ranges = ranges_in(space, texts, has_pi=has_pi)
    return read_formula(texts, (0, 0), ranges, maximize=maximize, has_pi=has_pi)
