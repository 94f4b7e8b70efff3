"""The algorithm. A generation is ask, score, tell, and a run is generations repeated.

The numbers are the steps in the paper's section "The Algorithm". Step 1, the settings, is the
`Algorithm` record and the stop. A state has its scores already, so a generation goes 5, 6, 7 and
then 4. The paper's own selection, crossover and mutation are in operators/paper.py.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeVar

from genfold.checks.errors import StrayStopError
from genfold.core.algorithm import Algorithm, plan_of
from genfold.core.brood import Brood, is_for
from genfold.core.initialisation import first_brood
from genfold.core.next_state import next_state
from genfold.core.plan import Plan
from genfold.core.restart import restart
from genfold.core.results import checked_results, with_results
from genfold.core.resuming.earlier import plan_to_resume
from genfold.core.resuming.waiting import rewound
from genfold.core.state import State, check_state, is_ordinary
from genfold.problems.problem import Guesses
from genfold.problems.scoring import score
from genfold.records.population import G, Population
from genfold.records.readings import Results
from genfold.records.scored import Scored
from genfold.sources.source import S

_T = TypeVar("_T")


def step(algorithm: Algorithm[G], state: State[G, S]) -> State[G, S]:
    """Advance one generation."""
    brood = ask(algorithm, state)
    results = score(algorithm.problem, brood.candidates)  # 4. evaluation
    return tell(algorithm, brood, results)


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


def ask(
    algorithm: Algorithm[G], state: State[G, S] | S, *, guesses: Guesses[G] = ()
) -> Brood[G, S]:
    """Give the chromosomes that need scores next. Given a bare source, give generation 0."""
    plan = plan_of(algorithm)
    if not isinstance(state, State):
        return through_stages(plan, first_brood(plan, state, guesses))  # 2. initialisation
    if is_ordinary(plan.problem, state, guesses):
        return next_brood(plan, state)
    return ask_to_resume(algorithm, state, guesses)


def next_brood(plan: Plan[G], state: State[G, S]) -> Brood[G, S]:
    """Make the next generation's children, and decide which of them get a call."""
    if plan.patience and state.stagnant >= plan.patience:  # the paper's algorithm never restarts
        return through_stages(plan, restart(plan, state))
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
        brood = stage(brood, partial(breed, plan))  # one that fills a batch must breed more
    return brood


def tell(algorithm: Algorithm[G], brood: Brood[G, S], results: Results[G]) -> State[G, S]:
    """Make the next state from a brood and one result for each of its candidates.

    The results are in the candidates' order, as a `batched` objective would return them.
    """
    plan = plan_of(algorithm)
    if not is_for(plan.problem, brood):
        plan = plan_to_resume(algorithm, brood)  # as of a run that an earlier release saved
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


def iterate(function: Callable[[_T], _T], value: _T) -> Iterator[_T]:
    """Yield value, function(value), function(function(value)), and so on without end."""
    try:
        while True:
            yield value
            value = function(value)
    except StopIteration as error:  # let through, it would pass for the end of the sequence
        raise StrayStopError from error


def ask_to_resume(algorithm: Algorithm[G], state: State[G, S], guesses: Guesses[G]) -> Brood[G, S]:
    """Ask from a state that was saved long ago, or that has only some of a generation's results."""
    plan = plan_to_resume(algorithm, state)  # an earlier release may have seen fewer genes
    check_state(plan.problem, state, guesses)
    plan, before, guesses = rewound(plan, state)  # a brood that waits is made again, as it was
    if before is None:
        return through_stages(plan, first_brood(plan, state.source, guesses))
    return next_brood(plan, before)
