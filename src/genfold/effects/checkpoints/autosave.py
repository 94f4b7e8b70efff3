"""Save a run as it goes."""

import math
import threading
from collections.abc import Callable

import attrs

from genfold.checks.errors import warn
from genfold.core.state import State
from genfold.effects.loop.callbacks import Clock
from genfold.effects.loop.calls import Arrival
from genfold.effects.loop.running import Callback, Run
from genfold.records.population import G
from genfold.sources.source import S

_SAVE_EVERY, _LOOK_EVERY = 1.0, 0.2  # seconds
_WORK_PER_SAVE = 20  # the search gets so many times as long as the last save took


@attrs.define
class Autosave(Callback[G, S]):
    """Saves a run's new results within about a second.

    It does so between calls. A thread steps in when the next call is long in coming back.
    """

    save: Callable[[State[G, S]], None]
    on_failure: Callable[[str], object] = warn

    _clock: Clock = attrs.field(init=False, factory=Clock)
    _next_save: float = attrs.field(init=False, default=0.0)
    _saved: int = attrs.field(init=False, default=0)  # evaluations
    _heard: int = attrs.field(init=False, default=0)  # those that the callbacks have been told of
    _turn: threading.Lock = attrs.field(init=False, factory=threading.Lock)
    _has_ended: threading.Event = attrs.field(init=False, factory=threading.Event)
    _thread: threading.Thread | None = attrs.field(init=False, default=None)

    def after_call(self, run: Run[G, S], arrival: Arrival) -> None:
        self._heard = run.evaluations()
        self._save_if_due(run)
        if self._thread is None:
            self._thread = threading.Thread(target=self._stand_by, args=(run,), daemon=True)
            self._thread.start()

    def on_end(self, run: Run[G, S]) -> None:
        self._has_ended.set()
        with self._turn:  # so no save that is under way can overwrite the last one
            self._next_save = math.inf

    def _stand_by(self, run: Run[G, S]) -> None:
        while not self._has_ended.wait(_LOOK_EVERY):
            self._save_if_due(run)

    def _save_if_due(self, run: Run[G, S]) -> None:
        with self._turn:
            now = self._clock.elapsed()
            if now < self._next_save or run.evaluations() == self._saved:
                return
            try:
                if (state := run.so_far()) and run.evaluations() == self._heard:  # and so logged
                    self.save(state)
                    self._saved = state.evaluations
            except OSError as error:  # the search goes on, and the last save may have more luck
                self.on_failure(f"{error}; the search goes on")
            took = self._clock.elapsed() - now
            self._next_save = now + max(_SAVE_EVERY, _WORK_PER_SAVE * took)
