"""Spread the scoring of a population over the workers of an executor."""

from concurrent.futures import FIRST_EXCEPTION, Executor, Future, wait
from typing import Generic

import attrs
import numpy as np

from genfold.core.arrays import Floats, Genes
from genfold.core.errors import BadValueError, GenfoldError, brief, real_number, whole_number
from genfold.core.population import G, Population
from genfold.core.problem import Batched, Objective, has_scoring_note, score

_MOST_CHUNKS = 32  # for an executor that does not say how many workers it has


class WorkerError(GenfoldError):
    """The executor failed: a worker died, time ran out, or the objective could not be sent."""


def parallel(
    objective: Objective[G],
    executor: Executor,
    *,
    chunks: int | None = None,
    timeout: float | None = None,
) -> Objective[G]:
    """Make an objective that cuts each population into `chunks`, and scores them on the executor.

    The run is the same as the serial one. `timeout` limits the wait for one population, in seconds.

    >>> from concurrent.futures import ThreadPoolExecutor
    >>> with ThreadPoolExecutor(2) as pool:
    ...     parallel(sum, pool)((1, 2, 3))
    6.0
    """
    if not callable(objective):
        raise BadValueError(f"objective must be a function, not {brief(objective)}")
    if isinstance(executor, type) or not hasattr(executor, "submit"):
        raise BadValueError(
            f"executor must be a concurrent.futures.Executor, not {brief(executor)}"
        )
    # The standard pools keep their size in this attribute, and offer no public way to ask.
    chunks = (
        getattr(executor, "_max_workers", None)
        if chunks is None
        else whole_number("chunks", chunks, 1)
    )
    timeout = None if timeout is None else real_number("timeout", timeout, 0, 1e9)
    return Batched[G](_Spread(objective, executor, chunks, timeout))


@attrs.frozen
class _Spread(Generic[G]):
    objective: Objective[G]
    executor: Executor
    chunks: int | None
    timeout: float | None

    def __call__(self, rows: Genes) -> Floats:
        count = min(len(rows), self.chunks or min(_MOST_CHUNKS, (len(rows) + 1) // 2))
        futures: list[Future[Floats]] = []
        try:
            # `submit`, not `map`: some executors ignore `chunksize`.
            for chunk in np.array_split(rows, count):
                futures.append(self.executor.submit(score, self.objective, Population[G](chunk)))
            return self._gather(futures)
        except Exception as error:
            if isinstance(error, GenfoldError) or has_scoring_note(error):
                raise  # the objective's own fault, as in a serial run
            raise WorkerError(
                f"the executor could not score a population ({type(error).__name__}: {error}). "
                "Either a worker died, or the objective cannot be pickled: for worker processes, "
                "define it at the top level of a module"
            ) from error
        finally:
            for future in futures:
                future.cancel()

    def _gather(self, futures: list[Future[Floats]]) -> Floats:
        done, waiting = wait(futures, self.timeout, return_when=FIRST_EXCEPTION)
        results = [future.result() for future in futures if future in done]
        if waiting:
            raise WorkerError(f"the workers did not finish within {self.timeout:g} seconds")
        return np.concatenate(results)
