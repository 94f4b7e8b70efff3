"""A brood that waits for some of its results is asked for again, through one more stage."""

from typing import Generic, cast

import attrs

from genfold.core.archive.cache import Cache
from genfold.core.brood import Brood
from genfold.core.budget import Budget
from genfold.core.plan import Plan
from genfold.core.state import State, Unfinished, unfinished_of
from genfold.problems.problem import Guesses
from genfold.records.population import G, Population, stacked
from genfold.records.trials import Trials
from genfold.roles.shapes import Breed
from genfold.sources.source import S


def rewound(plan: Plan[G], state: State[G, S]) -> tuple[Plan[G], State[G, S] | None, Guesses[G]]:
    """If a brood is waiting, give the plan, the state and the guesses that will make it again."""
    unfinished = unfinished_of(state)
    if unfinished is None or not unfinished.waits:
        return plan, state, ()
    stages = (*plan.stages, SkipAnswered(unfinished, plan.budget))
    before = cast(State[G, S] | None, unfinished.before)  # a run keeps its kind of source
    if before is not None and unfinished.guesses:
        stages = (GuessesFirst(unfinished.guesses), *stages)
    return attrs.evolve(plan, stages=stages), before, unfinished.guesses or ()


@attrs.frozen
class SkipAnswered(Generic[G]):
    """Call for no candidate whose result is back already."""

    unfinished: Unfinished[G]
    budget: Budget

    def __call__(self, brood: Brood[G, S], breed: Breed[G]) -> Brood[G, S]:
        results = self.unfinished.results
        trials = Trials.of(brood.candidates, results)
        made = len(results) + (brood.before.evaluations if brood.before else 0)
        if len(trials.waiting) > (left := max(0, self.budget.calls - made)):
            brood = _last_brood(brood, stacked(results.population, trials.waiting[: int(left)]))
            trials = Trials.of(brood.candidates, results)
        return attrs.evolve(
            brood, candidates=trials.waiting, trials=trials, unfinished=self.unfinished
        )


def _last_brood(brood: Brood[G, S], children: Population[G]) -> Brood[G, S]:
    """Other settings have spent calls that this brood counted on, so it gives way to a smaller."""
    everyone = stacked(brood.before.population, children) if brood.before else children
    return Brood.fresh(brood.problem, brood.before, everyone, brood.source, brood.size).reusing(
        Cache()
    )


@attrs.frozen
class GuessesFirst(Generic[G]):
    """Where earlier results have made generation 0, the guesses take the first places after it."""

    guesses: Population[G]

    def __call__(self, brood: Brood[G, S], breed: Breed[G]) -> Brood[G, S]:
        children = stacked(self.guesses, brood.children[len(self.guesses) :])
        return attrs.evolve(
            brood, candidates=children, children=children, guesses=self.guesses, memory=None
        )
