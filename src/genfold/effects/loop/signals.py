"""Let a request to end the process arrive as Ctrl-C does, and let neither be swallowed."""

import os
import signal
import threading
from collections.abc import Callable, Sequence
from types import FrameType, TracebackType
from typing import NoReturn, Self

CTRL_C: tuple[int, ...] = (signal.SIGINT,)
ENDINGS: tuple[int, ...] = tuple(
    getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)
)


class Signalled(KeyboardInterrupt):
    """SIGTERM or SIGHUP has come."""

    def __init__(self, number: int) -> None:
        self.number = number


def signal_of(interrupt: BaseException | None) -> int:
    return interrupt.number if isinstance(interrupt, Signalled) else signal.SIGINT


class Signals:
    """Within `with`, these signals are noted and raised, unless the program handles them itself.

    With `then_end`, a request to end the process does end it, once the block has cleaned up.
    """

    def __init__(self, numbers: Sequence[int] = (), *, then_end: bool = True) -> None:
        self.received: int | None = None
        self._numbers, self._then_end, self._process = numbers, then_end, os.getpid()
        self._ours: list[int] = []
        self._is_held = False

    def raise_again(self) -> NoReturn:
        """Interrupt the run after all, if an objective has caught the first interrupt."""
        raise KeyboardInterrupt if self.received in CTRL_C else Signalled(self.received or 0)

    def held(self, work: Callable[[], object]) -> None:
        """Let a first signal wait until the work is done, so that it is not left half done."""
        self._is_held = True
        try:
            work()
        finally:
            self._is_held = False
        if self.received:
            self.raise_again()

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            self._ours = [each for each in self._numbers if signal.getsignal(each) == _usual(each)]
        for each in self._ours:
            signal.signal(each, self._handle)
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        for each in self._ours:
            if signal.getsignal(each) == self._handle:  # or the program has set its own since
                signal.signal(each, _usual(each))
        if self._then_end and self.received in ENDINGS:
            signal.raise_signal(self.received or 0)

    def _handle(self, number: int, frame: FrameType | None) -> None:
        if os.getpid() != self._process and number in ENDINGS:  # a forked worker saves nothing
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)
        # A closing terminal sends two signals, and the second must not stop the saving.
        if self.received not in ENDINGS:
            may_wait, self.received = self._is_held and not self.received, number
            if not may_wait:
                self.raise_again()


def _usual(number: int) -> Callable[[int, FrameType | None], object] | signal.Handlers:
    return signal.default_int_handler if number in CTRL_C else signal.SIG_DFL
