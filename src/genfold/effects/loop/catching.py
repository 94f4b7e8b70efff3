"""`catch=`: a call that raises scores NaN, and the run goes on."""

import math
from typing import TypeAlias

import attrs

from genfold.checks.errors import BadValueError, brief, notes_of, printable, warn
from genfold.effects.loop.calls import Arrival, error_text
from genfold.effects.loop.running import Callback, Run
from genfold.records.population import G
from genfold.records.readings import Failed
from genfold.sources.source import S

Errors: TypeAlias = type[BaseException] | tuple[type[BaseException], ...]

_MOST_FAILURES = 50  # with no result at all; a search in which nine calls of ten fail gets past it
_HEAD, _TAIL = 100, 300  # characters of a long error; a quoted traceback has its cause at the end


def checked_errors(catch: Errors) -> tuple[type[BaseException], ...]:
    errors = catch if isinstance(catch, tuple) else (catch,)
    if not all(isinstance(each, type) and issubclass(each, Exception) for each in errors):
        raise BadValueError(
            f"catch takes a class of Exception, or a tuple of them, not {brief(catch)}"
        )
    return errors


def _in_a_line(error: BaseException) -> str:
    text = " ".join(error_text(error).split())
    text = text if len(text) <= _HEAD + _TAIL else f"{text[:_HEAD]} ... {text[-_TAIL:]}"
    return printable("".join([text, *(f" ({note})" for note in notes_of(error)[:1])]))


@attrs.define
class FailureCount(Callback[G, S]):
    """Gives one warning for all the calls that failed, and ends a run in which none succeeds."""

    _calls: int = attrs.field(init=False, default=0)
    _failures: int = attrs.field(init=False, default=0)
    _first: BaseException | None = attrs.field(init=False, default=None)

    def after_call(self, run: Run[G, S], arrival: Arrival) -> None:
        errors = [each.error for each in arrival.results if isinstance(each, Failed)]
        self._calls += len(arrival.results)
        self._failures += len(errors)
        if errors and self._first is None:
            self._first = errors[0]
        if self._failures >= _MOST_FAILURES:
            self._raise_if_all_failed(run)

    def on_finish(self, run: Run[G, S]) -> None:
        if self._first is not None:
            self._raise_if_all_failed(run)
            warn(
                f"{self._failures} of {self._calls} calls failed, and scored NaN. "
                f"The first raised {_in_a_line(self._first)}"
            )

    def _raise_if_all_failed(self, run: Run[G, S]) -> None:
        if self._first is None or self._failures < self._calls:
            return
        state = run.so_far()
        had_success = state and state.evaluations > self._calls and not math.isnan(state.best.score)
        if not had_success or self._failures >= _MOST_FAILURES:
            notes_of(self._first).append(f"genfold gave up, for all {self._calls} calls failed")
            raise self._first
