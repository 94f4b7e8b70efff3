"""Where `ask` and `tell` begin: the plan for a state or a brood, and the state to go on from."""

from typing import cast

import attrs

from genfold.core.algorithm import Algorithm, plan_of
from genfold.core.earlier import algorithm_for
from genfold.core.plan import Plan
from genfold.core.state import State, check_state, unfinished_of
from genfold.core.waiting import GuessesFirst, SkipAnswered
from genfold.problems.problem import Guesses
from genfold.records.population import G
from genfold.sources.source import S


def plan_for(algorithm: Algorithm[G], state_or_brood: object) -> Plan[G]:
    return plan_of(algorithm_for(algorithm, state_or_brood))


def starting_point(
    algorithm: Algorithm[G], state: State[G, S] | S, guesses: Guesses[G]
) -> tuple[Plan[G], State[G, S] | S, Guesses[G]]:
    """Check what `ask` was given. If a brood is waiting, go back to where that began."""
    plan = plan_for(algorithm, state)
    if not isinstance(state, State):
        return plan, state, guesses
    check_state(plan.problem, state, guesses)
    unfinished = unfinished_of(state)
    if unfinished is None or not unfinished.waits:
        return plan, state, guesses
    stages = (*plan.stages, SkipAnswered(unfinished, plan.budget))
    before = cast(State[G, S] | None, unfinished.before)  # a run keeps its kind of source
    if before is None:
        return attrs.evolve(plan, stages=stages), state.source, unfinished.guesses or ()
    if unfinished.guesses:
        stages = (GuessesFirst(unfinished.guesses), *stages)
    return attrs.evolve(plan, stages=stages), before, ()
