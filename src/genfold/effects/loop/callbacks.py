"""The simplest callbacks of a run: the user's own function, and a time limit."""

import time
from collections.abc import Callable

import attrs

from genfold.core.state import State
from genfold.effects.loop.calls import Arrival
from genfold.effects.loop.running import Callback, EndEarly, Run
from genfold.records.population import G
from genfold.sources.source import S


@attrs.frozen
class Watch(Callback[G, S]):
    """Shows each whole state to a function."""

    watch: Callable[[State[G, S]], object]

    def on_state(self, run: Run[G, S], state: State[G, S]) -> None:
        self.watch(state)


@attrs.frozen
class Clock:
    """Counts the seconds since it was made."""

    began: float = attrs.field(factory=lambda: time.monotonic())

    def elapsed(self) -> float:
        return time.monotonic() - self.began


@attrs.define
class TimeLimit(Callback[G, S]):
    """Ends the run between two calls, once time is up. It allows one call, so the run advances."""

    seconds: float
    clock: Clock
    _has_advanced: bool = attrs.field(init=False, default=False)

    def on_state(self, run: Run[G, S], state: State[G, S]) -> None:
        if state.idle:  # there may be no call to wait for
            self.before_call(run)

    def before_call(self, run: Run[G, S]) -> None:
        if self._has_advanced and self.clock.elapsed() >= self.seconds:
            raise EndEarly

    def after_call(self, run: Run[G, S], arrival: Arrival) -> None:
        self._has_advanced = True
