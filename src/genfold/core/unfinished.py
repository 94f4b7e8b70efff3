"""A generation that is not whole yet keeps the results that came back, and pays for none twice."""

import attrs

from genfold.core.algorithm import Algorithm, plan_of
from genfold.core.brood import Brood
from genfold.core.constraints import like_earlier
from genfold.core.fold import ask
from genfold.core.next_state import next_state
from genfold.core.plan import Plan
from genfold.core.results import ScoredBrood
from genfold.core.resuming.unasked import with_unasked
from genfold.core.state import State, Unfinished, archive_of, unfinished_of
from genfold.records.joining import emptied, joined_if_any
from genfold.records.population import G
from genfold.records.ranking import resized
from genfold.records.scored import Scored
from genfold.sources.source import S


def cut_short(
    algorithm: Algorithm[G], brood: Brood[G, S], results: Scored[G], first_source: S
) -> State[G, S]:
    """Give the state before a brood, with a best, an archive and a count that know its results."""
    plan = plan_of(algorithm)
    earlier = brood.unfinished or Unfinished(brood.before, brood.guesses, emptied(results))
    unfinished = attrs.evolve(earlier, results=joined_if_any(earlier.results, results))
    told = _as_if_whole(plan, brood, like_earlier(unfinished.results, brood.before))
    # Generation 0 has no state before it, so there the results are the population as well.
    no_learner_yet = attrs.evolve(plan.maker, learner=None)
    state = attrs.evolve(
        brood.before or attrs.evolve(told, source=first_source, maker=no_learner_yet),
        best=told.best,
        evaluations=told.evaluations,
        archive=archive_of(told),
        unfinished=unfinished,
    )
    return with_unasked(plan, state, unfinished.unasked) if unfinished.unasked else state


def _as_if_whole(plan: Plan[G], brood: Brood[G, S], results: Scored[G]) -> State[G, S]:
    """Give the state that would follow if these results were the whole generation."""
    fresh = Brood.fresh(plan.problem, brood.before, results.population, brood.source, brood.size)
    scored_brood = ScoredBrood(None, results, results, fresh)
    return next_state(plan, scored_brood, resized(results, brood.size), None)


def reopened(algorithm: Algorithm[G], state: State[G, S]) -> Brood[G, S] | None:
    """Give the brood that was cut short, with only those as candidates that have no result yet.

    There is none if the state is whole, or if this algorithm asks for other chromosomes.
    """
    if (unfinished := unfinished_of(state)) is None:
        return None
    brood = ask(algorithm, waiting(state))
    if unfinished.waits or (brood.trials and not brood.trials.others):
        return attrs.evolve(brood, unfinished=unfinished)
    return None


def waiting(state: State[G, S]) -> State[G, S]:
    """Let `ask` go on with the state's unfinished generation."""
    unfinished = unfinished_of(state)
    return attrs.evolve(state, unfinished=unfinished and attrs.evolve(unfinished, waits=True))
