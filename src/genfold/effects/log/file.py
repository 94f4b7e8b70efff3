"""The log as a CSV file. A row waits in a queue until the file has taken it."""

import math
from collections import deque
from collections.abc import Sequence
from pathlib import Path

import attrs

from genfold.checks.errors import BadValueError, GenfoldError, brief
from genfold.effects.files import append_to, is_stream, quoted, write_whole
from genfold.effects.log.table import Cells, Table, as_csv, read_table
from genfold.problems.columns import FlatRow, score_columns
from genfold.problems.problem import Problem, gene_columns
from genfold.reading.cells import as_cell, as_heading
from genfold.reading.tables import VIOLATION
from genfold.records.population import G


@attrs.define
class LogFile:
    path: Path
    _scores: Sequence[str]  # the columns that show whether a call failed

    queue: deque[Cells] = attrs.field(factory=deque)
    constraints: set[str] = attrs.field(factory=set)  # the columns of those that this run has
    offset: int = 0  # the row of call n has `offset + n - 1` rows above it

    _header: list[str] = attrs.field(factory=list)
    _size: int | None = None  # in bytes, as we left it
    _own: int = 0  # so many of the last rows are from this `solve`

    @staticmethod
    def opened(path: Path, problem: Problem[G]) -> tuple["LogFile", list[Cells]]:
        """Give the log and its rows so far. Refuse a file that this problem's must not go into."""
        file = LogFile(path, list(map(as_heading, score_columns(problem))))
        table = file._table()
        missing = set(map(as_heading, gene_columns(problem))) - set(table.header)
        if table.header and missing:
            raise BadValueError(
                f"{quoted(path)} is another problem's log, with no column {brief(min(missing))}"
            )
        file.offset = len(table.lines)
        return file, table.rows

    def put(self, row: FlatRow) -> None:
        self.queue.append({as_heading(name): _cell(name, value) for name, value in row.items()})

    def flush(self) -> GenfoldError | None:
        """Add the rows that wait, or give the reason why that cannot be done now."""
        try:
            while self.queue:
                self._add(self.queue[0])
                self.queue.popleft()
        except GenfoldError as error:
            return error
        return None

    def spare(self) -> "LogFile | None":
        """Give a file beside this one, for the rows that wait."""
        path = self.path.with_stem(f"{self.path.stem}-rest")
        return None if is_stream(self.path) else LogFile(path, self._scores, self.queue)

    def _add(self, cells: Cells) -> None:
        constraints = {name for name in cells if name.startswith(VIOLATION)}
        if _size_of(self.path) != self._size:  # we have yet to write, or somebody has changed it
            self._own, self._size = 0, None
        has_room = cells.keys() <= set(self._header) and constraints <= self.constraints
        if self._size is None or not has_room:
            self._make_room(cells, self.constraints | constraints)
        append_to(self.path, as_csv([self._line(cells, self.constraints, self._header)]))
        self._own, self._size = self._own + 1, _size_of(self.path)

    def _make_room(self, cells: Cells, constraints: set[str]) -> None:
        """Add any column that the file lacks, and fill in new constraints in this run's rows."""
        old = self._table()
        table = old.with_columns([*cells, *sorted(constraints)])
        others = max(0, len(table.lines) - self._own)
        own = (self._line(row, constraints, table.header) for row in table.rows[others:])
        lines = [*table.lines[:others], *own]
        if Table(table.header, lines) != old:
            write_whole(self.path, as_csv([table.header, *lines]))
        self._header, self.constraints = table.header, constraints
        self._size, self.offset = _size_of(self.path), len(lines) + 1 - int(cells["call"])

    def _table(self) -> Table:
        return Table(self._header, []) if is_stream(self.path) else read_table(self.path)

    def _line(self, cells: Cells, constraints: set[str], header: list[str]) -> list[str]:
        """A result keeps those of its run's constraints that it leaves out, unless it failed."""
        has_failed = any(cells.get(name) in ("", "nan", "inf", "-inf") for name in self._scores)
        left_out = "" if has_failed and not any(map(cells.get, constraints)) else "0.0"
        return [cells.get(name) or (left_out if name in constraints else "") for name in header]


def _cell(name: str, value: object) -> str:
    is_unmeasured = name.startswith(VIOLATION) and value != value
    try:
        return as_cell(math.inf if is_unmeasured else value)  # both break it without end
    except Exception:  # whatever a user's class raises; the rest of the row is worth keeping
        return as_cell(brief(value))


def _size_of(path: Path) -> int:
    try:
        return path.stat().st_size if path.is_file() else 0
    except OSError:  # the write will say what is wrong
        return 0
