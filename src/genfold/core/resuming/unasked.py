"""Take in results that were never asked for. They count for everything but the budget."""

import attrs
import numpy as np

from genfold.arrays.duplicates import different_rows, first_copies
from genfold.arrays.types import Floats
from genfold.core.archive.archive import Archive
from genfold.core.archive.best import population_of
from genfold.core.archive.cache import Cache, look_up
from genfold.core.archive.favourites import Favourites
from genfold.core.archive.front import Front
from genfold.core.archive.replicates import means
from genfold.core.archive.top import Top
from genfold.core.archiving import keep_favourites, keep_the_smaller
from genfold.core.constraints import beside_earlier
from genfold.core.learning import steered
from genfold.core.plan import Plan
from genfold.core.state import State, archive_of, top_of
from genfold.records.joining import joined, joined_if_any, pooled
from genfold.records.population import G
from genfold.records.ranking import resized
from genfold.records.scored import Scored, goals_of, with_scores
from genfold.sources.source import S


def from_unasked(plan: Plan[G], source: S, results: Scored[G]) -> State[G, S]:
    """Make generation 0 from such results alone."""
    readings, size = beside_earlier(results, None), plan.size
    results, counts = means(readings, np.ones(len(readings)))
    archive = _archived(Archive(), results, counts, 0, size)
    archive = attrs.evolve(archive, niches=archive.niches_with(plan.problem.space, results))
    archive = _smaller_first(plan, _weighed(plan, archive, Top(), readings), results)
    best = archive.best(None, 0)
    if plan.learner is not None:
        archive = attrs.evolve(archive, best_guess=population_of(best, plan.problem.space))
    population = resized(results, size)
    return State(
        plan.problem.space, population, source, best, 0, 0, 0, 0, maker=plan.maker, archive=archive
    )


def with_unasked(plan: Plan[G], state: State[G, S], results: Scored[G]) -> State[G, S]:
    """Give the state that also knows these results. It stays at its generation."""
    readings = beside_earlier(results, state)
    results, counts = _with_earlier_readings(readings, state)
    old, size = archive_of(state), len(state.scored)
    old = attrs.evolve(old, top=top_of(state), cache=old.cache or Cache.of(state.scored))
    archive = _archived(old, results, counts, state.generation, size)
    archive = attrs.evolve(archive, niches=old.niches_with(state.space, results))
    archive = _smaller_first(plan, _weighed(plan, archive, old.top, readings), results)
    best = archive.best(state.best, state.generation)
    is_new_best = best.genes != state.best.genes
    if is_new_best and plan.learner is not None:
        archive = attrs.evolve(archive, best_guess=population_of(best, plan.problem.space))
    return attrs.evolve(
        state,
        scored=_joined_by(_revised(state.scored, results), results),
        best=best,
        stagnant=0 if is_new_best else state.stagnant,
        memory=steered(state.memory, state.space, results, or_begin_again=is_new_best),
        archive=archive,
    )


def with_leftovers(
    plan: Plan[G], state: State[G, S], paid: Scored[G], unasked: Scored[G] | None
) -> State[G, S]:
    """Take in results that answered no candidate. Those `paid` were asked for by other settings."""
    state = attrs.evolve(state, evaluations=state.evaluations + len(paid))
    leftovers = joined_if_any(paid, unasked)
    return with_unasked(plan, state, leftovers) if leftovers else state


def _with_earlier_readings(results: Scored[G], state: State[G, S]) -> tuple[Scored[G], Floats]:
    """Give each chromosome the mean of all its readings, and their number."""
    archive = archive_of(state)
    different = results.population.take(different_rows(results.population.array))
    fronts = [archive.front.members] if archive.front else []
    lookup = look_up(
        different, joined(state.scored, top_of(state).ranked(), *fronts), archive.cache
    )
    earlier = lookup.known(different)
    weights = np.concatenate((archive.replicates.of(earlier.population), np.ones(len(results))))
    return means(joined(earlier, results), weights)


def _archived(
    old: Archive[G], results: Scored[G], counts: Floats, generation: int, size: int
) -> Archive[G]:
    """Put the results into each part, in place of what it held for the same chromosomes."""
    top = Top.of(_revised(old.top.ranked(), results)) if old.top else old.top
    top, front = top.including(results), None
    if goals_of(results):
        front = _front(old.front, results, top.ranked(), generation, size)
    replicates = old.replicates.including(results.population, counts)
    return Archive(
        top, old.cache.replacing(results), replicates, front, old.best_guess, failed=old.failed
    )


def _front(
    old: Front[G] | None, results: Scored[G], top: Scored[G], generation: int, size: int
) -> Front[G]:
    if old is None:
        return Front.of(results, generation, size)
    members = _revised(old.members, results)
    if members == old.members:
        return old.including(results, generation, size)
    return Front.of(joined(members, results, top), generation, size)  # a member may have fallen


def _weighed(plan: Plan[G], archive: Archive[G], old: Top[G], readings: Scored[G]) -> Archive[G]:
    """The top of a noisy run counts each reading for itself."""
    if keep_favourites not in plan.keepers:
        return archive
    return attrs.evolve(archive, top=Favourites.from_top(old).including(readings))


def _smaller_first(plan: Plan[G], archive: Archive[G], results: Scored[G]) -> Archive[G]:
    if keep_the_smaller not in plan.keepers:
        return archive
    from genfold.core.archive.parsimony import with_parsimony  # which only trees need to load

    return with_parsimony(archive, plan.problem.space, results, plan.size)


def _revised(scored: Scored[G], results: Scored[G]) -> Scored[G]:
    """Give the chromosomes that are among the results their new numbers."""
    originals = first_copies(results.population.array, scored.population.array)[len(results) :]
    if not (is_revised := originals < len(results)).any():
        return scored
    rows = np.where(is_revised, originals, len(results) + np.arange(len(scored)))
    return with_scores(scored.population, pooled(results, scored), rows)


def _joined_by(population: Scored[G], results: Scored[G]) -> Scored[G]:
    """Let each newcomer that is good enough take the place of one of the worst members."""
    size, everyone = len(population), joined(population, results)
    originals = first_copies(population.population.array, results.population.array)
    contenders = np.concatenate((np.arange(size), size + np.flatnonzero(originals[size:] >= size)))
    staying = contenders[everyone.take(contenders).ranking()[:size]]
    rows = np.arange(size)
    rows[np.setdiff1d(rows, staying)] = staying[staying >= size]
    return everyone.take(rows)
