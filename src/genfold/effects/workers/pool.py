"""`workers=`: processes on this machine, any one of which can be ended without harm to the rest."""

import math
import os
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from queue import SimpleQueue
from typing import Generic, TypeVar, cast

import attrs

from genfold.checks.errors import BadValueError
from genfold.checks.settings import real_number
from genfold.effects.workers.parallel import Parallel
from genfold.problems.problem import Problem, no_objective
from genfold.records.population import G

_Result = TypeVar("_Result")

_BUSY_SHARE = 0.75
_LEAST_SECONDS, _MOST_SECONDS = 0.001, 1e9
_LEAST_GENERATIONS = 12  # in a budget. The first is random, and the search learns only between them
_THREAD_LIMITS = "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"


def batch_for(workers: int, budget: int | None, guesses: int = 0) -> int:
    """Choose a batch that keeps the workers about three quarters busy, if the budget allows.

    If calls vary as much as their mean, the last of a batch leaves the others idle for about
    1/2 + 1/3 + ... + 1/workers of a call.
    """
    idle = math.fsum(1 / count for count in range(2, workers + 1))
    each = math.ceil(idle * _BUSY_SHARE / (1 - _BUSY_SHARE))
    affordable = budget // (_LEAST_GENERATIONS * workers) if budget else each
    return workers * min(each, max(1, affordable, -(-guesses // workers)))  # the guesses must fit


class OnWorkers(Generic[G]):
    """Within `with`, gives the problem with its objective on a pool, if one is asked for."""

    def __init__(
        self, problem: Problem[G], workers: int | None, call_seconds: float | None
    ) -> None:
        self._problem, self._pool = problem, None
        if call_seconds is not None:
            call_seconds = real_number("call_seconds", call_seconds, _LEAST_SECONDS, _MOST_SECONDS)
        if workers is None and call_seconds is None:
            return
        objective = problem.objective
        if isinstance(objective, Parallel):
            raise BadValueError(
                "this objective is on an executor already, through parallel: drop workers and "
                "call_seconds, or give the plain objective"
            )
        if objective is not no_objective:
            self._pool = _Pool(objective, workers or 1, call_seconds)
            spread = Parallel[G](objective, self._pool, workers or 1, None, may_share=False)
            self._problem = attrs.evolve(problem, objective=spread)

    def __enter__(self) -> Problem[G]:
        return self._problem

    def __exit__(self, *exception: object) -> None:
        if self._pool:
            self._pool.shutdown()


class _Pool(Executor):
    """An executor for one objective. A thread looks after each process, and times its calls."""

    def __init__(self, objective: object, workers: int, call_seconds: float | None) -> None:
        # These are slow to load, and most runs have no workers.
        from genfold.effects.workers.home import Home
        from genfold.effects.workers.process import Worker
        from genfold.effects.workers.sending import packed

        package, environment = packed((objective, Home.here())), _thread_limits(workers)
        self._has_ended, seconds = threading.Event(), call_seconds or math.inf
        self._workers = [
            Worker(package, environment, seconds, self._has_ended) for _ in range(workers)
        ]
        self._idle = SimpleQueue[Worker]()
        for worker in self._workers:
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(workers)

    def submit(  # type: ignore[override]  # its first argument is always the objective
        self, work: Callable[..., _Result], objective: object, /, *arguments: object
    ) -> Future[_Result]:
        """Do `work(objective, *arguments)` in a process, which has the objective already."""
        return self._threads.submit(self._call, work, arguments)

    def _call(self, work: Callable[..., _Result], arguments: tuple[object, ...]) -> _Result:
        worker = self._idle.get()
        try:
            return cast(_Result, worker.call(work, arguments))  # it gives what `work` gave
        finally:
            self._idle.put(worker)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Interrupt the calls that are under way, and let every process exit."""
        self._has_ended.set()
        for _ in self._workers:
            self._threads.submit(lambda: self._idle.get().end())
        self._threads.shutdown()


def _thread_limits(workers: int) -> dict[str, str]:
    """Share out the cores that we may use, or the workers' threads would crowd each other."""
    from loky import cpu_count

    threads = os.environ.get("OMP_NUM_THREADS") or str(max(1, cpu_count() // workers))
    return {name: os.environ.get(name) or threads for name in _THREAD_LIMITS}
