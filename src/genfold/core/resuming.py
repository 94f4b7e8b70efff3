"""A generation that is cut short keeps the results that came back, and pays for none twice."""

from typing import cast

import attrs

from genfold.core.algorithm import Algorithm, plan_of
from genfold.core.brood import Brood
from genfold.core.constraints import failures_infeasible
from genfold.core.fold import ask
from genfold.core.next_state import next_state
from genfold.core.results import ScoredBrood
from genfold.core.state import Maker, State, Unfinished, archive_of, unfinished_of
from genfold.core.trials import Trials
from genfold.records.population import G, gene_tuples
from genfold.records.ranking import resized
from genfold.records.scored import Scored, joined
from genfold.sources.source import S


def cut_short(
    algorithm: Algorithm[G], brood: Brood[G, S], results: Scored[G], first_source: S
) -> State[G, S]:
    """Give the state before a brood, with a best, an archive and a count that know its results.

    Generation 0 has no state before it, so there the results are the population as well.
    """
    if brood.trials:
        results = joined(brood.trials.results, results)
    results = failures_infeasible(results, brood.before)
    as_if_whole = ScoredBrood(None, results, results, attrs.evolve(brood, guesses=None))
    told = next_state(plan_of(algorithm), as_if_whole, resized(results, brood.size), None)
    return attrs.evolve(
        brood.before or attrs.evolve(told, source=first_source, maker=Maker()),
        best=told.best,
        evaluations=told.evaluations,
        archive=archive_of(told),
        unfinished=Unfinished(brood.before, brood.guesses, results),
    )


def reopened(algorithm: Algorithm[G], state: State[G, S]) -> Brood[G, S] | None:
    """Give the brood that was cut short, with only those as candidates that have no result yet.

    There is none if the state is whole, or if this algorithm asks for other chromosomes.
    """
    if (unfinished := unfinished_of(state)) is None:
        return None
    before = cast(State[G, S] | None, unfinished.before)  # a run keeps its kind of source
    brood = ask(algorithm, before or state.source, guesses=unfinished.guesses or ())
    if not set(gene_tuples(unfinished.results.population)) <= set(gene_tuples(brood.candidates)):
        return None
    trials = Trials.of(brood.candidates, unfinished.results)
    return attrs.evolve(brood, candidates=trials.waiting, trials=trials)
