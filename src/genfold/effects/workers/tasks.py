"""Hand out a population's calls to an executor, and note each result as it comes back."""

import math
import os
import pickle
import sys
from collections import deque
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from typing import Generic, NamedTuple

import attrs

from genfold.checks.errors import LostCallError, WorkerError
from genfold.effects.loop.callbacks import Clock
from genfold.effects.loop.calls import Arrival, as_failure, error_text, is_our_own
from genfold.effects.workers.failures import Failure
from genfold.problems.objectives import Bulk, note_subject
from genfold.problems.scoring import call_once
from genfold.records.population import G, Population, gene_tuples, shown
from genfold.records.readings import Failed, Reading, Readings, Result

_QUICK_TASK = 0.02  # seconds; calls that are far quicker than this share a task
_LEAST_TASKS = 32  # for each worker, among the calls that are left, before any share one
_LEAST_GRACE = 2.0  # seconds that calls under way still get, once another has failed


class _Report(NamedTuple):
    """What a worker sends back: its results, up to the failure if there was one."""

    results: Readings
    seconds: float
    failure: Failure | None = None


def _work(objective: Callable[[tuple[G, ...]], Result], chunk: Population[G], _: bytes) -> _Report:
    """The last argument differs for each task, or Dask might answer with an earlier reading."""
    results: list[Reading] = []
    clock = Clock()
    try:
        if isinstance(objective, Bulk):
            return _Report(objective.call(chunk), clock.elapsed())
        for genes in gene_tuples(chunk):
            results.append(call_once(objective, genes))
    except SystemExit as ending:
        subject = chunk if isinstance(objective, Bulk) else chunk[len(results)]
        return _Report(results, clock.elapsed(), Failure(as_failure(ending, subject)))
    except (Exception, KeyboardInterrupt) as error:  # as a value: an executor may fail to carry it
        return _Report(results, clock.elapsed(), Failure(error))
    return _Report(results, clock.elapsed())


@attrs.define
class Tasks(Generic[G]):
    """The calls for one population, as they go out and come back."""

    objective: Callable[[tuple[G, ...]], Result]
    executor: Executor
    population: Population[G]
    at_once: int  # tasks that may be under way
    note: Callable[[Arrival], None]
    catch: tuple[type[BaseException], ...]
    may_share: bool  # whether cheap calls may share a task

    _unsent: deque[range] = attrs.field(init=False, factory=deque)
    _running: dict[Future[_Report], range] = attrs.field(init=False, factory=dict)
    _slowest: float = attrs.field(init=False, default=0.0)  # seconds for a call, once one is back
    _error: BaseException | None = attrs.field(init=False, default=None)  # the first

    def run(self, timeout: float) -> list[int]:
        """Make all the calls. If time runs out, give the rows that are still under way."""
        clock = Clock()
        self._unsent.append(range(len(self.population)))
        try:
            self._hand_out()
            while self._running and self._error is None:
                if not self._collect(timeout - clock.elapsed()):
                    return [rows.start for rows in self._running.values()]
                self._hand_out()
            if self._error is not None:
                self._let_finish(min(timeout - clock.elapsed(), _LEAST_GRACE + 2 * self._slowest))
                raise self._error  # the objective's own, as in a serial run
            return []
        finally:
            for future in self._running:
                future.cancel()

    def _hand_out(self) -> None:
        while self._error is None and self._unsent and len(self._running) < self.at_once:
            left = self._unsent.popleft()
            rows = left[: self._task_size(len(left))]
            self._send_later(left[len(rows) :])
            chunk = self.population[rows.start : rows.stop]
            try:
                future = self.executor.submit(_work, self.objective, chunk, os.urandom(16))
            except Exception as error:
                self._fail(_executor_error(error, self.objective))
            else:
                self._running[future] = rows

    def _send_later(self, rows: range) -> None:
        if rows:
            self._unsent.appendleft(rows)

    def _task_size(self, left: int) -> int:
        """Send one call at a time, so that its result comes back at once, unless it is cheap."""
        if isinstance(self.objective, Bulk):  # it wants whole arrays: one for each worker
            return math.ceil(left / (self.at_once - len(self._running)))
        cheap_calls = int(_QUICK_TASK / self._slowest) if self._slowest and self.may_share else 1
        return max(1, min(cheap_calls, left // (_LEAST_TASKS * self.at_once)))

    def _collect(self, seconds: float) -> bool:
        """Wait for results, and note them. Tell whether any came in time."""
        done, _ = wait(self._running, None if seconds == math.inf else seconds, FIRST_COMPLETED)
        for future in [each for each in self._running if each in done]:
            rows = self._running.pop(future)
            try:
                results, took, failure = future.result()
            except Exception as error:
                self._lose(rows, error)
                continue
            self._slowest = max(self._slowest, took / max(1, len(results)))
            if len(results):
                self.note(Arrival(rows[: len(results)], results))
            if failure:
                self._catch(rows[len(results) :], failure.error)
        return bool(done)

    def _lose(self, rows: range, error: Exception) -> None:
        """Only the loss of one task can be caught. A broken pool would fail every later call."""
        if type(error).__name__ == "KilledWorker":  # Dask's, which goes on with other workers
            error = LostCallError(f"a worker died ({error_text(error)})")
        if isinstance(error, LostCallError):
            note_subject(error, f"the chromosome {shown(self.population[rows.start].genes)}")
            self._catch(rows, error)
        elif isinstance(error, WorkerError):
            self._fail(error)
        else:
            self._fail(_executor_error(error, self.objective))

    def _catch(self, rows: range, error: BaseException) -> None:
        """The first of these rows has failed, or all of them if they were one call."""
        is_batch = isinstance(self.objective, Bulk)
        if not isinstance(error, self.catch) or (is_batch and is_our_own(error)):
            self._fail(error)
            return
        failed = rows if is_batch else rows[:1]
        self._send_later(rows[len(failed) :])
        self.note(Arrival(failed, [Failed(error)] * len(failed)))

    def _fail(self, error: BaseException) -> None:
        if self._error is None:
            self._error = error

    def _let_finish(self, seconds: float) -> None:
        """The calls that are under way are paid for, so wait a little for their results."""
        clock = Clock()
        self._running = {each: rows for each, rows in self._running.items() if not each.cancel()}
        while self._running and self._collect(seconds - clock.elapsed()):
            pass


def _executor_error(error: Exception, objective: object) -> WorkerError:
    explained = WorkerError(
        f"the executor could not score a population ({error_text(error)}). "
        f"{_advice(error, objective)}"
    )
    explained.__cause__ = error
    return explained


def _advice(error: Exception, objective: object) -> str:
    if "shutdown" in str(error) or "closed" in str(error).lower():
        return "The executor has been shut down: run the search inside its `with` block"
    if isinstance(error, pickle.PickleError | TypeError | AttributeError):
        return (
            "The objective cannot be pickled: for worker processes, define it, and any class "
            "that it takes, at the top level of a module"
        )
    if not hasattr(sys.modules["__main__"], "__file__") and _is_from_main(objective):
        return (
            "A new process cannot import a function that was defined in a notebook or at the "
            "prompt: move the objective to a .py file and import it, or use Dask or threads"
        )
    return (
        "A worker died. It may have run out of memory or crashed; a script that starts "
        "processes must also do so under `if __name__ == '__main__':`"
    )


def _is_from_main(objective: object) -> bool:
    try:
        return b"__main__" in pickle.dumps(objective)
    except (pickle.PickleError, TypeError, AttributeError):
        return False
