"""One worker, as the run sees it. It is started when it is needed, and again after it is lost.

loky starts it, without running the user's script again. Its executor is not used: that takes a
large objective for a leak of memory, and needs psutil to end a process.
"""

import math
import os
import pickle
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess

import attrs
from loky.backend import get_context

from genfold.checks.errors import LostCallError, WorkerError
from genfold.effects.loop.callbacks import Clock
from genfold.effects.workers.sending import Package, at_home
from genfold.effects.workers.worker import Answer, serve

_LOOK_EVERY = 0.05  # seconds
_TO_UNWIND, _TO_EXIT = 1.0, 10.0  # seconds that a busy and an idle worker get, to close their files


@attrs.define
class Worker:
    package: Package
    environment: dict[str, str]
    call_seconds: float
    has_run_ended: threading.Event

    _process: "_Process | None" = attrs.field(init=False, default=None)

    def call(self, work: Callable[..., object], arguments: tuple[object, ...]) -> object:
        process, request = self._ready(), pickle.dumps((work, arguments))
        if answer := process.answer_to(request, self._deadline(self.call_seconds)):
            return at_home(answer.content, self.package.definitions)
        fault = f"a call took more than call_seconds={self.call_seconds:g}, and was ended"
        if not process.is_listening:
            fault = "a worker died during a call: it may have crashed, or run out of memory"
        self.end(_TO_UNWIND, is_busy=True)
        raise LostCallError(fault)

    def end(self, seconds: float = _TO_EXIT, *, is_busy: bool = False) -> None:
        if process := self._process:
            self._process = None
            process.end(seconds, is_busy)

    def _ready(self) -> "_Process":
        """Give a process that has the objective, so that its start takes none of a call's time."""
        if self._process and self._process.is_alive():  # it may have died between two calls
            return self._process
        self.end()
        process = self._process = _Process.started(self.environment)
        answer = process.answer_to(self.package.content, self._deadline(math.inf))
        if answer is None or answer.fault:
            self.end(0)
            raise WorkerError(
                f"a worker {answer.fault if answer else 'died as it loaded the objective'}"
            )
        return process

    def _deadline(self, seconds: float) -> Callable[[], bool]:
        clock = Clock()
        return lambda: clock.elapsed() >= seconds or self.has_run_ended.is_set()


@attrs.define
class _Process:
    process: BaseProcess
    connection: Connection
    lifeline: Connection
    is_listening: bool = True

    @staticmethod
    def started(environment: dict[str, str]) -> "_Process":
        context = get_context("loky")
        (connection, theirs), (their_lifeline, lifeline) = context.Pipe(), context.Pipe(False)
        with theirs, their_lifeline:
            process = context.Process(target=serve, args=(theirs, their_lifeline), env=environment)
            process.start()
        return _Process(process, connection, lifeline)

    def is_alive(self) -> bool:
        return self.process.is_alive()

    def answer_to(self, request: bytes, is_late: Callable[[], bool]) -> Answer | None:
        """Wait for the answer, and pass on what is printed meanwhile."""
        try:
            self.connection.send_bytes(request)
            while not is_late():
                is_alive = self.is_alive()
                if self.connection.poll(_LOOK_EVERY if is_alive else 0):
                    if isinstance(message := self.connection.recv(), Answer):
                        return message
                    message.deliver()
                elif not is_alive:  # and a child of its own holds the connection open
                    raise EOFError
        except (EOFError, OSError, pickle.UnpicklingError):
            self.is_listening = False
        return None

    def end(self, seconds: float, is_busy: bool) -> None:
        """Let it exit as a program does. Then kill whatever is left of it and of its children."""
        clock, number = Clock(), self.process.pid
        assert number  # it has been started
        try:
            if is_busy and hasattr(os, "killpg") and self.is_alive():
                os.kill(number, signal.SIGINT)
            while self.answer_to(b"", lambda: clock.elapsed() >= seconds):
                pass  # that of the call which was cut short
            while self.is_alive() and clock.elapsed() < seconds:
                time.sleep(_LOOK_EVERY / 10)
        finally:
            with suppress(OSError, AttributeError):  # none is left; or Windows has no groups
                os.killpg(number, signal.SIGKILL)
            self.process.terminate()
            self.connection.close()
            self.lifeline.close()
            self.process.join()
