"""Where a run of CMA-ES begins, with what steps, and with how many offspring."""

import math

import attrs
import numpy as np

from genfold.arrays.portable import mean, row_totals
from genfold.arrays.types import Floats
from genfold.learners.numbers.box import Box
from genfold.learners.numbers.cma import usual_offspring
from genfold.learners.numbers.cma_run import CmaRun
from genfold.learners.numbers.quadratic_model import FULL, term_counts
from genfold.learners.numbers.training_set import TrainingSet
from genfold.records.better import best_first
from genfold.sources.source import S

FEW_GENES = 30  # with which the first run begins at the best point itself

_SIGMA = 0.3  # of each range, for a run that starts anywhere
_POLISH_SIGMA = 0.01  # for one that starts where a coordinate search has gained
_GUESS_SIGMA = 0.2  # of the guess, which is likely to be of the right size whatever the range
_GUESS_LIMITS = 0.001, 0.05  # of each range: the least and the most that this may come to
_MOST_GROWTHS = 6  # each restart has half as many offspring again
_QUICK_RESTARTS = 2  # before that begins, where constraints may cut the space into a few valleys


@attrs.frozen
class Starts:
    box: Box
    least: int  # offspring

    def among(self, points: Floats, values: Floats, *, are_random: bool) -> CmaRun:
        """Begin among the chromosomes of a population."""
        ranked, genes = points[best_first(values)], self.box.ordered
        start = ranked[0].copy()
        # Among many genes, the mean of some points is a better bet than the luckiest of them.
        pull = max(0, 1 - FEW_GENES / len(genes))
        start[genes] += pull * (row_totals(points.T / len(points)) - start)[genes]
        share = _SIGMA if are_random or len(points) == 1 else self._spread_of_best(ranked)
        return self._around(start, share * self.box.width, self._known(points, values))

    def at_guess(self, guess: Floats, points: Floats, values: Floats) -> CmaRun:
        """If the guess is the best point, stay with it however narrow its valley."""
        run = self._around(guess, self._guess_sigma(guess), self._known(points, values))
        row = best_first(values)[0]
        is_best = (guess == points[row]).all() and np.isfinite(values[row]).all()
        return attrs.evolve(run, best_values=values[row], anchor=values[row]) if is_best else run

    def following(self, lead: TrainingSet) -> CmaRun:
        return self.at_guess(lead.points[-1], lead.points, lead.values)

    def polishing(self, point: Floats, blank: TrainingSet) -> CmaRun:
        """Close to a bound, the distance from it is the scale that matters."""
        distance = np.minimum(point - self.box.low, self.box.high - point)
        usual = _POLISH_SIGMA * self.box.width
        sigma = np.where(distance > 0, np.minimum(distance, usual), usual)
        return self._around(point, sigma, blank)

    def anywhere(self, restarts: int, blank: TrainingSet, source: S) -> tuple[CmaRun, S]:
        box, growths = self.box, restarts - _QUICK_RESTARTS * blank.has_constraints
        draws, source = source.uniforms(len(box.low))
        start = box.snapped(box.low + draws * box.width)
        return self._around(start, _SIGMA * box.width, blank, growths), source

    def _around(self, start: Floats, sigma: Floats, known: TrainingSet, growths: int = 0) -> CmaRun:
        """Samples are cheap where a full model ranks them, and steps hide small differences."""
        box = self.box
        factor = 2 if box.has_steps else 1.5 if len(term_counts(box, calls=0)) == FULL else 1
        offspring = int(factor * usual_offspring(len(box.ordered)))
        for _ in range(min(growths, _MOST_GROWTHS)):
            offspring += offspring // 2
        return CmaRun.around(box, start, sigma, max(offspring, self.least), known)

    def _known(self, points: Floats, values: Floats) -> TrainingSet:
        return TrainingSet(points[:0], values[:0]).including(self.box, points, values)

    def _guess_sigma(self, point: Floats) -> Floats:
        least, most = (share * self.box.width for share in _GUESS_LIMITS)
        return np.clip(_GUESS_SIGMA * np.abs(point), least, most)

    def _spread_of_best(self, ranked: Floats) -> float:
        """Give the share of each range by which another search has left its best few apart."""
        genes = self.box.ordered
        few = ranked[: usual_offspring(len(genes)), genes] / self.box.width[genes]
        gaps = (few[1:] - few[0]).ravel()
        return min(max(math.sqrt(mean(gaps * gaps)), _POLISH_SIGMA), _SIGMA)
