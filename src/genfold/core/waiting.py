"""A brood that waits for some of its results is asked for again, through one more stage."""

from typing import Generic, cast

import attrs

from genfold.core.algorithm import Algorithm
from genfold.core.brood import Brood
from genfold.core.earlier import plan_for
from genfold.core.plan import Plan
from genfold.core.state import State, Unfinished, check_state, unfinished_of
from genfold.core.trials import Trials
from genfold.problems.problem import Guesses
from genfold.records.population import G, Population, stacked
from genfold.roles.shapes import Breed
from genfold.sources.source import S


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
    stages = (*plan.stages, _SkipAnswered(unfinished))
    before = cast(State[G, S] | None, unfinished.before)  # a run keeps its kind of source
    if before is None:
        return attrs.evolve(plan, stages=stages), state.source, unfinished.guesses or ()
    if unfinished.guesses:
        stages = (_GuessesFirst(unfinished.guesses), *stages)
    return attrs.evolve(plan, stages=stages), before, ()


@attrs.frozen
class _SkipAnswered(Generic[G]):
    """Call for no candidate whose result is back already."""

    unfinished: Unfinished[G]

    def __call__(self, brood: Brood[G, S], breed: Breed[G]) -> Brood[G, S]:
        trials = Trials.of(brood.candidates, self.unfinished.results)
        return attrs.evolve(
            brood, candidates=trials.waiting, trials=trials, unfinished=self.unfinished
        )


@attrs.frozen
class _GuessesFirst(Generic[G]):
    """Where earlier results have made generation 0, the guesses take the first places after it."""

    guesses: Population[G]

    def __call__(self, brood: Brood[G, S], breed: Breed[G]) -> Brood[G, S]:
        children = stacked(self.guesses, brood.children[len(self.guesses) :])
        return attrs.evolve(
            brood, candidates=children, children=children, guesses=self.guesses, memory=None
        )
