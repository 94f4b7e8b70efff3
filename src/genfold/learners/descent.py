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
from genfold.learners.evidence import Evidence
from genfold.learners.minimum import modelled_minimum
from genfold.learners.quadratic import Quadratic
from genfold.learners.variation import with_new_choices

_SCORED_FIRST = 6  # one sample in so many, while the model is trusted
_SETTLED, _ZOOM = 0.001, 0.03  # of sigma: a minimum that moves less makes it shrink to this

# A run is over when it has not gained for long, or when its scores have become alike.
_STALL, _WINDOW = 60, 4  # samples for each gene: with no gain, and over which scores are compared
_LEAST_GENERATIONS = 5  # added to both
_ALIKE = 1e-12  # of the score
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
    unpaid: int = 0  # calls to go before the next fit, so that fitting takes little time for each

    @staticmethod
    def around(
        box: Box, start: Floats, sigma: Floats, offspring: int, known: Evidence
    ) -> "Descent":
        gaussian = Gaussian.around(start[box.ordered], sigma[box.ordered] + TINY)
        unscored, model = np.full(known.values.shape[1], np.nan), known.model(box, gaussian)
        samples, answers = known.points[:0], known.values[:0]
        return Descent(gaussian, offspring, start, unscored, known, model, samples, answers)

    def propose(self, box: Box, batch: int, least: int, source: S) -> tuple[Floats, "Descent", S]:
        """Give the next samples to score, and draw a generation of them if none are waiting."""
        descent = self
        if not len(self.samples):
            samples, source = self._generation(box, source)
            descent = attrs.evolve(self, samples=samples)
        waiting = descent.samples[len(self.answers) :]
        count = len(waiting)
        if self.is_trusted and not len(self.answers):
            count = max(least, 1 + count // _SCORED_FIRST, self.unpaid)
        return waiting[: batch or count], descent, source

    def learn(self, box: Box, points: Floats, values: Floats) -> "Descent | None":
        """Take the values of the proposed samples. Give None when the run is over."""
        answers = np.concatenate((self.answers, values))[: len(self.samples)]
        evidence = self.evidence.including(box, points, values)
        unpaid = self.unpaid - len(points)
        descent = attrs.evolve(self, evidence=evidence, answers=answers, unpaid=unpaid)
        contest = np.concatenate((self.leader_values[np.newaxis], values))
        if winner := by_rules_and_score(contest).item(0):
            leader = points[winner - 1]
            descent = attrs.evolve(descent, leader=leader, leader_values=contest[winner], age=0)
        is_confirmed = self.model is not None and evidence.confirms(box, self.model, len(points))
        if not is_confirmed and len(answers) < len(self.samples):
            return descent  # the rest must be scored too
        is_settled = is_confirmed and self._is_settled(box)
        return descent._next_generation(box, is_confirmed, is_settled)

    def _generation(self, box: Box, source: S) -> tuple[Floats, S]:
        samples = self.leader[np.newaxis].repeat(self.offspring, axis=0)
        samples[:, box.ordered], source = self.gaussian.sample(self.offspring, source)
        samples, source = with_new_choices(box, samples, source)
        if self.model is None:
            return samples, source
        centre = self.leader.copy()
        centre[box.ordered] = self.gaussian.mean
        minimum = modelled_minimum(box, self.model, centre)
        order = by_rules_and_score(self.model.predict(box, samples))
        return np.concatenate((minimum[np.newaxis], samples[order[:-1]])), source

    def _is_settled(self, box: Box) -> bool:
        """Tell whether a trusted model has put its minimum where the leader is already."""
        if box.has_steps or not self.is_trusted:  # rounding alone would put it there
            return False
        gaps = np.abs(self.samples[0] - self.leader)[box.ordered]
        return bool((gaps < _SETTLED * self.gaussian.sigma).all())

    def _next_generation(self, box: Box, is_confirmed: bool, is_settled: bool) -> "Descent | None":
        window = _LEAST_GENERATIONS + _WINDOW * len(box.ordered) // self.offspring
        losses = (*self.losses, self.answers.item(by_rules_and_score(self.answers)[0], 0))[-window:]
        values, model = self.answers, None
        if self.model and len(values) < len(self.samples):
            model = self.evidence.model(box, self.gaussian) or self.model
            values = model.predict(box, self.samples)
        gaussian = self._updated(box, values, is_settled)
        if gaussian is None or self._is_over(box, losses):
            return None
        has_failed = self.model is not None and not is_confirmed
        must_rest = self.unpaid > 0 or (has_failed and not self.evidence.can_do_better(box))
        if model is None and not must_rest:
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
            unpaid=model.price if model else self.unpaid,
        )

    def _updated(self, box: Box, values: Floats, is_settled: bool) -> Gaussian | None:
        if is_settled:  # CMA-ES would need many generations to see that the way is inward
            sigma = _ZOOM * self.gaussian.sigma + TINY
            return attrs.evolve(self.gaussian, mean=self.leader[box.ordered], sigma=sigma)
        ranked = self.samples[by_rules_and_score(values)].clip(box.low, box.high)
        return self.gaussian.updated(ranked[:, box.ordered])

    def _is_over(self, box: Box, losses: tuple[float, ...]) -> bool:
        has_stalled = self.age > _LEAST_GENERATIONS + _STALL * len(box.ordered) // self.offspring
        # With steps, some samples always stray, so only the best of each generation tell.
        recent = losses if box.has_steps else (*losses, *self.answers[:, 0].tolist())
        spread, loss = max(recent) - min(recent), self.leader_values.item(0)
        is_feasible = bool((self.leader_values[1:] <= 0).all())  # until then, scores say nothing
        is_level = is_feasible and spread <= _ALIKE * abs(loss)
        narrow = _NARROW * np.abs(self.gaussian.mean) + _NARROW_AT_ZERO * box.width[box.ordered]
        is_narrow = bool((self.gaussian.sigma <= narrow).all())
        return has_stalled or is_narrow or (is_level and len(losses) >= _LEAST_GENERATIONS)
