"""The algorithm. A generation is ask, score, tell, and a run is generations repeated.

The numbers are the steps in the paper's section "The Algorithm". Step 1, the settings, is the
`Algorithm` record and the stop. A state has its scores already, so a generation goes 5, 6, 7 and
then 4. The paper's own selection, crossover and mutation are in operators/paper.py.
"""

from collections.abc import Iterable, Iterator
from functools import partial

from genfold.core.algorithm import Algorithm, Roles, checked_state, roles_of
from genfold.core.bookkeeping import next_state, scored_family
from genfold.core.brood import Brood, ask_first, can_breed, fresh_brood, offspring
from genfold.core.guesses import Guess
from genfold.core.outcomes import Results
from genfold.core.population import G, Population
from genfold.core.randomness import S
from genfold.core.repetition import iterate, repeat_until
from genfold.core.scored import Scored
from genfold.core.scoring import score
from genfold.core.state import State
from genfold.core.stopping import Stop


def start(
    algorithm: Algorithm[G],
    source: S,
    population: Population[G] | None = None,
    *,
    guesses: Iterable[Guess[G]] = (),
) -> State[G, S]:
    """Make generation 0. Whatever chromosomes are not given are drawn at random."""
    brood = ask_first(algorithm, source, population, guesses)  # 2. initialisation
    results = score(algorithm.problem, brood.candidates)  # 4. evaluation
    return tell(algorithm, brood, results)


def step(algorithm: Algorithm[G], state: State[G, S]) -> State[G, S]:
    """Advance one generation."""
    brood = ask(algorithm, state)
    results = score(algorithm.problem, brood.candidates)  # 4. evaluation
    return tell(algorithm, brood, results)


def ask(
    algorithm: Algorithm[G], state: State[G, S] | S, *, guesses: Iterable[Guess[G]] = ()
) -> Brood[G, S]:
    """Give the chromosomes that need scores next. Given a bare source, give generation 0."""
    if can_breed(state, algorithm, guesses):
        return offspring(algorithm, state, breed)  # which calls `breed`, below
    return fresh_brood(algorithm, state, guesses)  # 2. initialisation, or a restart


def breed(roles: Roles[G], elders: Scored[G], source: S) -> tuple[Population[G], S]:
    """Make children. Each operator takes the random source, and hands back the next one."""
    population, source = roles.select(elders, source)  # 5. selection
    population, source = roles.cross(population, source)  # 6. crossover
    population, source = roles.mutate(population, source)  # 7. mutation
    return population, source


def tell(algorithm: Algorithm[G], brood: Brood[G, S], results: Results[G]) -> State[G, S]:
    """Make the next state from a brood and one result for each of its candidates."""
    roles, family = roles_of(algorithm), scored_family(algorithm, brood, results)
    # In the paper the children simply replace their elders. A fresh population has none.
    survivors = roles.survive(family.elders, family.children) if family.elders else family.children
    memory = family.memory.learn(family.children)  # the paper's algorithm remembers nothing
    return next_state(algorithm, family, survivors, memory)  # 8. it keeps the best, as `state.best`


def evolve(algorithm: Algorithm[G], state: State[G, S]) -> Iterator[State[G, S]]:
    """Give `state` and then every later one, lazily and without end."""
    return iterate(partial(step, algorithm), checked_state(algorithm, state))


def run(algorithm: Algorithm[G], state: State[G, S], until: Stop) -> State[G, S]:
    """Step until the stop is reached, which may be at once."""
    is_over = partial(until.reached, algorithm.problem)
    return repeat_until(is_over, partial(step, algorithm), state)  # 3. repeat steps 4 to 7
