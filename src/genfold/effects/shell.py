"""The shell around the pure fold: a clock, a progress bar and a file. The command uses it too."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Generic

import attrs

from genfold.core.errors import warn
from genfold.core.population import G
from genfold.core.randomness import S
from genfold.core.running.logbook import Logbook
from genfold.core.state import State
from genfold.core.stopping import Stop, share_done
from genfold.effects.progress import Bar, open_bar

_SAVE_EVERY = 1.0  # seconds
_WORK_PER_SAVE = 20  # the search gets so many times as long as the last save took
_SHOW_EVERY = 0.1


class _TimeUp(BaseException):
    """No `except Exception` on its way out may take this for a fault."""


@attrs.define(kw_only=True)
class Shell(Generic[G, S]):
    """Runs one search, and does between calls of the objective whatever is due."""

    seconds: float | None = None
    watch: Callable[[State[G, S]], object] | None = None
    save: Callable[[State[G, S]], None] | None = None  # now and then
    status: Callable[[State[G, S]], str] | None = None  # the words beside the bar, if there is one
    bar_after: float = 0.0  # seconds; a bar that comes late also goes at the end
    on_failed_save: Callable[[str], object] = warn

    _began: float = attrs.field(init=False, factory=lambda: time.monotonic())
    _next_save: float = attrs.field(init=False, default=0.0)
    _next_show: float = attrs.field(init=False, default=0.0)
    _bar: Bar | None = attrs.field(init=False, default=None)

    def run(self, logbook: Logbook[G, S], until: Stop) -> State[G, S]:
        """Give the last state, or the run so far when time is up."""

        def on_state(state: State[G, S]) -> None:
            if self.watch:
                self.watch(state)
            self._attend(logbook, until)

        def on_call() -> None:
            is_late = self.seconds is not None and self._elapsed() >= self.seconds
            if is_late and logbook.so_far():
                raise _TimeUp
            self._attend(logbook, until)

        is_busy = self.seconds is not None or self.save or self.status
        try:
            return logbook.run(
                until, on_state if is_busy else self.watch, on_call if is_busy else None
            )
        except _TimeUp:
            state = logbook.so_far()
            assert state  # or time would not have been called
            return state
        finally:
            with suppress(OSError):  # the terminal may be gone
                if (self._bar or not self.bar_after) and (last := self.status and logbook.so_far()):
                    self._show(last, share_done(logbook.ending(until), last))
                if self._bar:
                    self._bar.close()

    def _attend(self, logbook: Logbook[G, S], until: Stop) -> None:
        now = self._elapsed()
        if self.save and now >= self._next_save and (state := logbook.so_far()):
            try:
                self.save(state)
            except OSError as error:  # the search goes on, and the last save may have more luck
                self.on_failed_save(f"{error}; the search goes on")
            took = self._elapsed() - now
            self._next_save = now + max(_SAVE_EVERY, _WORK_PER_SAVE * took)
        is_due = self.status and now >= max(self._next_show, self.bar_after)
        if is_due and (state := logbook.so_far()):
            self._next_show = now + _SHOW_EVERY
            with suppress(OSError):
                self._show(state, share_done(logbook.ending(until), state))

    def _show(self, state: State[G, S], share: float | None) -> None:
        if self.seconds:
            share = max(share or 0, min(1, self._elapsed() / self.seconds))
        self._bar = self._bar or open_bar(is_kept=not self.bar_after)
        self._bar.show(share, self.status(state) if self.status else "", self._elapsed())

    def _elapsed(self) -> float:
        return time.monotonic() - self._began
