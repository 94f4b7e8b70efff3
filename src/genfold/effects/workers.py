"""Spread the scoring of a population over the workers of an executor."""

import pickle
import sys
import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from typing import Generic, NamedTuple, SupportsFloat, TypeVar, overload

import attrs
import numpy as np

from genfold.checks.errors import BadValueError, GenfoldError, brief
from genfold.checks.settings import optional_count, real_number
from genfold.effects.calls import Arrival, InParts, call_noting
from genfold.effects.failures import Failure
from genfold.problems.objectives import decoding
from genfold.problems.problem import Objective
from genfold.records.outcomes import Outcome, Readings, Result
from genfold.records.population import G, Population
from genfold.records.rows import unwrapped

_Record = TypeVar("_Record")

_MOST_CHUNKS = 32  # for an executor that does not say how many workers it has


class WorkerError(GenfoldError):
    """The executor failed: a worker died, time ran out, or the objective could not be sent."""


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
    """Make an objective that cuts each population into `chunks`, and scores them on the executor.

    The run is the same as the serial one. `timeout` limits the wait for one population, in seconds.

    >>> from concurrent.futures import ThreadPoolExecutor
    >>> with ThreadPoolExecutor(2) as pool:
    ...     parallel(sum, pool)((1, 2, 3))
    6.0
    """
    if not callable(objective):
        raise BadValueError(f"objective must be a function, not {brief(objective)}")
    if not isinstance(executor, Executor) and hasattr(executor, "get_executor"):
        raise BadValueError("a Dask Client is no executor: pass client.get_executor(pure=False)")
    if isinstance(executor, type) or not hasattr(executor, "submit"):
        raise BadValueError(
            f"executor must be a concurrent.futures.Executor, not {brief(executor)}"
        )
    # The standard pools keep their size in this attribute, and offer no public way to ask.
    chunks = optional_count("chunks", chunks) or getattr(executor, "_max_workers", None)
    timeout = None if timeout is None else real_number("timeout", timeout, 0, 1e9)
    return _Spread[int | float | str](objective, executor, chunks, timeout)


class _Report(NamedTuple, Generic[G]):
    """What a worker sends back: its results, up to the failure if there was one."""

    arrivals: list[Arrival[G]]
    results: Readings | Failure


def _work(objective: Callable[[tuple[G, ...]], Result], chunk: Population[G]) -> _Report[G]:
    arrivals: list[Arrival[G]] = []
    try:
        return _Report([], call_noting(objective, chunk, arrivals))
    except (Exception, KeyboardInterrupt) as error:  # as a value: an executor may fail to carry it
        return _Report(arrivals, Failure(error))


@attrs.frozen
class _Spread(InParts[G]):
    objective: Callable[..., Result]
    executor: Executor
    chunks: int | None
    timeout: float | None

    def decoding(self, decode: Callable[[tuple[float, ...]], object]) -> "_Spread[G]":
        return attrs.evolve(self, objective=decoding(self.objective, decode))

    def call_noting(self, population: Population[G], arrivals: list[Arrival[G]]) -> Readings:
        size = len(population)
        count = min(size, self.chunks or min(_MOST_CHUNKS, (size + 1) // 2))
        chunks = [Population[G](rows) for rows in np.array_split(population.array, count)]
        futures: list[Future[_Report[G]]] = []
        try:
            # `submit`, not `map`: some executors ignore `chunksize`.
            for chunk in chunks:
                futures.append(self.executor.submit(_work, self.objective, chunk))
            outcome = self._gather(futures)
        except WorkerError:
            raise
        except Exception as error:
            raise WorkerError(
                f"the executor could not score a population ({type(error).__name__}: {error}). "
                f"{_advice(error, self.objective)}"
            ) from error
        finally:
            for chunk, future in zip(chunks, futures, strict=False):
                if not future.cancel() and future.done() and not future.exception():
                    before_failure, results = future.result()
                    if isinstance(results, Failure):
                        arrivals.extend(before_failure)
                    else:
                        arrivals.append(Arrival(chunk, results))
        if isinstance(outcome, Failure):
            raise outcome.error  # the objective's own, as in a serial run
        return outcome

    def _gather(self, futures: list[Future[_Report[G]]]) -> list[float | Outcome] | Failure:
        """Wait for all the results, or for the first failure."""
        waiting, began = set(futures), time.monotonic()
        while waiting:
            left = None if self.timeout is None else began + self.timeout - time.monotonic()
            done, waiting = wait(waiting, left, return_when=FIRST_COMPLETED)
            if not done:
                raise WorkerError(f"the workers did not finish within {self.timeout:g} seconds")
            for future in filter(done.__contains__, futures):
                if isinstance(failure := future.result().results, Failure):
                    return failure
        reports = (future.result().results for future in futures)
        return [
            each for part in reports if not isinstance(part, Failure) for each in unwrapped(part)
        ]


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
