"""The learner for a small budget: a Gaussian process picks the most promising of many children.

This is the pre-screening of Emmerich, Giannakoglou and Naujoks.
"""

from typing import Generic

import attrs
import numpy as np

from genfold.arrays.portable import quietly
from genfold.arrays.types import Floats
from genfold.core.archive.cache import look_up
from genfold.core.archive.top import MOST_KEPT
from genfold.core.state import Memory, State, archive_of, front_of, terms_of, top_of
from genfold.learners.numbers.acquisition import most_promising
from genfold.learners.numbers.box import Box, box_of
from genfold.learners.numbers.variation import varied
from genfold.problems.where_and_repair import passes, repaired
from genfold.records.joining import joined_if_any, without_copies
from genfold.records.population import G, Population
from genfold.records.scored import Scored, goals_of
from genfold.roles.shapes import Breed
from genfold.sources.normals import quick_normals
from genfold.sources.source import S
from genfold.spaces import Space

_TRIALS = 100  # of each of the two kinds, and two more for each child
_PARENTS, _CENTRES = 8, 3  # the best so many are varied, and scattered about
_SCATTER, _SCATTER_HALVINGS = 0.3, 6  # of each range
_NEW_CHOICE = 0.2  # the chance, in a scattered trial
_CENTRES_ON_A_FRONT = 40  # which are its parents too


@attrs.frozen
class Screening(Generic[G]):
    """It needs no memory but the state's best hundred chromosomes."""

    children: int

    def propose(self, state: State[G, S], breed: Breed[G]) -> tuple[Population[G], Memory[G], S]:
        known = _best_known(state)
        trials, source = self.trials(state.space, known, state.source)
        fresh = self.fresh(state, trials)
        children = self.picks(state.space, known, fresh) if fresh else known.population[:1]
        return children, self, source

    def learn(self, children: Scored[G]) -> None:
        return None

    @quietly
    def trials(self, space: Space[G], known: Scored[G], source: S) -> tuple[Population[G], S]:
        """Breed many children from the best that are known."""
        box, count = box_of(space), _TRIALS + 2 * self.children
        centres = _CENTRES_ON_A_FRONT if goals_of(known) else _CENTRES
        parents = box.points(known.population[: max(_PARENTS, centres)])
        bred, source = varied(box, parents, np.arange(count) % len(parents), source)
        scattered, source = _scattered(box, parents[:centres], count, source)
        return box.population(np.concatenate((bred, scattered))), source

    def fresh(self, state: State[G, S], trials: Population[G]) -> Population[G]:
        """Repair the trials, and keep those that have no result yet, and may be asked for."""
        problem = terms_of(state).problem
        trials = repaired(problem, trials) if problem else trials
        new = look_up(trials, top_of(state).ranked(), archive_of(state).cache).misses
        return trials.take(new[passes(problem.where if problem else None, trials.take(new))])

    def picks(self, space: Space[G], known: Scored[G], trials: Population[G]) -> Population[G]:
        box = box_of(space)
        return trials.take(most_promising(box, known, box.points(trials), self.children))


def _best_known(state: State[G, S]) -> Scored[G]:
    """Give the best hundred or so, the front or the best first, and then the latest failures."""
    known = top_of(state).ranked()
    if (front := front_of(state)) is not None:
        known = without_copies(joined_if_any(front, state.scored, known))
        known = known.take(known.ranking()[:MOST_KEPT])
    return without_copies(joined_if_any(known, archive_of(state).failed))


def _scattered(box: Box, centres: Floats, count: int, source: S) -> tuple[Floats, S]:
    """Draw points about the centres at several scales, and about the first most often."""
    z, source = quick_normals((count, centres.shape[1]), source)
    draws, source = source.uniforms(z.size + 2 * count)
    depths, picks, coins = np.split(draws.reshape(count, -1), [1, 2], axis=1)
    base = centres[(picks * picks * len(centres)).astype(np.int64).ravel()]
    scales = np.ldexp(_SCATTER, -(depths * _SCATTER_HALVINGS).astype(np.int32)) * box.width
    choices = np.where(coins < _NEW_CHOICE, np.floor(coins / _NEW_CHOICE * box.width), base)
    return np.where(box.axes.is_choice, choices, base + scales * z), source
