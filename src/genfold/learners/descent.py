"""One run of CMA-ES, from a starting point until it has nothing more to give.

A quadratic model ranks each generation's samples, and its minimum joins them. The best are scored
first. If the model ranked those well, its word is taken for the rest (Hansen's lq-CMA-ES).
"""

import attrs
import numpy as np

from genfold.core.arrays import Floats
from genfold.core.better import by_rules_and_score
from genfold.core.randomness import S
from genfold.learners.algebra import TINY
from genfold.learners.box import Box, Sealed
from genfold.learners.cma import Gaussian
from genfold.learners.evidence import Evidence, modelled_minimum, predicted
from genfold.learners.quadratic import Quadratic

_SCORED_FIRST = 6  # one sample in so many, while the model is trusted
_SCREENED = 8  # samples for each child; rounding spoils the minimum, so the best of these joins it
_LEAST_SIGMA, _LEAST_SIGMAS_IN_ALL = 0.2, 0.45  # of a step: for one gene, and shared by all

# A run is over when it has not gained for long, or when its scores have become alike.
_LEAST_GENERATIONS = 10
_STALL, _WINDOW = 60, 15  # samples for each gene
_ALIKE = 1e-12  # of the score
_HOPELESS = 0.003  # of the way that is left to the record
_NARROW, _NARROW_AT_ZERO = 1e-15, 1e-30  # sigma, beside the mean and beside the range


@attrs.frozen
class Descent(Sealed):
    gaussian: Gaussian
    offspring: int
    leader: Floats  # the best point of this run, whose choices the samples mostly keep
    leader_values: Floats
    evidence: Evidence
    model: Quadratic | None
    samples: Floats  # this generation's, the most promising first
    answers: Floats  # the values of the first few of them
    is_trusted: bool = False
    losses: tuple[float, ...] = ()  # the best of each of the latest generations
    age: int = 0  # generations since the leader was found

    @staticmethod
    def around(
        box: Box, start: Floats, sigma: Floats, offspring: int, known: Evidence
    ) -> "Descent":
        sigma = np.maximum(sigma, _least_sigma(box, start))
        gaussian = Gaussian.around(start[box.ordered], sigma[box.ordered])
        unscored, model = np.full(known.values.shape[1], np.nan), known.model(box, gaussian)
        return Descent(
            gaussian, offspring, start, unscored, known, model, known.points[:0], known.values[:0]
        )

    def propose(self, box: Box, batch: int, least: int, source: S) -> tuple[Floats, "Descent", S]:
        """Give the next samples to score, and draw a generation of them if none are waiting."""
        descent = self
        if not len(self.samples):
            samples, source = self._generation(box, source)
            descent = attrs.evolve(self, samples=samples)
        waiting = descent.samples[len(self.answers) :]
        count = len(waiting)
        if self.is_trusted and not len(self.answers):
            count = max(least, 1 + count // _SCORED_FIRST)
        return waiting[: batch or count], descent, source

    def learn(self, box: Box, points: Floats, values: Floats, record: float) -> "Descent | None":
        """Take the values of the proposed samples. Give None when the run is over."""
        answers = np.concatenate((self.answers, values))[: len(self.samples)]
        evidence = self.evidence.including(box, points, values)
        descent = attrs.evolve(self, evidence=evidence, answers=answers)
        contest = np.concatenate((self.leader_values[np.newaxis], values))
        if winner := by_rules_and_score(contest).item(0):
            descent = attrs.evolve(
                descent, leader=points[winner - 1], leader_values=contest[winner], age=0
            )
        is_confirmed = self.model is not None and evidence.confirms(box, self.model, len(points))
        if not is_confirmed and len(answers) < len(self.samples):
            return descent  # the rest must be scored too
        return descent._next_generation(box, is_confirmed, record)

    def _next_generation(self, box: Box, is_confirmed: bool, record: float) -> "Descent | None":
        values, model = self.answers, None
        if self.model and len(values) < len(self.samples):
            model = self.evidence.model(box, self.gaussian) or self.model
            values = predicted(box, model, self.samples)
        ranked = np.clip(self.samples[by_rules_and_score(values)], box.low, box.high)
        gaussian = self.gaussian.updated(
            ranked[:, box.ordered], _least_sigma(box, self.leader)[box.ordered]
        )
        window = _LEAST_GENERATIONS + _WINDOW * len(box.ordered) // self.offspring
        losses = (*self.losses, self.answers.item(by_rules_and_score(self.answers)[0], 0))[-window:]
        if gaussian is None or self._is_over(box, losses, record):
            return None
        has_failed = self.model is not None and not is_confirmed  # then it rests for a generation
        if model is None and (not has_failed or self.evidence.can_do_better(box)):
            model = self.evidence.model(box, gaussian)
        return attrs.evolve(
            self,
            gaussian=gaussian,
            model=model,
            samples=self.samples[:0],
            answers=self.answers[:0],
            is_trusted=is_confirmed,
            losses=losses,
            age=self.age + 1,
        )

    def _generation(self, box: Box, source: S) -> tuple[Floats, S]:
        samples, source = self._drawn(box, self.offspring, source)
        if self.model is None:
            return samples, source
        if self.is_trusted and box.has_steps:
            many, source = self._drawn(box, _SCREENED * self.offspring, source)
            samples[-1] = many[by_rules_and_score(predicted(box, self.model, many))[0]]
        centre = self.leader.copy()
        centre[box.ordered] = self.gaussian.mean
        minimum = modelled_minimum(box, self.model, centre, self.is_trusted)
        order = by_rules_and_score(predicted(box, self.model, samples))
        return np.concatenate((minimum[np.newaxis], samples[order[:-1]])), source

    def _drawn(self, box: Box, count: int, source: S) -> tuple[Floats, S]:
        samples = np.tile(self.leader, (count, 1))
        samples[:, box.ordered], source = self.gaussian.sample(count, source)
        if len(box.unordered):
            draws, source = source.uniforms(2 * count * len(box.unordered))
            coins, picks = draws.reshape(2, count, -1)
            is_redrawn = coins < 1 / (len(box.ordered) + 2 * len(box.unordered))
            others = np.floor(picks * box.width[box.unordered])
            samples[:, box.unordered] = np.where(is_redrawn, others, samples[:, box.unordered])
        return samples, source

    def _is_over(self, box: Box, losses: tuple[float, ...], record: float) -> bool:
        if self.age > _LEAST_GENERATIONS + _STALL * len(box.ordered) // self.offspring:
            return True
        # With steps, some samples always stray, so only the best of each generation tell.
        recent = losses if box.has_steps else (*losses, *self.answers[:, 0].tolist())
        spread, loss = max(recent) - min(recent), self.leader_values.item(0)
        is_level = spread <= max(_ALIKE * abs(loss), _HOPELESS * (loss - record))
        narrow = _NARROW * np.abs(self.gaussian.mean) + _NARROW_AT_ZERO * box.width[box.ordered]
        return (is_level and len(losses) >= _LEAST_GENERATIONS) or bool(
            (self.gaussian.sigma <= narrow).all()
        )


def _least_sigma(box: Box, point: Floats) -> Floats:
    """A gene with steps must keep trying its neighbours (Marty and others' lower bound)."""
    steps = box.axes.step
    if box.has_steps:  # on a log scale, a step is the shorter the larger the value
        steps = np.where(box.axes.is_log, steps / box.axes.genes_at(point), steps)
    return np.maximum(steps * min(_LEAST_SIGMA, _LEAST_SIGMAS_IN_ALL / len(box.ordered)), TINY)
