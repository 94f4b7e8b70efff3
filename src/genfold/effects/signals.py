"""Let a request to end the process arrive as Ctrl-C does, so that there is time to save."""

import os
import signal
import threading
from collections.abc import Callable
from types import FrameType
from typing import TypeVar

_Result = TypeVar("_Result")

_ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


class Signalled(KeyboardInterrupt):
    """SIGTERM or SIGHUP has come."""

    def __init__(self, number: int) -> None:
        self.number = number


def signal_of(interrupt: BaseException | None) -> int:
    return interrupt.number if isinstance(interrupt, Signalled) else signal.SIGINT


def ending_gently(work: Callable[[], _Result], *, then_end: bool) -> _Result:
    """Do the work with those signals as `Signalled`, unless somebody handles or ignores them.

    With `then_end`, such a signal ends the process after all, once the work has cleaned up.
    """
    is_main, process = threading.current_thread() is threading.main_thread(), os.getpid()
    ours = [each for each in _ENDINGS if is_main and signal.getsignal(each) == signal.SIG_DFL]

    def handle(number: int, frame: FrameType | None) -> None:
        if os.getpid() != process:  # a forked worker has nothing to save
            _end(number)
        for each in ours:  # a closing terminal sends two, and the second must not stop the saving
            signal.signal(each, signal.SIG_IGN)
        raise Signalled(number)

    try:
        for each in ours:
            signal.signal(each, handle)
        return work()
    except Signalled as interrupt:
        if then_end and ours:
            _end(interrupt.number)
        raise
    finally:
        for each in ours:
            signal.signal(each, signal.SIG_DFL)


def _end(number: int) -> None:
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
