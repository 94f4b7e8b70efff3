"""Put the next state together: the survivors, the best so far, the archive and the counters."""

from genfold.checks.errors import BadValueError
from genfold.core.archive.archive import EMPTY_ARCHIVE, Archive
from genfold.core.archive.best import Best, best_of
from genfold.core.archiving import archived
from genfold.core.constraints import best_before
from genfold.core.plan import Plan
from genfold.core.restart import stagnation
from genfold.core.results import ScoredBrood, is_plain
from genfold.core.resuming.unasked import with_leftovers
from genfold.core.state import Memory, State
from genfold.records.population import G
from genfold.records.scored import Scored
from genfold.sources.source import S


def next_state(
    plan: Plan[G], scored_brood: ScoredBrood[G, S], survivors: Scored[G], memory: Memory[G] | None
) -> State[G, S]:
    """Remember the best, and move the counters on."""
    brood, calls = scored_brood.brood, len(scored_brood.results.scores)
    _check_size(survivors, brood.size)
    archive: Archive[G] = EMPTY_ARCHIVE
    if plan.keepers or not is_plain(scored_brood.results, brood.before):
        archive = archived(plan.keepers, scored_brood)
    evaluations, stagnant, idle = calls, 0, 0
    if before := brood.before:
        evaluations += before.evaluations
        idle = 0 if calls else before.idle + 1  # generations in a row with nothing to score
        if plan.patience:
            stagnant = stagnation(before.stagnant, scored_brood.elders, scored_brood.children)
    state = State(
        plan.problem.space,
        survivors,
        brood.source,
        _best_so_far(scored_brood, archive),
        brood.generation,
        evaluations,
        stagnant,
        idle,
        memory=memory,
        maker=plan.maker,
        archive=archive,
    )
    if brood.trials and brood.unfinished:  # it waited, and other results may have come meanwhile
        return with_leftovers(plan, state, brood.trials.others, brood.unfinished.unasked)
    return state


def _best_so_far(scored_brood: ScoredBrood[G, S], archive: Archive[G]) -> Best[G]:
    results, children = scored_brood.results, scored_brood.children
    before, generation = scored_brood.brood.before, scored_brood.brood.generation
    best = before.best if before else None
    if archive is not EMPTY_ARCHIVE:
        best = best_before(before, results)
        if archive.decides_the_best:
            return archive.best(best, generation)
    best = best_of(best, children, generation)
    has_rescored_elders = results is not children and len(results) > len(children)
    return best_of(best, results, generation) if has_rescored_elders else best


def _check_size(survivors: Scored[G], size: int) -> None:
    if len(survivors.scores) != size:
        raise BadValueError(
            f"survive returned {len(survivors.scores)} chromosomes, but the size is {size}: "
            "breed as many children as that, or use a survival that keeps elders, such as "
            "elitist_survival"
        )
