"""Which parts of the archive a run keeps. Each *keeper* carries one part a generation on.

It takes the new archive so far, and adds its own part: the old one, with the latest results in it.
"""

from typing import Protocol

import attrs
import numpy as np

from genfold.core.archive.archive import EMPTY_ARCHIVE, Archive
from genfold.core.archive.cache import Cache
from genfold.core.archive.favourites import Favourites
from genfold.core.archive.front import Front
from genfold.core.archive.top import Top
from genfold.core.results import ScoredBrood
from genfold.core.state import archive_of, top_of
from genfold.core.tuning import Tuning
from genfold.problems.problem import Problem
from genfold.problems.where_and_repair import repaired
from genfold.records.joining import joined_if_any
from genfold.records.population import G
from genfold.records.ranking import by_first_goal, winner
from genfold.records.scored import Scored, details_of, failures
from genfold.records.trials import Trials
from genfold.sources.source import S
from genfold.spaces.kinds import is_trees

_SIBLINGS, _MOST_FAILURES = 8, 40


class Keeper(Protocol):
    def __call__(self, archive: Archive[G], scored_brood: ScoredBrood[G, S], /) -> Archive[G]: ...


def keepers_for(
    problem: Problem[G], tuning: Tuning, *, has_cache: bool, has_learner: bool
) -> tuple[Keeper, ...]:
    """List the functions that keep the parts that a run needs. The paper's algorithm needs none."""
    keepers: list[Keeper] = []
    if tuning.keeps_top or has_learner or is_trees(problem.space):
        keeps_means = tuning.is_noisy and not problem.goals
        keepers += [keep_favourites if keeps_means else keep_top, keep_observed]
    elif has_cache or problem.goals:
        keepers.append(keep_top_if_needed)
    if has_cache:
        keepers.append(keep_cache)
    if problem.goals:
        keepers.append(keep_front)
    if has_learner:
        keepers += [keep_best_guess, keep_failures]
    if is_trees(problem.space):
        keepers.append(keep_the_smaller)
    return tuple(keepers)


def archived(keepers: tuple[Keeper, ...], scored_brood: ScoredBrood[G, S]) -> Archive[G]:
    archive: Archive[G] = EMPTY_ARCHIVE
    for keep in keepers or (keep_top_if_needed,):
        archive = keep(archive, scored_brood)
    return archive


def keep_observed(archive: Archive[G], scored_brood: ScoredBrood[G, S]) -> Archive[G]:
    """Hand on what `observe` has noted: the results not to ask for, and their replicates."""
    before = scored_brood.brood.before
    if before is None or not (old := archive_of(before)).cache.blocks:
        return archive
    return attrs.evolve(archive, cache=old.cache, replicates=old.replicates)


def keep_top(archive: Archive[G], scored_brood: ScoredBrood[G, S]) -> Archive[G]:
    before = scored_brood.brood.before
    return _with_top(archive, top_of(before) if before else Top[G](), scored_brood)


def keep_favourites(archive: Archive[G], scored_brood: ScoredBrood[G, S]) -> Archive[G]:
    before = scored_brood.brood.before
    favourites = Favourites.from_top(top_of(before) if before else Top[G]())
    return _with_top(archive, favourites, scored_brood)


def _with_top(archive: Archive[G], top: Top[G], scored_brood: ScoredBrood[G, S]) -> Archive[G]:
    """Keep the best few, and beside them the best few that lie far apart."""
    brood, results = scored_brood.brood, scored_brood.results
    old = archive_of(brood.before) if brood.before else archive
    niches = old.niches_with(brood.problem.space, _best_few(results, brood.size))
    return attrs.evolve(archive, top=top.including(results), niches=niches)


def _best_few(results: Scored[G], size: int) -> Scored[G]:
    """A generation that is far wider than the population holds siblings, which lie close."""
    count = max(size, _SIBLINGS)
    return results if len(results) <= 2 * count else results.take(by_first_goal(results)[:count])


def keep_top_if_needed(archive: Archive[G], scored_brood: ScoredBrood[G, S]) -> Archive[G]:
    """Go on with a top that `observe` or another algorithm began, or begin one for constraints.

    Otherwise the best and the population tell all that `state.top` promises.
    """
    before = scored_brood.brood.before
    is_needed = details_of(scored_brood.results) or (before and archive_of(before).top.queue)
    if not is_needed:
        return archive
    return keep_observed(keep_top(archive, scored_brood), scored_brood)


def keep_cache(archive: Archive[G], scored_brood: ScoredBrood[G, S]) -> Archive[G]:
    before = scored_brood.brood.before
    if before is None:
        return attrs.evolve(archive, cache=Cache.of(scored_brood.results))
    cache = archive_of(before).cache or Cache.of(before.scored)  # another algorithm kept none
    return attrs.evolve(archive, cache=cache.including(scored_brood.results))


def keep_front(archive: Archive[G], scored_brood: ScoredBrood[G, S]) -> Archive[G]:
    brood = scored_brood.brood
    old = archive_of(brood.before).front if brood.before else None
    advanced = old.including if old else Front.of
    return attrs.evolve(archive, front=advanced(scored_brood.results, brood.generation, brood.size))


def keep_the_smaller(archive: Archive[G], scored_brood: ScoredBrood[G, S]) -> Archive[G]:
    from genfold.core.archive.parsimony import with_parsimony  # which only trees need to load

    brood = scored_brood.brood
    return with_parsimony(archive, brood.problem.space, scored_brood.results, brood.size)


def keep_failures(archive: Archive[G], scored_brood: ScoredBrood[G, S]) -> Archive[G]:
    before, results = scored_brood.brood.before, scored_brood.results
    failed = archive_of(before).failed if before else None
    if len(rows := failures(results).nonzero()[0]):
        failed = joined_if_any(results.take(rows), failed)
        failed = failed.take(np.arange(min(len(failed), _MOST_FAILURES)))
    return attrs.evolve(archive, failed=failed) if failed else archive


def keep_best_guess(archive: Archive[G], scored_brood: ScoredBrood[G, S]) -> Archive[G]:
    brood = scored_brood.brood
    if brood.guesses is None:
        return archive
    guesses = Trials.of(repaired(brood.problem, brood.guesses), scored_brood.results).results
    if not guesses:
        return archive
    return attrs.evolve(archive, best_guess=winner(guesses).population)
