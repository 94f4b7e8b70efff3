"""The algorithm itself: `start` makes a state, `step` makes the next, and a run is the fold.

Read it from top to bottom. `step` knows the four roles, and no particular operator.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import Generic, get_args

import attrs

from genfold.core.errors import BadValueError, brief, whole_number
from genfold.core.guards import admitted, guarded
from genfold.core.population import G, Population, Scored, beats, leader
from genfold.core.problem import Problem, check_problem
from genfold.core.randomness import S, check_source
from genfold.core.roles import Crossover, Mutation, Selection, Survival, operator_key, operator_name
from genfold.core.scoring import Family, Scoring, score_family
from genfold.core.spaces import check_size
from genfold.core.state import Best, State
from genfold.core.stopping import Stop, UsedUp, needs_target


@attrs.frozen
class Algorithm(Generic[G]):
    """A problem, a population size and one operator for each role: settings, and no state.

    `scoring` says whom a generation scores: the "children", only the "new" ones among them, or
    "all", elders too. After `patience` generations in which no child beats all the elders, the
    run starts afresh from a random population.
    """

    problem: Problem[G]
    size: int
    select: Selection[G] = attrs.field(eq=operator_key, repr=operator_name)
    cross: Crossover[G] = attrs.field(eq=operator_key, repr=operator_name)
    mutate: Mutation[G] = attrs.field(eq=operator_key, repr=operator_name)
    survive: Survival[G] = attrs.field(eq=operator_key, repr=operator_name)
    scoring: Scoring = attrs.field(default="children", kw_only=True)
    patience: int | None = attrs.field(default=None, kw_only=True)

    def __attrs_post_init__(self) -> None:
        check_size(check_problem(self.problem).space, self.size)
        if self.scoring not in get_args(Scoring):
            raise BadValueError(f"scoring is one of {get_args(Scoring)}, not {brief(self.scoring)}")
        if self.patience is not None:
            whole_number("patience", self.patience, 1)

    @cached_property
    def _guarded(self) -> tuple[Selection[G], Crossover[G], Mutation[G], Survival[G]]:
        """The four operators above. Any that is not our own has a check on what it returns."""
        space = self.problem.space
        return (
            guarded("select", self.select, space),
            guarded("cross", self.cross, space),
            guarded("mutate", self.mutate, space),
            guarded("survive", self.survive, space),
        )


def start(
    algorithm: Algorithm[G], source: S, population: Population[G] | None = None
) -> State[G, S]:
    """Make generation 0, from the given population or from a random one."""
    problem = check_algorithm(algorithm).problem
    check_source(source)
    if population is None:
        population, source = problem.space.sample(algorithm.size, source)
    else:
        population = admitted("the first population", problem.space, population)
    _check_size("the first population has", len(population), algorithm.size)
    nobody = Scored(population[:0], [], problem.maximize)  # the first generation has no elders
    _, scored, calls = score_family(problem, algorithm.scoring, nobody, population)
    row, score = leader(scored)
    best = Best(population[row], score, generation=0)
    return State(
        problem.space, scored, source, best, generation=0, evaluations=calls, stagnant=0, idle=0
    )


def step(algorithm: Algorithm[G], state: State[G, S]) -> State[G, S]:
    """Advance one generation.

    >>> import genfold as gf
    >>> algorithm = gf.hermawanto(gf.equation("a + 2b + 3c + 4d = 30"))
    >>> first = start(algorithm, gf.Seeded(7))
    >>> step(algorithm, first).generation, first.generation
    (1, 0)
    """
    _check_same_problem(algorithm.problem, state)
    if algorithm.patience is not None and state.stagnant >= algorithm.patience:
        return _start_afresh(algorithm, state)  # the paper's algorithm never does
    select, cross, mutate, survive = algorithm._guarded

    parents, source = select(state.scored, state.source)
    children, source = cross(parents, source)
    del parents  # a large population has no memory to spare
    children, source = mutate(children, source)
    family = score_family(algorithm.problem, algorithm.scoring, state.scored, children)
    survivors = survive(family.elders, family.children)
    return _advance(algorithm, state, family, survivors, source)


def evolve(algorithm: Algorithm[G], state: State[G, S]) -> Iterator[State[G, S]]:
    """Yield `state` and then every later one, lazily and without end."""
    while True:
        yield state
        state = step(algorithm, state)


def run(algorithm: Algorithm[G], state: State[G, S], until: Stop) -> State[G, S]:
    """Step until the condition holds, which may be at once.

    >>> import genfold as gf
    >>> algorithm = gf.hermawanto(gf.equation("a + 2b + 3c + 4d = 30"))
    >>> run(algorithm, start(algorithm, gf.Seeded(7)), until=gf.Generations(50)).evaluations
    306
    """
    check_algorithm(algorithm)
    if not isinstance(state, State):
        raise BadValueError(f"state must be a State, as from start(...), not {brief(state)}")
    if not isinstance(until, Stop):
        raise BadValueError(f"until must be a stop such as Generations(50), not {brief(until)}")
    if needs_target(until):
        if algorithm.problem.target is None:
            raise BadValueError(f"until={until} would never stop, for the problem has no target")
        until |= UsedUp()
    while not until.reached(algorithm.problem, state):
        state = step(algorithm, state)
    return state


def _advance(
    algorithm: Algorithm[G], state: State[G, S], family: Family[G], survivors: Scored[G], source: S
) -> State[G, S]:
    """Do a generation's bookkeeping: remember the best, and move the counters on."""
    _check_size("survive returned", len(survivors.scores), len(state.scored.scores))
    generation, evaluations = state.generation + 1, state.evaluations + family.calls
    best = _better(state.best, family.children, generation)
    if family.elders is not state.scored:  # they were scored again
        best = _better(best, family.elders, generation)
    is_stagnant = algorithm.patience is not None and not beats(
        leader(family.children)[1], leader(family.elders)[1], survivors.maximize
    )
    stagnant = state.stagnant + 1 if is_stagnant else 0
    idle = 0 if family.calls else state.idle + 1
    space = algorithm.problem.space
    return State(space, survivors, source, best, generation, evaluations, stagnant, idle)


