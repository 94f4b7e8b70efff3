"""What runs inside a process of our own pool."""

import atexit
import gc
import io
import os
import pickle
import signal
import sys
import threading
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import NamedTuple

from genfold.effects.loop.calls import error_text
from genfold.effects.workers.output import relay_prints
from genfold.effects.workers.sending import for_home

_LOOK_EVERY = 0.2  # seconds


class Answer(NamedTuple):
    content: bytes = b""
    fault: str | None = None  # if there is no content


def serve(connection: Connection, lifeline: Connection) -> None:
    """Take the objective, and then do each piece of work that comes, until an empty one does."""
    if hasattr(os, "setsid"):
        os.setsid()  # lead a group, so that a simulator that the objective starts ends with us
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=_end_with, args=(lifeline, os.getppid()), daemon=True).start()
    atexit.register(_flush_files)
    channel = _Channel(connection)
    relay_prints(channel.send)
    with suppress(KeyboardInterrupt, EOFError):  # the run has ended
        try:
            (objective, home), definitions = pickle.loads(connection.recv_bytes())
            home.move_in(definitions, channel.send)
        except Exception as error:  # whatever a user's module raises
            channel.send(Answer(fault=f"could not load the objective ({error_text(error)})"))
            return
        channel.send(Answer())
        while request := connection.recv_bytes():
            work, arguments = pickle.loads(request)
            result = work(objective, *arguments)
            _flush(sys.stdout, sys.stderr)
            channel.send(Answer(for_home(result, definitions)))


class _Channel:
    """The way home, for any thread of this process, and for no process that it forks."""

    def __init__(self, connection: Connection) -> None:
        self._connection, self._process, self._turn = connection, os.getpid(), threading.RLock()

    def send(self, message: object) -> bool:
        if os.getpid() == self._process:
            with self._turn, suppress(OSError):
                self._connection.send(message)
                return True
        return False


def _flush(*files: object) -> None:
    for file in files:
        with suppress(Exception):  # it is closed, or is whatever the objective made of it
            file.flush()  # type: ignore[attr-defined]  # likewise


def _flush_files() -> None:
    """Python may take a file apart before it closes it, if only a cycle of objects holds it."""
    _flush(
        *(
            it
            for it in gc.get_objects()
            if issubclass(type(it), io.TextIOWrapper | io.BufferedIOBase)
        )
    )


def _end_with(lifeline: Connection, parent: int) -> None:
    """A run that is killed cannot end us itself. But its end of the lifeline closes."""
    with suppress(OSError):  # as Windows says so
        while not lifeline.poll(_LOOK_EVERY) and os.getppid() == parent:  # a fork may hold it too
            pass
    if hasattr(os, "killpg"):
        os.killpg(0, signal.SIGKILL)
    os._exit(1)
