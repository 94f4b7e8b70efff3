"""The learner for numbers: runs of CMA-ES with ever more offspring (Auger and Hansen's IPOP).

A run that sets a record is followed by a coordinate search. If that gains, the next run polishes
its find. The search is done when a few runs have ended at the same record.
"""

from functools import partial
from typing import Generic

import attrs
import numpy as np

from genfold.arrays.duplicates import different_rows
from genfold.arrays.frozen import ReadOnlyArrays
from genfold.arrays.portable import quietly
from genfold.arrays.types import Floats, Mask
from genfold.core.own_learners import OwnLearner
from genfold.core.state import Memory, State, archive_of, terms_of, top_of
from genfold.learners.numbers.agreement import Agreement, Result
from genfold.learners.numbers.box import Box, box_of
from genfold.learners.numbers.cma import usual_offspring
from genfold.learners.numbers.cma_run import CmaRun
from genfold.learners.numbers.coordinate_search import CoordinateSearch
from genfold.learners.numbers.failure_model import FailureModel, avoiding
from genfold.learners.numbers.starts import Starts
from genfold.learners.numbers.training_set import TrainingSet
from genfold.records.better import best_first
from genfold.records.population import G, Population
from genfold.records.scored import Scored, as_proposed, failures, goal_losses
from genfold.roles.shapes import Breed
from genfold.sources.source import RandomSource, S
from genfold.spaces import Space, has_at_most
from genfold.spaces.kinds import has_ordered_gene

_ROUNDS_AFTER_JUMP = 5  # a long step that gains shows that looking for longer may pay


@attrs.frozen(repr=False)
class CmaEs(OwnLearner):
    """CMA-ES with restarts, for numbers. It learns the shape of a valley, and follows it."""

    def __call__(self, state: State[G, RandomSource], /) -> Memory[G]:
        self._check_fit(state)
        return _begun(state, terms_of(state).batch, terms_of(state).least)

    def _lack(self, space: Space[G], has_goals: bool) -> str | None:
        if has_at_most(space, 1) or not has_ordered_gene(space):
            return "it needs numbers with a range to move in. Walk serves bits, choices and orders"
        return "it follows one score, and the problem has several goals" if has_goals else None


@quietly
def _begun(state: State[G, RandomSource], batch: int, least: int) -> "RestartingCma[G]":
    """Begin from the best guess, or else from the best chromosome."""
    box, guess = box_of(state.space), archive_of(state).best_guess
    points, values = box.points(state.population), _values(state.scored)
    rows = different_rows(points)  # copies tell nothing
    points, values, starts = points[rows], values[rows], Starts(box, least)
    if guess is None:
        run = starts.among(points, values, are_random=not state.generation)
    else:
        run = starts.at_guess(box.points(guess)[0], points, values)
    row, agreement = best_first(values)[0], Agreement.for_first(values)
    memory = RestartingCma(state.space, batch, least, points[row], values[row], run, agreement)
    known = top_of(state).ranked()
    return memory._noting_failures(box, box.points(known.population), failures(known))


