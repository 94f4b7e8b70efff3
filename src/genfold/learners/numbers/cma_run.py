"""One run of CMA-ES, from a starting point until it has nothing more to give.

A quadratic model ranks each generation's samples, and its minimum joins them. The best are scored
first. If the model ranked those well, its word is taken for the rest (Hansen's lq-CMA-ES).
"""

from functools import partial

import attrs
import numpy as np

from genfold.arrays.algebra import TINY
from genfold.arrays.frozen import ReadOnlyArrays
from genfold.arrays.portable import middle
from genfold.arrays.types import Floats
from genfold.learners.numbers.box import Box
from genfold.learners.numbers.cma import Gaussian
from genfold.learners.numbers.failure_model import FailureModel, avoiding
from genfold.learners.numbers.model_minimum import modelled_minimum
from genfold.learners.numbers.quadratic_model import QuadraticModel
from genfold.learners.numbers.training_set import TrainingSet
from genfold.learners.numbers.variation import with_new_choices
from genfold.records.better import best_first
from genfold.sources.source import S

_SCORED_FIRST = 6  # one sample in so many, while the model is trusted
_REACH = 3  # sigmas
_ONE_FIFTH, _HOLD = 0.2, 0.5  # Rechenberg's rule: with fewer successes, sigma shrinks to this
_SETTLED, _ZOOM = 0.001, 0.03  # of sigma: a minimum that moves less makes it shrink to this
_SETTLED_ON_EDGE = 0.01  # where constraints hold the minimum, and so make it surer

# A run is over when it has not gained for long, or when its scores have become alike.
_STALL, _WINDOW = 60, 4  # samples for each gene: with no gain, and over which scores are compared
_LEAST_GENERATIONS = 5  # added to both
_ALIKE = 1e-12  # of the score
_CREEP = 0.02  # of the way to the record; a run that gains less in that time has not gained
_NARROW, _NARROW_AT_ZERO = 1e-15, 1e-30  # sigma, beside the mean and beside the range


