"""`workers=`: processes on this machine, any one of which can be ended without harm to the rest.

Each is a loky pool of one, which takes closures and a notebook's functions.
"""

import math
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from queue import SimpleQueue
from typing import Generic, TypeVar, cast

import attrs

from genfold.checks.errors import BadValueError
from genfold.checks.settings import real_number
from genfold.effects import worker
from genfold.effects.calls import error_text
from genfold.effects.parallel import Parallel
from genfold.effects.tasks import LostCallError, WorkerError
from genfold.problems.problem import Problem, no_objective
from genfold.records.population import G

_Result = TypeVar("_Result")

_BUSY_SHARE = 0.75
_LEAST_SECONDS, _MOST_SECONDS = 0.001, 1e9
_THREAD_LIMITS = "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"


def batch_for(workers: int) -> int:
    """Choose a batch that keeps the workers about three quarters busy.

    If calls vary as much as their mean, the last of a batch leaves the others idle for about
    1/2 + 1/3 + ... + 1/workers of a call.
    """
    idle = math.fsum(1 / count for count in range(2, workers + 1))
    return workers * math.ceil(idle * _BUSY_SHARE / (1 - _BUSY_SHARE))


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
        payload = _pickled(objective)
        threads = str(max(1, (os.cpu_count() or 1) // workers))  # or they would crowd each other
        environment = {name: os.environ.get(name, threads) for name in _THREAD_LIMITS}
        self._processes = [_Process(payload, environment, call_seconds) for _ in range(workers)]
        self._idle = SimpleQueue[_Process]()
        for process in self._processes:
            self._idle.put(process)
        self._threads = ThreadPoolExecutor(workers)

    def submit(  # type: ignore[override]  # its first argument is always the objective
        self, work: Callable[..., _Result], objective: object, /, *arguments: object
    ) -> Future[_Result]:
        """Do `work(objective, *arguments)` in a process, which has the objective already."""
        return self._threads.submit(self._call, work, arguments)

    def _call(self, work: Callable[..., _Result], arguments: tuple[object, ...]) -> _Result:
        process = self._idle.get()
        try:
            return cast(_Result, process.call(work, arguments))  # it gives what `work` gave
        finally:
            self._idle.put(process)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """End every process at once, whatever it is doing."""
        for process in self._processes:
            process.close()
        self._threads.shutdown(cancel_futures=True)


@attrs.define
class _Process:
    """One worker, which is started when it is needed, and again after it is lost."""

    payload: bytes
    environment: dict[str, str]
    call_seconds: float | None

    _executor: Executor | None = attrs.field(init=False, default=None)
    _pid: int | None = attrs.field(init=False, default=None)
    _is_closed: bool = attrs.field(init=False, default=False)
    _turn: threading.Lock = attrs.field(init=False, factory=threading.Lock)

    def call(self, work: Callable[..., object], arguments: tuple[object, ...]) -> object:
        executor = self._ready()
        future = executor.submit(worker.call, work, *arguments)
        try:
            return future.result(self.call_seconds)
        except TimeoutError:
            fault = f"a call took more than call_seconds={self.call_seconds:g}, and was ended"
        except BrokenExecutor:
            fault = "a worker died during a call: it may have crashed, or run out of memory"
        self._end()
        raise LostCallError(fault)

    def close(self) -> None:
        self._is_closed = True
        self._end()

    def _ready(self) -> Executor:
        """Give a process that has the objective, so that its start takes none of a call's time."""
        with suppress(BrokenExecutor):  # it may have died between two calls
            if self._executor and (pid := self._executor.submit(worker.ready, None).result()):
                self._pid = pid
                return self._executor
        self._end()
        executor = self._started()
        try:
            self._pid = executor.submit(worker.ready, self.payload).result()
        except Exception as error:
            raise WorkerError(
                f"a worker could not load the objective ({error_text(error)})"
            ) from error
        return executor

    def _started(self) -> Executor:
        from loky import ProcessPoolExecutor  # slow to load, and most runs have no workers

        with self._turn:
            if self._is_closed:
                raise WorkerError("the run has ended")
            executor: Executor = ProcessPoolExecutor(
                1, initializer=worker.begin, initargs=(os.getpid(),), env=self.environment
            )
            self._executor = executor
        return executor

    def _end(self) -> None:
        with self._turn:
            if self._pid and hasattr(os, "killpg"):
                with suppress(OSError):
                    os.killpg(self._pid, signal.SIGKILL)
            if self._executor:
                self._executor.shutdown(kill_workers=True)  # type: ignore[call-arg]  # loky's own
            self._executor = self._pid = None


def _pickled(objective: object) -> bytes:
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps(objective))
    except Exception as error:  # whatever a user's class raises
        raise WorkerError(
            f"the objective cannot be sent to a worker ({error_text(error)}): let it open any "
            "file, lock or connection itself"
        ) from error
