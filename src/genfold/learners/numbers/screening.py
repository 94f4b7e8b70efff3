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
from genfold.core.state import State, archive_of, top_of
from genfold.learners.numbers.box import Box, box_of
from genfold.learners.numbers.gaussian_process import most_promising
from genfold.learners.numbers.variation import varied
from genfold.records.population import G, Population
from genfold.records.scored import Scored, losses
from genfold.roles.shapes import Breed
from genfold.sources.normals import normals
from genfold.sources.source import RandomSource, S

_TRIALS = 100  # of each of the two kinds, and two more for each child
_PARENTS, _CENTRES = 8, 3  # the best so many are varied, and scattered about
_SCATTER, _SCATTER_HALVINGS = 0.3, 6  # of each range
_NEW_CHOICE = 0.2  # the chance, in a scattered trial
_KNEE = 0.75  # this share of the losses keep about their distances; a logarithm pulls in the rest


def screening_learner(state: State[G, RandomSource], *, children: int = 1) -> "Screening[G]":
    return Screening(children)


@attrs.frozen
class Screening(Generic[G]):
    """It needs no memory but the state's best hundred chromosomes."""

    children: int

    @quietly
    def propose(
        self, state: State[G, S], breed: Breed[G]
    ) -> tuple[Population[G], "Screening[G]", S]:
        box, known = box_of(state.space), top_of(state).ranked()
        points, count = box.points(known.population), _TRIALS + 2 * self.children
        parents = points[:_PARENTS]
        bred, source = varied(box, parents, np.arange(count) % len(parents), state.source)
        scattered, source = _scattered(box, points[:_CENTRES], count, source)
        trials: Population[G] = box.population(np.concatenate((bred, scattered)))
        if len(new := look_up(trials, known, archive_of(state).cache).misses):
            trials = trials.take(new)
        targets, has_failed = _targets(known), np.isnan(losses(known))
        picks = most_promising(box, points, targets, has_failed, box.points(trials), self.children)
        return trials.take(np.array(picks)), self, source

    def learn(self, children: Scored[G]) -> None:
        return None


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
