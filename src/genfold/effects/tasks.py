"""Hand out a population's calls to an executor, and note each result as it comes back."""

import math
import os
import pickle
import sys
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from typing import Generic, NamedTuple

import attrs

from genfold.checks.errors import GenfoldError
from genfold.effects.callbacks import Clock
from genfold.effects.calls import Arrival
from genfold.effects.failures import Failure
from genfold.problems.objectives import Bulk
from genfold.problems.scoring import call_once
from genfold.records.population import G, Population, gene_tuples
from genfold.records.readings import Reading, Readings, Result

_QUICK_TASK = 0.02  # seconds; calls that are far quicker than this share a task
_LEAST_TASKS = 32  # for each worker, among the calls that are left, before any share one
_LEAST_GRACE = 2.0  # seconds that calls under way still get, once another has failed


class WorkerError(GenfoldError):
    """The executor failed: a worker died, time ran out, or the objective could not be sent."""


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

    _next_row: int = attrs.field(init=False, default=0)
    _running: dict[Future[_Report], range] = attrs.field(init=False, factory=dict)
    _slowest: float = attrs.field(init=False, default=0.0)  # seconds for a call, once one is back
    _error: BaseException | None = attrs.field(init=False, default=None)  # the first

    def run(self, timeout: float) -> list[int]:
        """Make all the calls. If time runs out, give the rows that are still under way."""
        clock = Clock()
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
        while (
            self._error is None
            and self._next_row < len(self.population)
            and len(self._running) < self.at_once
        ):
            rows = range(self._next_row, self._next_row + self._task_size())
            chunk = self.population[rows.start : rows.stop]
            try:
                future = self.executor.submit(_work, self.objective, chunk, os.urandom(16))
            except Exception as error:
                self._fail(_executor_error(error, self.objective))
                return
            self._running[future], self._next_row = rows, rows.stop

    def _task_size(self) -> int:
        """Send one call at a time, so that its result comes back at once, unless it is cheap."""
        left = len(self.population) - self._next_row
        if isinstance(self.objective, Bulk):  # it wants whole arrays: one for each worker
            return math.ceil(left / (self.at_once - len(self._running)))
        cheap_calls = int(_QUICK_TASK / self._slowest) if self._slowest else 1
        return max(1, min(cheap_calls, left // (_LEAST_TASKS * self.at_once)))

    def _collect(self, seconds: float) -> bool:
        """Wait for results, and note them. Tell whether any came in time."""
        done, _ = wait(self._running, None if seconds == math.inf else seconds, FIRST_COMPLETED)
        for future in [each for each in self._running if each in done]:
            rows = self._running.pop(future)
            try:
                results, took, failure = future.result()
            except Exception as error:
                self._fail(_executor_error(error, self.objective))
                continue
            self._slowest = max(self._slowest, took / max(1, len(results)))
            if failure:
                self._fail(failure.error)
            if len(results):
                self.note(Arrival(rows, results))
        return bool(done)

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
        f"the executor could not score a population ({type(error).__name__}: {error}). "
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