def _better(best: Best[G], scored: Scored[G], generation: int) -> Best[G]:
    row, score = leader(scored)
    if beats(score, best.score, scored.maximize):
        return Best(scored.population[row], score, generation)
    return best


def _start_afresh(algorithm: Algorithm[G], state: State[G, S]) -> State[G, S]:
    """Replace a population that is stuck by a random one. `State.best` keeps what it found."""
    newcomers, source = state.space.sample(len(state.population), state.source)
    scoring: Scoring = "new" if algorithm.scoring == "new" else "children"  # the elders are leaving
    family = score_family(algorithm.problem, scoring, state.scored, newcomers)
    return attrs.evolve(_advance(algorithm, state, family, family.children, source), stagnant=0)


def check_algorithm(algorithm: Algorithm[G]) -> Algorithm[G]:
    """Pass on an algorithm whose operators can serve its space."""
    if not isinstance(algorithm, Algorithm):
        raise BadValueError(
            f"wanted an Algorithm such as recommended(problem), not {brief(algorithm)}"
        )
    _ = algorithm._guarded  # refuses an operator that does not fit
    return algorithm


def _check_same_problem(problem: Problem[G], state: State[G, S]) -> None:
    if state.space is not problem.space and state.space != problem.space:
        raise BadValueError(f"the state is from {state.space}, not from {problem.space}")
    if state.scored.maximize != problem.maximize:
        raise BadValueError(f"the state is from a problem with maximize={state.scored.maximize}")


def _check_size(what: str, size: int, wanted: int) -> None:
    if size != wanted:
        raise BadValueError(f"{what} {size} chromosomes, but the size is {wanted}")
