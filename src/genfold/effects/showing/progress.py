"""Show how far a run has come."""

from collections.abc import Callable
from contextlib import suppress

import attrs

from genfold.core.state import State, front_of
from genfold.effects.loop.callbacks import Clock
from genfold.effects.loop.calls import Arrival
from genfold.effects.loop.running import Callback, Run
from genfold.effects.showing.bars import Bar, open_bar
from genfold.effects.showing.stop_reports import reason, share_done
from genfold.records.notebook import figure
from genfold.records.population import G
from genfold.sources.source import S

_SHOW_EVERY = 0.1  # seconds
_STREAM_IS_GONE = OSError, ValueError, AttributeError  # or is closed, or is only half a stream


@attrs.define
class Progress(Callback[G, S]):
    """Keeps a progress bar up to date."""

    status: Callable[[State[G, S]], str]  # the words beside the bar
    clock: Clock
    seconds: float | None = None  # that the run may take
    delay: float = 0.0  # seconds before the bar appears; one that comes late also goes at the end

    _next_show: float = attrs.field(init=False, default=0.0)
    _bar: Bar | None = attrs.field(init=False, default=None)
    _reason: str = attrs.field(init=False, default="an error or an interrupt")
    _ending: str = attrs.field(init=False, default="")

    def on_state(self, run: Run[G, S], state: State[G, S]) -> None:
        self._show_if_due(run)

    def after_call(self, run: Run[G, S], arrival: Arrival) -> None:
        self._show_if_due(run)

    def _show_if_due(self, run: Run[G, S]) -> None:
        if self.clock.elapsed() >= max(self._next_show, self.delay):
            self._show(run)

    def on_finish(self, run: Run[G, S]) -> None:
        state, problem = run.last_whole_state(), run.algorithm.problem
        is_reached = state is not None and run.until.reached(problem, state)
        self._reason = reason(run.until, problem, state) if state and is_reached else "time is up"

    def on_end(self, run: Run[G, S]) -> None:
        self._ending = f"; ended: {self._reason}"
        if self._bar or not self.delay:
            self._show(run)
        if self._bar:
            with suppress(*_STREAM_IS_GONE):
                self._bar.close()

    def _show(self, run: Run[G, S]) -> None:
        if (state := run.so_far()) is None:
            return
        elapsed, share = self.clock.elapsed(), share_done(run.until, state)
        if self.seconds:
            share = max(share or 0, min(1, elapsed / self.seconds))
        self._next_show = elapsed + _SHOW_EVERY
        with suppress(*_STREAM_IS_GONE):
            self._bar = self._bar or open_bar(is_kept=not self.delay)
            self._bar.show(share, self.status(state) + self._ending, elapsed)


def calls_and_best(state: State[G, S]) -> str:
    front, best = front_of(state), state.best
    breach = "" if best.feasible else f" (infeasible by {figure(best.violation)})"
    members = "" if front is None else f", front of {len(front.scores)}"
    return f"{state.evaluations:,} calls, best {figure(best.score)}{breach}{members}"
