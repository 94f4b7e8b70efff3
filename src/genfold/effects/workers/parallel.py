"""Spread the scoring of a population over the workers of an executor."""

import math
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import suppress
from typing import SupportsFloat, TypeVar, overload

import attrs

from genfold.checks.errors import BadValueError, WorkerError, brief, in_full
from genfold.checks.settings import optional_count, real_number
from genfold.effects.loop.calls import Arrival, InParts
from genfold.effects.workers.tasks import Tasks
from genfold.problems.objectives import Bulk, decoding
from genfold.problems.problem import Objective
from genfold.records.population import G, Population, shown
from genfold.records.readings import Result

_Record = TypeVar("_Record")

_MOST_TASKS = 32  # at once, for an executor that does not say how many workers it has


@overload
def parallel(
    objective: Callable[[tuple[G, ...]], Result],
    executor: Executor,
    *,
    chunks: int | None = None,
    timeout: float | None = None,
) -> Objective[G]: ...
@overload
def parallel(
    objective: Callable[[_Record], Result],
    executor: Executor,
    *,
    chunks: int | None = None,
    timeout: float | None = None,
) -> Callable[[_Record], SupportsFloat]: ...
def parallel(
    objective: Callable[..., Result],
    executor: Executor,
    *,
    chunks: int | None = None,
    timeout: float | None = None,
) -> Callable[..., SupportsFloat]:
    """Make an objective that scores on the executor. The run is the same as the serial one.

    Give the algorithm a `batch`, or most workers may be idle. For processes, define the objective
    at the top level of a module. It is sent with each task, so let it load any large data itself.

    `chunks` is the most tasks at once: by default the pool's workers, or 32 for another executor.
    `timeout` limits the wait for one generation, in seconds; without it, a Dask cluster that has no
    workers left waits for new ones. A dead worker breaks a process pool and ends the run, while
    Dask tries again.

    >>> from concurrent.futures import ThreadPoolExecutor
    >>> with ThreadPoolExecutor(2) as pool:
    ...     parallel(sum, pool)((1, 2, 3))
    6.0
    """
    if not callable(objective):
        raise BadValueError(f"objective must be a function, not {brief(objective)}")
    if not isinstance(executor, Executor) and hasattr(executor, "get_executor"):
        raise BadValueError("a Dask Client is no executor: pass client.get_executor()")
    if isinstance(executor, type) or not hasattr(executor, "submit"):
        raise BadValueError(
            f"executor must be a concurrent.futures.Executor, not {brief(executor)}"
        )
    chunks = optional_count("chunks", chunks) or _workers_of(executor)
    timeout = None if timeout is None else real_number("timeout", timeout, 0, 1e9)
    if not isinstance(executor, ThreadPoolExecutor):
        from genfold.effects.workers.sending import packed  # slow to load

        with suppress(WorkerError):  # whether it can be sent is for the executor to say
            packed(objective)  # which warns of a generator that each process would copy
    return Parallel[int | float | str](objective, executor, chunks, timeout)


@attrs.frozen
class Parallel(InParts[G]):
    """An objective whose calls go to an executor."""

    objective: Callable[..., Result]
    executor: Executor
    chunks: int | None
    timeout: float | None
    decode: Callable[..., object] = tuple  # which gives what the user's function is called with
    may_share: bool = True  # whether cheap calls may share a task

    @property
    def workers(self) -> int:
        return self._at_once(unless_told=2)

    def _at_once(self, unless_told: int) -> int:
        """Count the calls that can run side by side. More would only wait in a queue."""
        return min(filter(None, (self.chunks, _workers_of(self.executor))), default=unless_told)

    def decoding(self, decode: Callable[[tuple[float, ...]], object]) -> "Parallel[G]":
        return attrs.evolve(self, objective=decoding(self.objective, decode), decode=decode)

    def call_in_parts(
        self,
        population: Population[G],
        note: Callable[[Arrival], None],
        catch: tuple[type[BaseException], ...],
    ) -> None:
        at_once = self._at_once(unless_told=_MOST_TASKS)
        if isinstance(self.objective, Bulk):
            at_once = self.chunks or min(_MOST_TASKS, (len(population) + 1) // 2)
        tasks = Tasks(
            self.objective, self.executor, population, at_once, note, catch, self.may_share
        )
        if late := tasks.run(math.inf if self.timeout is None else self.timeout):
            under_way = ", ".join(_shown(self.decode(population[row].genes)) for row in late[:8])
            raise WorkerError(
                f"the workers did not finish within {self.timeout:g} seconds; "
                f"they had yet to score {under_way}"
            )


def _workers_of(executor: Executor) -> int | None:
    """The standard pools keep their size in this attribute, and offer no public way to ask."""
    return getattr(executor, "_max_workers", None)


def _shown(argument: object) -> str:
    return shown(argument) if type(argument) is tuple else in_full(argument)
