"""The learner for a small budget: a Gaussian process picks the most promising of many children.

This is the pre-screening of Emmerich, Giannakoglou and Naujoks.
"""

import math
from typing import Generic

import attrs
import numpy as np

from genfold.arrays.algebra import TINY, squares
from genfold.arrays.portable import log, quietly, row_totals
from genfold.arrays.types import Floats
from genfold.core.archive.cache import look_up
from genfold.core.state import Memory, State, archive_of, top_of
from genfold.learners.numbers.box import Box, box_of
from genfold.learners.numbers.gaussian_process import most_promising
from genfold.learners.numbers.variation import varied
from genfold.problems.problem import Where, passes
from genfold.records.population import G, Population
from genfold.records.scored import Scored, losses
from genfold.roles.shapes import Breed
from genfold.sources.normals import normals
from genfold.sources.source import RandomSource, S
from genfold.spaces import Space

_TRIALS = 100  # of each of the two kinds, and two more for each child
_PARENTS, _CENTRES = 8, 3  # the best so many are varied, and scattered about
_SCATTER, _SCATTER_HALVINGS = 0.3, 6  # of each range
_NEW_CHOICE = 0.2  # the chance, in a scattered trial
_KNEE = 0.75  # this share of the losses keep about their distances; a logarithm pulls in the rest


def screening_learner(
    state: State[G, RandomSource], *, children: int = 1, where: Where[G] | None = None
) -> "Screening[G]":
    return Screening(children, where)


@attrs.frozen
class Screening(Generic[G]):
    """It needs no memory but the state's best hundred chromosomes."""

    children: int
    where: Where[G] | None  # no trial that fails it is worth a thought

    def propose(self, state: State[G, S], breed: Breed[G]) -> tuple[Population[G], Memory[G], S]:
        known = top_of(state).ranked()
        trials, source = self.trials(state.space, known, state.source)
        return self.picks(state.space, known, self.fresh(state, trials) or trials), self, source

    def learn(self, children: Scored[G]) -> None:
        return None

    @quietly
    def trials(self, space: Space[G], known: Scored[G], source: S) -> tuple[Population[G], S]:
        """Breed many children from the best that are known."""
        box, count = box_of(space), _TRIALS + 2 * self.children
        parents = box.points(known.population[:_PARENTS])
        bred, source = varied(box, parents, np.arange(count) % len(parents), source)
        scattered, source = _scattered(box, parents[:_CENTRES], count, source)
        return box.population(np.concatenate((bred, scattered))), source

    def fresh(self, state: State[G, S], trials: Population[G]) -> Population[G]:
        """Keep the trials that have no result yet, and may be asked for."""
        new = look_up(trials, top_of(state).ranked(), archive_of(state).cache).misses
        return trials.take(new[passes(self.where, trials.take(new))])

    @quietly
    def picks(self, space: Space[G], known: Scored[G], trials: Population[G]) -> Population[G]:
        """Pick the best trials, by a model of the known results."""
        box = box_of(space)
        points, has_failed = box.points(known.population), np.isnan(losses(known))
        picks = most_promising(
            box, points, _targets(known), has_failed, box.points(trials), self.children
        )
        return trials.take(np.array(picks))


def _scattered(box: Box, centres: Floats, count: int, source: S) -> tuple[Floats, S]:
    """Draw points about the centres at several scales, and about the first most often."""
    z, source = normals((count, centres.shape[1]), source)
    draws, source = source.uniforms(z.size + 2 * count)
    depths, picks, coins = np.split(draws.reshape(count, -1), [1, 2], axis=1)
    base = centres[(picks * picks * len(centres)).astype(np.int64).ravel()]
    scales = np.ldexp(_SCATTER, -(depths * _SCATTER_HALVINGS).astype(np.int32)) * box.width
    choices = np.where(coins < _NEW_CHOICE, np.floor(coins / _NEW_CHOICE * box.width), base)
    return np.where(box.axes.is_choice, choices, base + scales * z), source


def _targets(known: Scored[G]) -> Floats:
    """Give numbers with a mean of 0 and a variance of 1, that rise as the losses do."""
    each = losses(known)  # where there are rules, these are ranks
    finite = each[np.isfinite(each)] if np.isfinite(each).any() else np.zeros(1)
    each = np.where(np.isnan(each), np.inf, each).clip(finite.min(), finite.max())
    excess = each / 4 - finite.min() / 4  # quartered, so that nothing overflows
    knee = np.sort(excess)[int(_KNEE * (len(excess) - 1))]
    shaped = log(excess + knee + TINY)
    shaped = shaped - row_totals(shaped) / len(shaped)
    return shaped / math.sqrt(squares(shaped) / len(shaped) + TINY)