@attrs.frozen
class RestartingCma(ReadOnlyArrays, Generic[G]):
    space: Space[G]
    batch: int  # children in each generation, or 0 to let the learner choose
    least: int  # and then at least so many
    best: Floats
    best_values: Floats
    phase: CmaRun | CoordinateSearch | None  # none once a run of CMA-ES is over
    agreement: Agreement = attrs.field(factory=Agreement)
    restarts: int = 0
    rounds_due: int = 1  # of the coordinate search that follows the next run of CMA-ES
    lead: TrainingSet | None = None  # an unasked point, from which the next restart is to begin
    failures: FailureModel | None = None  # once a call has failed

    @quietly
    def propose(
        self, state: State[G, S], breed: Breed[G]
    ) -> tuple[Population[G], "RestartingCma[G]", S]:
        box = box_of(self.space)
        phase, restarts, source = self._current_phase(box, state.source)
        if isinstance(phase, CoordinateSearch):
            count = self.batch or max(self.least, 2 * usual_offspring(len(box.ordered)))
            steps = partial(phase.propose, box, self.best, count)
            points, source = avoiding(self.failures, box, steps, source)
        else:
            points, phase, source = phase.propose(
                box, self.batch, self.least, self.failures, source
            )
        lead = self.lead if restarts == self.restarts else None
        memory = attrs.evolve(self, phase=phase, restarts=restarts, lead=lead)
        return box.population(points), memory, source

    @quietly
    def learn(self, children: Scored[G]) -> "RestartingCma[G] | None":
        box, values = box_of(self.space), _values(children, len(self.best_values))
        if self.phase is None or values.shape[1] > len(self.best_values):
            return None  # nothing was proposed, or there is a constraint that no earlier result had
        points = box.points(as_proposed(children).population)
        order = best_first(np.concatenate((self.best_values[np.newaxis], values)))
        gains = order[: order.argmin()] - 1  # the children that beat the record, best first
        memory = self._with_best(points[gains[0]], values[gains[0]]) if len(gains) else self
        is_record = memory is not self and not self.agreement.holds(self._record, memory._record)
        memory = memory._noting_failures(box, points, ~(values[:, 0] < np.inf))
        if isinstance(self.phase, CoordinateSearch):
            phase = self.phase.learn(box, points[gains] - self.best, values, is_record)
            return attrs.evolve(
                memory, phase=phase, rounds_due=_ROUNDS_AFTER_JUMP * phase.has_jumped
            )
        run = self.phase.learn(box, points, values, memory.best_values.item(0))
        return attrs.evolve(memory, rounds_due=max(self.rounds_due, int(is_record)))._with_run(run)

    def has_converged(self, times: int) -> bool:
        return self.agreement.is_reached(self._record, self.restarts + 1, times)

    @property
    def _record(self) -> Result:
        return self.best, self.best_values

    def _noting_failures(self, box: Box, points: Floats, has_failed: Mask) -> "RestartingCma[G]":
        if self.failures:
            return attrs.evolve(self, failures=self.failures.including(box, points, has_failed))
        if has_failed.any():
            return attrs.evolve(self, failures=FailureModel.of(box, points, has_failed))
        return self

    def _with_run(self, run: CmaRun) -> "RestartingCma[G]":
        """A run that has come to an earlier one's result need not polish it again."""
        agreement = self.agreement
        may_end = run.is_over or (agreement.count and run.is_trusted)
        if may_end and agreement.holds((run.best, run.best_values), self._record):
            agreement = attrs.evolve(agreement, count=agreement.count + 1)
            return attrs.evolve(self, phase=None, agreement=agreement)
        return attrs.evolve(self, phase=None if run.is_over else run)

    def _with_best(self, point: Floats, values: Floats) -> "RestartingCma[G]":
        is_as_before = self.agreement.holds(self._record, (point, values))
        agreement = self.agreement if is_as_before else attrs.evolve(self.agreement, count=0)
        return attrs.evolve(self, best=point, best_values=values, agreement=agreement)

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
            run = Starts(box, self.least).following(lead)
        return attrs.evolve(self._with_best(point, values[row]), phase=run, rounds_due=1)

    def _current_phase(self, box: Box, source: S) -> tuple[CmaRun | CoordinateSearch, int, S]:
        """Go on with this phase, or begin the next. Give the count of restarts too."""
        phase, restarts = self.phase, self.restarts
        if isinstance(phase, CmaRun) or (phase and phase.calls_left > 0):
            return phase, restarts, source
        starts = Starts(box, self.least)
        blank = TrainingSet.none(len(self.best), len(self.best_values))
        if self.lead is not None:
            return starts.following(self.lead), restarts + 1, source
        if phase is None and self.rounds_due:
            return CoordinateSearch.of(box, self.rounds_due), restarts, source
        if phase and phase.has_gained:
            return starts.polishing(self.best, blank), restarts, source
        run, source = starts.anywhere(restarts + 1, blank, source)
        return run, restarts + 1, source


def _values(scored: Scored[G], width: int = 1) -> Floats:
    constraints = scored.violations
    padding = np.zeros((len(constraints), max(0, width - 1 - constraints.shape[1])))
    return np.concatenate((goal_losses(scored), constraints, padding), axis=1)