@attrs.frozen
class CmaRun(ReadOnlyArrays):
    gaussian: Gaussian
    offspring: int
    best: Floats  # the best point of this run, whose choices the samples mostly keep
    best_values: Floats
    training_set: TrainingSet
    model: QuadraticModel | None
    samples: Floats  # this generation's, the most promising first
    values: Floats  # of the first few samples, which have been scored
    is_trusted: bool = False
    losses: tuple[float, ...] = ()  # the best of each of the latest generations
    stagnant: int = 0  # generations since the last gain
    calls_to_next_fit: int = 0  # so that fitting takes little time for each call
    anchor: Floats | None = None  # the values of a given start, until the samples do as well
    mark: float | None = None  # the loss at the last gain that counted, if the best has crept on
    is_over: bool = False

    @staticmethod
    def around(
        box: Box, start: Floats, sigma: Floats, offspring: int, known: TrainingSet
    ) -> "CmaRun":
        gaussian = Gaussian.around(start[box.ordered], sigma[box.ordered] + TINY)
        unscored, model = np.full(known.values.shape[1], np.nan), known.model(box, gaussian)
        samples, values = known.points[:0], known.values[:0]
        return CmaRun(gaussian, offspring, start, unscored, known, model, samples, values)

    def propose(
        self, box: Box, batch: int, least: int, failures: FailureModel | None, source: S
    ) -> tuple[Floats, "CmaRun", S]:
        """Give the next samples to score, and draw a generation of them if none are waiting."""
        run = self
        if not len(self.samples):
            samples, source = avoiding(failures, box, partial(self._generation, box), source)
            run = attrs.evolve(self, samples=samples)
        waiting = run.samples[len(self.values) :]
        count = len(waiting)
        if self.is_trusted and not len(self.values):
            count = max(least, 1 + count // _SCORED_FIRST, self.calls_to_next_fit)
        return waiting[: batch or count], run, source

    def learn(self, box: Box, points: Floats, values: Floats, record: float) -> "CmaRun":
        """Take the values of a generation's children. `record` is the best loss of all runs."""
        own = values[: self._own_count(box, points)]
        so_far = np.concatenate((self.values, own))
        training_set = self.training_set.including(box, points, values)
        calls_to_next_fit = self.calls_to_next_fit - len(points)
        run = attrs.evolve(
            self, training_set=training_set, values=so_far, calls_to_next_fit=calls_to_next_fit
        )
        contenders = np.concatenate((self.best_values[np.newaxis], own))
        if winner := best_first(contenders).item(0):
            run = run._with_best(points[winner - 1], contenders[winner], record)
        is_confirmed = (
            self.model is not None
            and bool(np.isfinite(values).all())  # the model knows nothing of where calls fail
            and training_set.confirms(box, self.model, len(points))
        )
        if not is_confirmed and len(so_far) < len(self.samples):
            return run  # the rest must be scored too
        is_settled = is_confirmed and self._is_settled(box)
        return run._next_generation(box, is_confirmed, is_settled)

    def reaches(self, box: Box, point: Floats) -> bool:
        """Tell whether a point lies within a few steps of the distribution's mean."""
        gaps = np.abs(point[box.ordered] - self.gaussian.mean)
        return bool((gaps <= _REACH * self.gaussian.sigma).all())

    def moved_to(self, box: Box, point: Floats, values: Floats) -> "CmaRun":
        """Go on from a better point, with a new generation of samples."""
        return attrs.evolve(
            self,
            gaussian=attrs.evolve(self.gaussian, mean=point[box.ordered]),
            best=point,
            best_values=values,
            training_set=self.training_set.including(box, point[np.newaxis], values[np.newaxis]),
            samples=self.samples[:0],
            values=self.values[:0],
            stagnant=0,
            mark=None,
        )

    def _with_best(self, point: Floats, values: Floats, record: float) -> "CmaRun":
        """Gains that would never add up to the record are only creeping, and buy no more time."""
        loss, mark = values.item(0), self.best_values.item(0) if self.mark is None else self.mark
        least_gain = max(_ALIKE * abs(loss), _CREEP * (loss - record))
        run = attrs.evolve(self, best=point, best_values=values)
        if (self.best_values[1:] <= 0).all() and mark - loss < least_gain:
            return attrs.evolve(run, mark=mark)
        return attrs.evolve(run, stagnant=0, mark=None)

    def _own_count(self, box: Box, points: Floats) -> int:
        """Count the first points that are our waiting samples. A stage may have added others."""
        waiting = self.samples[len(self.values) :][: len(points)]
        is_own = (box.points(box.population(waiting)) == points[: len(waiting)]).all(axis=1)
        return int(np.logical_and.accumulate(is_own).sum())

    def _generation(self, box: Box, source: S) -> tuple[Floats, S]:
        samples = self.best[np.newaxis].repeat(self.offspring, axis=0)
        samples[:, box.ordered], source = self.gaussian.sample(self.offspring, source)
        samples, source = with_new_choices(box, box.completed(samples), source)
        if self.model is None:
            return samples, source
        order = best_first(self.model.predict(box, samples))
        centre = self.best.copy()
        centre[box.ordered] = self.gaussian.mean
        minimum = modelled_minimum(box, self.model, centre)
        return np.concatenate((minimum[np.newaxis], samples[order[:-1]])), source

    def _is_settled(self, box: Box) -> bool:
        """Tell whether a trusted model has put its minimum where the best point is already."""
        if box.has_steps or not self.is_trusted:  # rounding alone would put it there
            return False
        gaps = np.abs(self.samples[0] - self.best)[box.ordered]
        near = _SETTLED_ON_EDGE if self.training_set.has_constraints else _SETTLED
        return bool((gaps < near * self.gaussian.sigma).all())

    def _next_generation(self, box: Box, is_confirmed: bool, is_settled: bool) -> "CmaRun":
        window = _LEAST_GENERATIONS + _WINDOW * len(box.ordered) // self.offspring
        losses = (*self.losses, self.values.item(best_first(self.values)[0], 0))[-window:]
        values, model = self.values, None
        if self.model and len(values) < len(self.samples):
            model = self.training_set.model(box, self.gaussian) or self.model
            values = model.predict(box, self.samples)
        is_held = self.anchor is not None and self._share_beating(self.anchor) < _ONE_FIFTH
        gaussian = self._zoomed(box, _HOLD) if is_held else self._updated(box, values, is_settled)
        if gaussian is None or self._is_over(box, losses):
            return attrs.evolve(self, is_over=True)
        has_failed = self.model is not None and not is_confirmed
        must_wait = (
            is_held
            or self.calls_to_next_fit > 0
            or (has_failed and not self.training_set.can_do_better(box))
        )
        if model is None and not must_wait:
            model = self.training_set.model(box, gaussian)
        return attrs.evolve(
            self,
            gaussian=gaussian,
            model=model,
            training_set=self.training_set.having_paid_for(box, model),
            samples=self.samples[:0],
            values=self.values[:0],
            is_trusted=is_confirmed,
            losses=losses,
            stagnant=self.stagnant + 1,
            anchor=self.best_values if is_held else None,
            calls_to_next_fit=model.calls_per_fit if model else self.calls_to_next_fit,
        )

    def _updated(self, box: Box, values: Floats, is_settled: bool) -> Gaussian | None:
        if is_settled:  # CMA-ES would need many generations to see that the way is inward
            return self._zoomed(box, _ZOOM)
        has_constraints = self.training_set.has_constraints
        order = best_first(_relaxed(values) if has_constraints else values)
        harmless = 1 if has_constraints else len(order) // 2  # places
        if self.model and not self.is_trusted and 0 not in order[:harmless]:
            # A poor model's minimum lies in a good direction, but too far. It must not repel.
            order = order[order > 0]
        return self.gaussian.updated(box.clipped(self.samples[order])[:, box.ordered])

    def _zoomed(self, box: Box, factor: float) -> Gaussian:
        sigma = factor * self.gaussian.sigma + TINY
        return attrs.evolve(self.gaussian, mean=self.best[box.ordered], sigma=sigma)

    def _share_beating(self, values: Floats) -> float:
        order = best_first(np.concatenate((values[np.newaxis], self.values)))
        return int(order.argmin()) / len(self.values)

    def _is_over(self, box: Box, losses: tuple[float, ...]) -> bool:
        stall = _LEAST_GENERATIONS + _STALL * len(box.ordered) // self.offspring
        has_stalled = self.stagnant > stall
        # With steps, some samples always stray, so only the best of each generation tell.
        recent = losses if box.has_steps else (*losses, *self.values[:, 0].tolist())
        spread, loss = max(recent) - min(recent), self.best_values.item(0)
        is_feasible = bool((self.best_values[1:] <= 0).all())  # until then, scores say nothing
        is_flat = is_feasible and spread <= _ALIKE * abs(loss)
        narrow = _NARROW * np.abs(self.gaussian.mean) + _NARROW_AT_ZERO * box.width[box.ordered]
        is_narrow = bool((self.gaussian.sigma <= narrow).all())
        return has_stalled or is_narrow or (is_flat and len(losses) >= _LEAST_GENERATIONS)


def _relaxed(values: Floats) -> Floats:
    """Widen the constraints that pass through the samples, if few samples keep them all.

    Else an equality would be all that counts, and the score never. This is the epsilon level of
    Takahama and Sakai.
    """
    constraints = values[np.isfinite(values).all(axis=1), 1:]
    if not constraints.size or (constraints <= 0).all(axis=1).sum() > _ONE_FIFTH * len(values):
        return values
    is_crossed = (constraints.min(axis=0) < 0) & (constraints.max(axis=0) > 0)
    slack: Floats = np.append(0, is_crossed * middle(np.abs(constraints)))
    return values - slack
