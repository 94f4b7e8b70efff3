"""The learner for numbers: runs of CMA-ES with ever more offspring (Auger and Hansen's IPOP).

A run that sets a record is followed by a coordinate search. If that gains, the next run polishes
its find.
"""

import attrs
import numpy as np

from genfold.arrays.duplicates import different_rows
from genfold.arrays.frozen import ReadOnlyArrays
from genfold.arrays.portable import quietly
from genfold.arrays.types import Floats
from genfold.core.learning import Steerable
from genfold.core.state import State, archive_of
from genfold.learners.numbers.box import Box, box_of
from genfold.learners.numbers.cma import usual_offspring
from genfold.learners.numbers.cma_run import CmaRun
from genfold.learners.numbers.coordinate_search import CoordinateSearch
from genfold.learners.numbers.quadratic_model import FULL, term_counts
from genfold.learners.numbers.training_set import TrainingSet
from genfold.records.better import best_first
from genfold.records.population import G, Population
from genfold.records.scored import Scored, goal_losses
from genfold.roles.shapes import Breed
from genfold.sources.source import RandomSource, S
from genfold.spaces import Space

_SIGMA = 0.3  # of each range, for a run that starts anywhere
_POLISH_SIGMA = 0.01  # for one that starts where a coordinate search has gained
_GUESS_SIGMA = 0.2  # of the guess, which is likely to be of the right size whatever the range
_GUESS_LIMITS = 0.001, 0.05  # of each range: the least and the most that this may come to
_MOST_GROWTHS = 6  # each restart has half as many offspring again
_ROUNDS_AFTER_JUMP = 5  # a long step that gains shows that looking for longer may pay
_NOTICEABLE = 1e-9  # of the score


@quietly
def number_learner(
    state: State[G, RandomSource], *, batch: int = 0, least: int = 1
) -> "RestartingCma[G]":
    """Begin from the best guess, or else from the best chromosome."""
    box, guess = box_of(state.space), archive_of(state).best_guess
    points, values = box.points(state.population), _values(state.scored)
    rows = different_rows(points)  # copies tell nothing
    known = TrainingSet(points[:0], values[:0]).including(box, points[rows], values[rows])
    row = best_first(values)[0]
    start, sigma = points[row], _SIGMA * box.width
    if guess is not None:
        start = box.points(guess)[0]
        sigma = _guess_sigma(box, start)
    run = CmaRun.around(box, start, sigma, max(_offspring(box, 0), least), known)
    if guess is not None and (start == points[row]).all() and np.isfinite(values[row]).all():
        run = attrs.evolve(run, best_values=values[row], anchor=values[row])
    return RestartingCma(state.space, batch, least, points[row], values[row], run)


