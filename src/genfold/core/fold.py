"""The algorithm. A generation is ask, score, tell, and a run is generations repeated.

The numbers are the steps in the paper's section "The Algorithm". Step 1, the settings, is the
`Algorithm` record and the stop. A state has its scores already, so a generation goes 5, 6, 7 and
then 4. The paper's own selection, crossover and mutation are in operators/paper.py.
"""

from collections.abc import Iterator
from functools import partial

from genfold.core.algorithm import Algorithm, plan_of
from genfold.core.brood import Brood
from genfold.core.entry import plan_for, starting_point
from genfold.core.initialisation import first_brood
from genfold.core.iteration import iterate
from genfold.core.next_state import next_state
from genfold.core.plan import Plan
from genfold.core.restart import is_stuck, restart
from genfold.core.results import checked_results, with_results
from genfold.core.state import State, check_state
from genfold.problems.problem import Guesses
from genfold.problems.scoring import score
from genfold.records.population import G, Population
from genfold.records.readings import Results
from genfold.records.scored import Scored
from genfold.sources.source import S


def start(
    algorithm: Algorithm[G],
    source: S,
    population: Population[G] | None = None,
    *,
    guesses: Guesses[G] = (),
) -> State[G, S]:
    """Make generation 0. Whatever chromosomes are not given are drawn at random."""
    plan = plan_of(algorithm)
    brood = through_stages(plan, first_brood(plan, source, guesses, population))
    results = score(algorithm.problem, brood.candidates)  # 4. evaluation
    return tell(algorithm, brood, results)


def step(algorithm: Algorithm[G], state: State[G, S]) -> State[G, S]:
    """Advance one generation."""
    brood = ask(algorithm, state)
    results = score(algorithm.problem, brood.candidates)  # 4. evaluation
    return tell(algorithm, brood, results)


def ask(
    algorithm: Algorithm[G], state: State[G, S] | S, *, guesses: Guesses[G] = ()
) -> Brood[G, S]:
    """Give the chromosomes that need scores next. Given a bare source, give generation 0."""
    plan, state, guesses = starting_point(algorithm, state, guesses)
    if not isinstance(state, State):
        return through_stages(plan, first_brood(plan, state, guesses))  # 2. initialisation
    if is_stuck(state.stagnant, plan.patience):  # the paper's algorithm never restarts
        return through_stages(plan, restart(plan.problem, state))
    children, memory, source = plan.propose(state, partial(breed, plan))  # the paper just breeds
    return through_stages(plan, Brood.of(plan.problem, state, children, source, memory))


def breed(plan: Plan[G], elders: Scored[G], source: S) -> tuple[Population[G], S]:
    """Make children. Each operator takes the random source, and hands back the next one."""
    population, source = plan.select(elders, source)  # 5. selection
    population, source = plan.cross(population, source)  # 6. crossover
    population, source = plan.mutate(population, source)  # 7. mutation
    return population, source


def through_stages(plan: Plan[G], brood: Brood[G, S]) -> Brood[G, S]:
    """Decide who gets a call of the objective. The paper has no stage, so every child does."""
    for stage in plan.stages:
        brood = stage(brood, partial(breed, plan))
    return brood


def tell(algorithm: Algorithm[G], brood: Brood[G, S], results: Results[G]) -> State[G, S]:
    """Make the next state from a brood and one result for each of its candidates."""
    plan = plan_for(algorithm, brood)
    scored_brood = with_results(brood, checked_results(plan.problem, brood, results))
    elders, children = scored_brood.elders, scored_brood.children
    # In the paper the children simply replace their elders. A fresh population has none.
    survivors = children if elders is None else plan.survive(elders, children)
    memory = None if brood.memory is None else brood.memory.learn(children)
    return next_state(plan, scored_brood, survivors, memory)  # 8. `state.best` is the answer


def evolve(algorithm: Algorithm[G], state: State[G, S]) -> Iterator[State[G, S]]:
    """Give `state` and then every later one, lazily and without end."""
    check_state(plan_of(algorithm).problem, state)
    return iterate(partial(step, algorithm), state)  # 3. repeat steps 4 to 7
