"""What CMA-ES needs for genes that are not reals.

For genes with steps, it is the lower bound and the integer centering of Marty and others'
LB+IC-CMA-ES. Choices have no order, and so stay outside the distribution.
"""

import numpy as np

from genfold.core.arrays import Floats
from genfold.core.randomness import S
from genfold.learners.algebra import TINY
from genfold.learners.box import Box

_LEAST_SIGMA, _LEAST_SIGMAS_IN_ALL = 0.2, 0.45  # of a step: for one gene, and shared by all


def least_sigma(box: Box, point: Floats) -> Floats:
    """A gene with steps must keep trying its neighbours."""
    steps = box.axes.step
    if box.has_steps:  # on a log scale, a step is the shorter the larger the value
        steps = np.where(box.axes.is_log, steps / box.axes.genes_at(point), steps)
    share = min(_LEAST_SIGMA, _LEAST_SIGMAS_IN_ALL / len(box.ordered))
    return np.maximum(steps[box.ordered] * share, TINY)


def centred(box: Box, ranked: Floats, mean: Floats) -> Floats:
    """Where a good sample has left the mean's step, move it to the middle of its own."""
    if not box.has_steps:
        return ranked
    middles, is_good = box.snapped(ranked), np.arange(len(ranked)) < len(ranked) // 2
    has_left = (box.axes.step > 0) & (middles != box.snapped(mean))
    return np.where(has_left & is_good[:, np.newaxis], middles, ranked)


def with_new_choices(box: Box, samples: Floats, source: S) -> tuple[Floats, S]:
    """Draw a choice again in about one sample of every few."""
    if not len(box.unordered):
        return samples, source
    draws, source = source.uniforms(2 * len(samples) * len(box.unordered))
    coins, picks = draws.reshape(2, len(samples), -1)
    is_redrawn = coins < 1 / (len(box.ordered) + 2 * len(box.unordered))
    others, changed = np.floor(picks * box.width[box.unordered]), samples.copy()
    changed[:, box.unordered] = np.where(is_redrawn, others, samples[:, box.unordered])
    return changed, source
