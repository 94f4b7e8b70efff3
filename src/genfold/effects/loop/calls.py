"""Call the objective, and note each result as it comes, so that an exception loses none."""

import traceback
from collections.abc import Callable, Sequence
from functools import partial
from types import FrameType
from typing import Generic, NamedTuple

import attrs
import numpy as np

from genfold.checks.errors import BadValueError, LostCallError, brief, printable
from genfold.effects.loop.signals import Signals
from genfold.problems.objectives import Bulk, note_subject
from genfold.problems.problem import Problem, named_goals, no_objective, scored_for
from genfold.problems.scoring import call_once
from genfold.reading.labels import unwrapped
from genfold.records.population import Chromosome, G, Population, gene_tuples
from genfold.records.readings import Failed, Reading, Readings, fault_in
from genfold.records.scored import Scored

_END_OF_STDERR = 500  # characters


class Arrival(NamedTuple):
    """Rows of the candidates that went to the objective, and the results of the first so many."""

    rows: range
    results: Readings


class InParts(Bulk[G]):
    """An objective that takes a whole population, and whose results come back a part at a time."""

    __slots__ = ()

    def call(self, population: Population[G]) -> Readings:
        arrivals: list[Arrival] = []
        self.call_in_parts(population, arrivals.append, catch=())
        return _in_order(arrivals)

    def call_in_parts(
        self,
        population: Population[G],
        note: Callable[[Arrival], None],
        catch: tuple[type[BaseException], ...],
    ) -> None:
        """Hand each part to `note` as it comes. If that raises, make no more calls."""
        raise NotImplementedError


@attrs.frozen
class Caller(Generic[G]):
    """Scores as `score` does, but notes each result as it comes, and can catch a call's error."""

    problem: Problem[G]  # whose objective may be on workers
    signals: Signals
    catch: tuple[type[BaseException], ...] = ()
    before_call: Sequence[Callable[[], object]] = ()
    after_call: Sequence[Callable[[Arrival], object]] = ()

    def score(self, candidates: Population[G], arrivals: list[Arrival]) -> Scored[G]:
        """Give the candidates their results, and add each to `arrivals` as it comes."""
        objective = self.problem.objective
        if objective is no_objective and len(candidates.array):
            no_objective(candidates)  # which no `catch` may hide
        if isinstance(objective, Bulk):
            self._call_for_all(objective, candidates, arrivals)
            return scored_for(self.problem, candidates, _in_order(arrivals))
        return scored_for(self.problem, candidates, self._call_for_each(candidates, arrivals))

    def _call_for_each(self, candidates: Population[G], arrivals: list[Arrival]) -> Readings:
        objective, goals, signals = self.problem.objective, named_goals(self.problem), self.signals
        before_call, after_call = self.before_call, self.after_call
        results: list[Reading] = []
        arrivals.append(Arrival(range(len(candidates.array)), results))
        for genes in gene_tuples(candidates):
            if before_call:  # even an empty loop would cost each call a little
                for before in before_call:
                    before()
            try:
                reading = call_once(objective, genes)
            except self.catch as error:
                reading = Failed(error)
            except SystemExit as ending:
                reading = self._after_exit(ending, Chromosome(genes))
            if signals.received:  # the objective caught it, so its score is that of half a call
                signals.raise_again()
            if (goals or type(reading) is not float) and (fault := fault_in(reading, genes, goals)):
                raise BadValueError(fault)
            if after_call:
                arrival = Arrival(range(len(results), len(results) + 1), [reading])
                self._count(partial(results.append, reading), arrival)
            else:
                results.append(reading)
        return results

    def _call_for_all(
        self, objective: Bulk[G], candidates: Population[G], arrivals: list[Arrival]
    ) -> None:
        if not (count := len(candidates.array)):
            return
        for before in self.before_call:
            before()
        if isinstance(objective, InParts):
            objective.call_in_parts(candidates, partial(self._note, arrivals), self.catch)
            return
        try:
            results = objective.call(candidates)
        except self.catch as error:
            if is_our_own(error):
                raise
            results = [Failed(error)] * count
        except SystemExit as ending:
            results = [self._after_exit(ending, candidates)] * count
        self._note(arrivals, Arrival(range(count), results))

    def _note(self, arrivals: list[Arrival], arrival: Arrival) -> None:
        if self.signals.received:
            self.signals.raise_again()
        if self.after_call:
            self._count(partial(arrivals.append, arrival), arrival)
        else:
            arrivals.append(arrival)

    def _after_exit(self, ending: SystemExit, subject: object) -> Failed:
        if not issubclass(LostCallError, self.catch) or _is_from_a_signal(ending):
            raise ending
        return Failed(as_failure(ending, subject))

    def _count(self, keep: Callable[[], None], arrival: Arrival) -> None:
        """Keep results and announce them as one act, or Ctrl-C could leave one out of the log."""

        def both() -> None:
            keep()
            for after in self.after_call:
                after(arrival)

        self.signals.held(both)


def error_text(error: BaseException) -> str:
    """A program that `subprocess` ran mostly says why it failed at the end of its stderr."""
    text, stderr = f"{type(error).__name__}: {error}", getattr(error, "stderr", None)
    stderr = stderr.decode(errors="replace") if isinstance(stderr, bytes) else stderr
    if isinstance(stderr, str) and stderr.strip():
        return f"{text} Its stderr ends: {printable(' '.join(stderr[-_END_OF_STDERR:].split()))}"
    return text


def is_our_own(error: BaseException) -> bool:
    """Tell whether we refused a batch's results. That is no failed call, whatever `catch` is."""
    return isinstance(error, BadValueError)


def good_results(
    problem: Problem[G], candidates: Population[G], arrivals: list[Arrival]
) -> Scored[G] | None:
    """Give the candidates whose results are back, with those. Leave out what is no result."""
    goals = named_goals(problem)
    pairs = (
        pair
        for rows, results in arrivals[:]
        for pair in zip(rows, unwrapped(results), strict=False)
    )
    good = {row: reading for row, reading in pairs if not fault_in(reading, None, goals)}
    if not good:
        return None
    rows = sorted(good)
    population, readings = candidates.take(np.array(rows)), [good[row] for row in rows]
    return scored_for(problem, population, readings)


def _in_order(arrivals: list[Arrival]) -> Readings:
    if len(arrivals) == 1:
        return arrivals[0].results
    parts = sorted(arrivals, key=lambda arrival: arrival.rows.start)
    return [reading for part in parts for reading in unwrapped(part.results)]


# An objective that calls `sys.exit`, as argparse does, has failed. The program goes on.


def as_failure(ending: SystemExit, subject: object) -> LostCallError:
    error = LostCallError(f"the objective called sys.exit({brief(ending.code)})")
    error.__cause__ = ending
    note_subject(error, subject)
    return error


def _is_from_a_signal(ending: SystemExit) -> bool:
    """Tell whether the program's own handler of a signal has exited, in the middle of a call."""
    return any(_is_a_handler(frame) for frame, _ in traceback.walk_tb(ending.__traceback__))


def _is_a_handler(frame: FrameType) -> bool:
    """Python gives a handler the frame that it interrupts, perhaps among its *args."""
    variables = [it if type(it) is tuple else (it,) for it in frame.f_locals.values()]
    return frame.f_back is not None and any(it is frame.f_back for each in variables for it in each)
