"""The algorithm itself: `start` makes a state, `step` makes the next, and a run is the fold.

Read it from top to bottom. `step` knows the four roles, and no particular operator.
"""

from collections.abc import Iterator
from typing import Generic, get_args

import attrs

from genfold.core.errors import BadValueError, brief, whole_number
from genfold.core.guards import admitted, check_serves, checked, checked_survivors
from genfold.core.population import G, Population, Scored, beats, leader
from genfold.core.problem import Problem, check_problem
from genfold.core.randomness import S, check_source
from genfold.core.roles import Crossover, Mutation, Selection, Survival
from genfold.core.scoring import Family, Scoring, score_family
from genfold.core.spaces import check_size
from genfold.core.state import Best, State
from genfold.core.stopping import Stop, needs_target


@attrs.frozen
class Algorithm(Generic[G]):
    """A problem, a population size and one operator for each role: settings, and no state.

    `scoring` says whom a generation scores: the "children", only the "new" ones among them, or
    "all", elders too. After `patience` generations in which no child beats all the elders, the
    run starts afresh from a random population.
    """

    problem: Problem[G]
    size: int
    select: Selection[G]
    cross: Crossover[G]
    mutate: Mutation[G]
    survive: Survival[G]
    scoring: Scoring = attrs.field(default="children", kw_only=True)
    patience: int | None = attrs.field(default=None, kw_only=True)

    def __attrs_post_init__(self) -> None:
        check_size(check_problem(self.problem).space, self.size)
        if self.scoring not in get_args(Scoring):
            raise BadValueError(f"scoring is one of {get_args(Scoring)}, not {brief(self.scoring)}")
        if self.patience is not None:
            whole_number("patience", self.patience, 1)


def start(
    algorithm: Algorithm[G], source: S, population: Population[G] | None = None
) -> State[G, S]:
    """Make generation 0, from the given population or from a random one."""
    problem, space = algorithm.problem, algorithm.problem.space
    check_source(source)
    check_operators(algorithm)
    if population is None:
        population, source = space.sample(algorithm.size, source)
    population = admitted("the first population", space, population, algorithm.size)
    nobody = Scored(population[:0], [], problem.maximize)
    _, scored, calls = score_family(problem, algorithm.scoring, nobody, population)
    row, score = leader(scored)
    best = Best(population[row], score, generation=0)
    return State(space, scored, source, best, generation=0, evaluations=calls, stagnant=0, idle=0)


def step(algorithm: Algorithm[G], state: State[G, S]) -> State[G, S]:
    """Advance one generation.

    >>> import genfold as gf
    >>> algorithm = gf.hermawanto(gf.equation("a + 2b + 3c + 4d = 30"))
    >>> first = start(algorithm, gf.Seeded(7))
    >>> step(algorithm, first).generation, first.generation
    (1, 0)
    """
    if algorithm.patience is not None and state.stagnant >= algorithm.patience:
        return _start_afresh(algorithm, state)
    parents, source = checked("select", algorithm.select(state.scored, state.source))
    children, source = checked("cross", algorithm.cross(parents, source))
    del parents  # a large population has no memory to spare
    children, source = checked("mutate", algorithm.mutate(children, source))
    family = _evaluate(algorithm, state, children)
    survivors = checked_survivors(
        algorithm.survive(family.elders, family.children), family, state.space
    )
    return _advance(state, family, survivors, source)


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
    if not isinstance(until, Stop):
        raise BadValueError(f"until must be a stop such as Generations(50), not {brief(until)}")
    if algorithm.problem.target is None and needs_target(until):
        raise BadValueError(f"until={until} would never stop, for the problem has no target")
    while not until.reached(algorithm.problem, state):
        state = step(algorithm, state)
    return state


def _evaluate(algorithm: Algorithm[G], state: State[G, S], children: Population[G]) -> Family[G]:
    children = admitted("the children of cross and mutate", algorithm.problem.space, children)
    return score_family(algorithm.problem, algorithm.scoring, state.scored, children)


def _advance(state: State[G, S], family: Family[G], survivors: Scored[G], source: S) -> State[G, S]:
    """Do a generation's bookkeeping: remember the best, and move the counters on."""
    best, generation, maximize = state.best, state.generation + 1, survivors.maximize
    elder_row, elder_score = leader(family.elders)
    child_row, child_score = leader(family.children)
    if beats(elder_score, best.score, maximize):  # a noisy objective, asked again
        best = Best(family.elders.population[elder_row], elder_score, generation)
    if beats(child_score, best.score, maximize):
        best = Best(family.children.population[child_row], child_score, generation)
    evaluations = state.evaluations + family.calls
    stagnant = 0 if beats(child_score, elder_score, maximize) else state.stagnant + 1
    idle = 0 if family.calls else state.idle + 1
    return State(state.space, survivors, source, best, generation, evaluations, stagnant, idle)


def _start_afresh(algorithm: Algorithm[G], state: State[G, S]) -> State[G, S]:
    """Replace a population that is stuck by a random one. `State.best` keeps what it found."""
    newcomers, source = state.space.sample(len(state.population), state.source)
    family = _evaluate(algorithm, state, newcomers)
    return attrs.evolve(_advance(state, family, family.children, source), stagnant=0)


def check_operators(algorithm: Algorithm[G]) -> None:
    for role in ("select", "cross", "mutate", "survive"):
        check_serves(role, getattr(algorithm, role), algorithm.problem.space)
