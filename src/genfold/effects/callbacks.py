"""The simplest callbacks of a run: the user's own function, and a time limit."""

import time
from collections.abc import Callable

import attrs

from genfold.core.state import State
from genfold.effects.running import Callback, EndEarly, Run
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


@attrs.frozen
class TimeLimit(Callback[G, S]):
    """Ends the run between two calls, once time is up and there is a result to give."""

    seconds: float
    clock: Clock

    def before_call(self, run: Run[G, S]) -> None:
        if self.clock.elapsed() >= self.seconds and run.so_far():
            raise EndEarly
