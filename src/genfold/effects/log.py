"""`log=`: one flat row for each call of the objective."""

from collections.abc import Callable
from pathlib import Path

import attrs

from genfold.core.brood import Brood
from genfold.core.state import State
from genfold.effects.calls import Arrival, error_text
from genfold.effects.csv_log import CsvLog
from genfold.effects.running import Callback, Run
from genfold.problems.columns import VIOLATION, FlatRow, check_columns, flat_rows
from genfold.problems.problem import Problem, named_goals, scored_for
from genfold.records.labels import unwrapped
from genfold.records.outcomes import Outcome, info_of
from genfold.records.population import G
from genfold.records.readings import Failed, Reading, fault_in
from genfold.sources.source import S


@attrs.define
class Log(Callback[G, S]):
    """Hands each call's row to a function, in the order in which the results come back."""

    write: Callable[[FlatRow], object]
    calls: int  # that have been logged, in this run and in those that it resumes

    @staticmethod
    def to(
        target: Callable[[FlatRow], object] | Path, problem: Problem[G], resumed: State[G, S] | None
    ) -> "Log[G, S]":
        check_columns(problem, of_calls=True)
        write = target if callable(target) else CsvLog.opened(target, problem, resumed).write
        return Log(write, resumed.evaluations if resumed else 0)

    def after_call(self, run: Run[G, S], arrival: Arrival) -> None:
        brood = run.under_way()
        assert brood  # results come only for a brood
        clashes = []
        for row, reading in zip(arrival.rows, unwrapped(arrival.results), strict=False):
            if not fault_in(reading, None, named_goals(brood.problem)):
                clashes += self._log(brood, row, reading)
        if clashes:
            check_columns(brood.problem, clashes, of_calls=True)

    def _log(self, brood: Brood[G, S], row: int, reading: Reading) -> list[str]:
        """Write a row even if its info cannot stand in it, and give the names that collide."""
        scored = scored_for(brood.problem, brood.candidates[row : row + 1], [reading])
        ours: FlatRow = {"call": self.calls + 1, "generation": brood.generation}
        ours |= flat_rows(brood.problem, scored)[0]
        error = error_text(reading.error) if isinstance(reading, Failed) else None
        info = info_of(reading) if isinstance(reading, Outcome) else {}
        clashes = [it for it in info if it in ours or it == "error" or it.startswith(VIOLATION)]
        self.calls += 1
        self.write(ours | {n: v for n, v in info.items() if n not in clashes} | {"error": error})
        return clashes
