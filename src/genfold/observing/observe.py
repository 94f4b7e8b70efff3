"""Results by chromosome, asked for or not, in any order and in any number of parts."""

import attrs

from genfold.checks.errors import BadValueError
from genfold.core.algorithm import Algorithm, plan_of
from genfold.core.brood import Brood
from genfold.core.fold import ask, tell
from genfold.core.resuming.earlier import algorithm_for
from genfold.core.resuming.unasked import from_unasked, with_unasked
from genfold.core.state import State, Unfinished, archive_of, unfinished_of
from genfold.core.unfinished import cut_short, waiting
from genfold.observing.slips import snapped, warn_of_near_misses
from genfold.problems.observations import Observations, is_a_sheet, items_in, read_observations
from genfold.problems.problem import Guesses
from genfold.records.details import Constraints
from genfold.records.joining import emptied, joined
from genfold.records.population import G, Population
from genfold.records.scored import Scored, with_scores
from genfold.records.trials import Trials
from genfold.sources.source import S


def observed(
    algorithm: Algorithm[G], state: State[G, S] | S, results: Observations[G], guesses: Guesses[G]
) -> State[G, S]:
    """Give the state that knows these results too. Those that match its candidates answer them."""
    algorithm = algorithm_for(algorithm, state)
    brood = ask(algorithm, state, guesses=guesses)
    problem, constraints = algorithm.problem, constraints_in(state)
    items = results if isinstance(results, Scored) else items_in(problem, results, constraints)
    given = read_observations(problem, items, constraints, len(brood.candidates))
    if given is None:
        return _after_nothing(algorithm, state, brood)
    if not isinstance(results, Scored):  # a file may have rounded the last digits
        given = with_scores(snapped(given.population, brood.candidates), given)
    trials = Trials.of(brood.candidates, given)
    was_asked = isinstance(state, State) or bool(trials.results)
    warn_of_near_misses(problem.space, trials, was_asked, was_typed=is_a_sheet(items))
    if not trials.results:
        if isinstance(state, State):
            return _unasked(algorithm, state, given)
        return knowing(algorithm, state, given, brood.guesses)
    if not trials.waiting:
        state = tell(algorithm, brood, trials.results)
    else:
        first_source = state.source if isinstance(state, State) else state
        state = waiting(cut_short(algorithm, brood, trials.results, first_source))
    return _unasked(algorithm, state, trials.others) if trials.others else state


def constraints_in(state: State[G, S] | S) -> Constraints:
    return archive_of(state).top.constraints if isinstance(state, State) else Constraints()


def knowing(
    algorithm: Algorithm[G], source: S, known: Scored[G], guesses: Population[G] | None
) -> State[G, S]:
    """Begin a run from earlier results. Any guesses are the first candidates that it asks for."""
    state = from_unasked(plan_of(algorithm), source, known)
    if guesses is None:
        return state
    unfinished = Unfinished(state, guesses, emptied(known), waits=True)
    return attrs.evolve(state, unfinished=unfinished)


def _unasked(algorithm: Algorithm[G], state: State[G, S], results: Scored[G]) -> State[G, S]:
    """An unfinished generation must stay as it is, so it keeps these until it is told."""
    if unfinished := unfinished_of(state):
        unasked = joined(unfinished.unasked, results) if unfinished.unasked else results
        state = attrs.evolve(state, unfinished=attrs.evolve(unfinished, unasked=unasked))
    return with_unasked(plan_of(algorithm), state, results)


def _after_nothing(
    algorithm: Algorithm[G], state: State[G, S] | S, brood: Brood[G, S]
) -> State[G, S]:
    if not isinstance(state, State):
        raise BadValueError(
            "there is no result in the space to begin a run with: for the first candidates, give "
            "the source to ask(algorithm, source)"
        )
    return state if brood.candidates else tell(algorithm, brood, [])