@attrs.frozen
class RestartingCma(ReadOnlyArrays, Steerable[G]):
    space: Space[G]
    batch: int  # children in each generation, or 0 to let the learner choose
    least: int  # and then at least so many
    best: Floats
    best_values: Floats
    phase: CmaRun | CoordinateSearch | None  # none once a run of CMA-ES is over
    restarts: int = 0
    rounds_due: int = 1  # of the coordinate search that follows the next run of CMA-ES
    lead: TrainingSet | None = None  # an unasked point, from which the next restart is to begin

    @quietly
    def propose(
        self, state: State[G, S], breed: Breed[G]
    ) -> tuple[Population[G], "RestartingCma[G]", S]:
        box = box_of(self.space)
        phase, restarts, source = self._current_phase(box, state.source)
        if isinstance(phase, CoordinateSearch):
            count = self.batch or max(self.least, 2 * usual_offspring(len(box.ordered)))
            points, source = phase.propose(box, self.best, count, source)
        else:
            points, phase, source = phase.propose(box, self.batch, self.least, source)
        lead = self.lead if restarts == self.restarts else None
        memory = attrs.evolve(self, phase=phase, restarts=restarts, lead=lead)
        return box.population(points), memory, source

    @quietly
    def learn(self, children: Scored[G]) -> "RestartingCma[G] | None":
        box, values = box_of(self.space), _values(children, len(self.best_values))
        if self.phase is None or values.shape[1] > len(self.best_values):
            return None  # nothing was proposed, or there is a rule that no earlier result had
        points = box.points(children.population)
        order = best_first(np.concatenate((self.best_values[np.newaxis], values)))
        gains = order[: order.argmin()] - 1  # the children that beat the record, best first
        best, best_values, is_record = self.best, self.best_values, False
        if len(gains):
            best, best_values, record = points[gains[0]], values[gains[0]], best_values.item(0)
            is_record = not abs(best_values.item(0) - record) <= _NOTICEABLE * abs(record)
        phase: CmaRun | CoordinateSearch | None
        if isinstance(self.phase, CoordinateSearch):
            phase = self.phase.learn(box, points[gains] - self.best, len(points), is_record)
            rounds = _ROUNDS_AFTER_JUMP if phase.has_jumped else 0
        else:
            phase = self.phase.learn(box, points, values)
            rounds = max(self.rounds_due, int(is_record))
        return attrs.evolve(
            self, best=best, best_values=best_values, phase=phase, rounds_due=rounds
        )

    @quietly
    def steered(self, space: Space[G], results: Scored[G]) -> "RestartingCma[G] | None":
        """Follow up a new record at once, and any other good point at the next restart."""
        box, values = box_of(self.space), _values(results, len(self.best_values))
        if values.shape[1] > len(self.best_values):
            return None
        points, row = box.points(results.population), best_first(values)[0]
        point, run = points[row], self.phase if isinstance(self.phase, CmaRun) else None
        is_near = run is not None and run.reaches(box, point)
        lead = TrainingSet(points[[row]], values[[row]])
        if not np.isfinite(lead.values).all():
            return self
        if not best_first(np.stack((self.best_values, values[row]))).item(0):
            return self if is_near or (point == self.best).all() else attrs.evolve(self, lead=lead)
        if run and is_near:  # what it has learnt of the valley's shape still holds
            run = run.moved_to(box, point, values[row])
        else:
            run = _following(box, lead, self.least)
        return attrs.evolve(self, best=point, best_values=values[row], phase=run, rounds_due=1)

    def _current_phase(self, box: Box, source: S) -> tuple[CmaRun | CoordinateSearch, int, S]:
        """Go on with this phase, or begin the next. Give the count of restarts too."""
        phase, restarts = self.phase, self.restarts
        if isinstance(phase, CmaRun) or (phase and phase.calls_left > 0):
            return phase, restarts, source
        if self.lead is not None:
            return _following(box, self.lead, self.least), restarts + 1, source
        if phase is None and self.rounds_due:
            return CoordinateSearch.of(box, self.rounds_due), restarts, source
        if phase and phase.has_gained:
            start, sigma, offspring = self.best, _polish_sigma(box, self.best), _offspring(box, 0)
        else:
            (draws, source), restarts = source.uniforms(self.space.length), restarts + 1
            start, sigma = box.snapped(box.low + draws * box.width), _SIGMA * box.width
            offspring = _offspring(box, restarts)
        known = TrainingSet.none(len(self.best), len(self.best_values))
        return (
            CmaRun.around(box, start, sigma, max(offspring, self.least), known),
            restarts,
            source,
        )


def _following(box: Box, lead: TrainingSet, least: int) -> CmaRun:
    sigma = _guess_sigma(box, lead.points[-1])
    return CmaRun.following(box, lead, sigma, max(_offspring(box, 0), least))


def _guess_sigma(box: Box, point: Floats) -> Floats:
    least, most = (share * box.width for share in _GUESS_LIMITS)
    return np.clip(_GUESS_SIGMA * np.abs(point), least, most)


def _polish_sigma(box: Box, point: Floats) -> Floats:
    """Close to a bound, the distance from it is the scale that matters."""
    distance, usual = np.minimum(point - box.low, box.high - point), _POLISH_SIGMA * box.width
    return np.where(distance > 0, np.minimum(distance, usual), usual)


def _offspring(box: Box, restarts: int) -> int:
    """Samples are cheap where a full model ranks them, and steps hide small differences."""
    factor = 2 if box.has_steps else 1.5 if len(term_counts(box)) == FULL else 1
    count = int(factor * usual_offspring(len(box.ordered)))
    for _ in range(min(restarts, _MOST_GROWTHS)):
        count += count // 2
    return count


def _values(scored: Scored[G], width: int = 1) -> Floats:
    rules = scored.violations
    padding = np.zeros((len(rules), max(0, width - 1 - rules.shape[1])))
    return np.concatenate((goal_losses(scored), rules, padding), axis=1)
