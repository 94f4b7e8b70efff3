"""The callbacks that make a row of each call, for a function or for a file."""

from collections.abc import Callable

import attrs

from genfold.checks.errors import warn
from genfold.core.brood import Brood
from genfold.effects.files import quoted
from genfold.effects.log.file import LogFile
from genfold.effects.loop.calls import Arrival, error_text
from genfold.effects.loop.running import Callback, Run
from genfold.problems.columns import FlatRow, check_columns, flat_rows
from genfold.problems.problem import named_goals, scored_for
from genfold.reading.labels import unwrapped
from genfold.reading.tables import VIOLATION
from genfold.records.outcomes import Outcome, info_of
from genfold.records.population import G
from genfold.records.readings import Failed, Reading, fault_in
from genfold.sources.source import S


@attrs.define
class Log(Callback[G, S]):
    """Hands each call's row to a function, in the order in which the results come back."""

    write: Callable[[FlatRow], object]
    calls: int  # that have been logged, in this run and in those that it resumes

    def after_call(self, run: Run[G, S], arrival: Arrival) -> None:
        brood = run.under_way()
        assert brood  # results come only for a brood
        clashes = []
        for row, reading in zip(arrival.rows, unwrapped(arrival.results), strict=False):
            if not fault_in(reading, None, named_goals(brood.problem)):
                clashes += self._log(brood, row, reading)
        if clashes:
            check_columns(brood.problem, clashes, of_calls=True)

    def on_end(self, run: Run[G, S]) -> None:
        if (state := run.so_far()) and state.evaluations > self.calls:
            lost = _calls_from(self.calls + 1, state.evaluations)
            warn(f"the run counts {lost}, which the log did not take")

    def _log(self, brood: Brood[G, S], row: int, reading: Reading) -> list[str]:
        """Write a row even if its info cannot stand in it, and give the names that collide."""
        scored = scored_for(brood.problem, brood.candidates[row : row + 1], [reading])
        ours: FlatRow = {"call": self.calls + 1, "generation": brood.generation}
        ours |= flat_rows(brood.problem, scored)[0]
        error = error_text(reading.error) if isinstance(reading, Failed) else None
        info = info_of(reading) if isinstance(reading, Outcome) else {}
        clashes = [it for it in info if it in ours or it == "error" or it.startswith(VIOLATION)]
        self.write(ours | {n: v for n, v in info.items() if n not in clashes} | {"error": error})
        self.calls += 1
        return clashes


@attrs.define
class KeepWriting(Callback[G, S]):
    """Warns once if the file refuses a row. At the end, it says where any such rows are."""

    file: LogFile
    has_checkpoint: bool
    _has_warned: bool = attrs.field(init=False, default=False)

    def after_call(self, run: Run[G, S], arrival: Arrival) -> None:
        if (error := self.file.flush()) and not self._has_warned:
            self._has_warned = True
            warn(f"{error}. The run goes on, keeps the rows and will try again")

    def on_end(self, run: Run[G, S]) -> None:
        if error := self.file.flush():
            lacking = _calls_from(self.file.queue[0]["call"], self.file.queue[-1]["call"])
            warn(f"{error}. So it lacks {lacking}: {self._rescue()}")

    def _rescue(self) -> str:
        if self.has_checkpoint:
            return "the checkpoint keeps those rows, and the same line will add them"
        if (spare := self.file.spare()) and not spare.flush():
            return f"those rows are in {quoted(spare.path)}"
        return "those rows could not be kept"


def _calls_from(first: object, last: object) -> str:
    return f"call {first}" if first == last else f"calls {first} to {last}"
