"""The log as a CSV file. A row waits in a queue until the file has taken it."""

import math
from collections import deque
from collections.abc import Sequence
from pathlib import Path

import attrs

from genfold.checks.errors import BadValueError, GenfoldError, brief
from genfold.effects.files import append_to, is_stream, quoted, write_whole
from genfold.effects.log.table import Cells, Table, as_csv, read_table
from genfold.problems.columns import VIOLATION, FlatRow, score_columns
from genfold.problems.problem import Problem, gene_columns
from genfold.records.cells import as_cell, as_heading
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
        constraints = self.constraints | {name for name in cells if name.startswith(VIOLATION)}
        is_as_we_left_it = self._size == _size_of(self.path)
        if is_as_we_left_it and constraints == self.constraints and cells.keys() <= {*self._header}:
            append_to(self.path, as_csv([self._line(self._completed(cells, constraints))]))
        else:
            self._add_with_care(cells, constraints, self._own * is_as_we_left_it)
        self._size, self._own = _size_of(self.path), self._own + 1
        self.constraints = constraints

    def _add_with_care(self, cells: Cells, constraints: set[str], own: int) -> None:
        """Read the file first. If it lacks a column or a cell, write it again with those."""
        old = self._table()
        is_there = self._size is not None and old.lines and holds(old.rows[-1], cells)
        table = old.with_columns([*cells, *sorted(constraints)])
        self._header, others = table.header, max(0, len(table.lines) - own)
        completed = (self._completed(row, constraints) for row in table.rows[others:])
        lines = [*table.lines[:others], *map(self._line, completed)]
        new = [] if is_there else [self._line(self._completed(cells, constraints))]
        if Table(table.header, lines) == old:
            append_to(self.path, as_csv(new))
        else:
            write_whole(self.path, as_csv([table.header, *lines, *new]))
        self._own, self.offset = own, len(lines) + len(new) - int(cells["call"])

    def _table(self) -> Table:
        return Table(self._header, []) if is_stream(self.path) else read_table(self.path)

    def _line(self, cells: Cells) -> list[str]:
        return [cells.get(name, "") for name in self._header]

    def _completed(self, cells: Cells, constraints: set[str]) -> Cells:
        """A result keeps those of its run's constraints that it leaves out, unless it failed."""
        has_failed = any(cells.get(name) in ("", "nan", "inf", "-inf") for name in self._scores)
        if has_failed and not any(map(cells.get, constraints)):
            return cells
        return cells | {name: cells.get(name) or "0.0" for name in constraints}


def holds(row: Cells, cells: Cells) -> bool:
    """Tell whether a row of the file is the one that was written from these cells."""
    return cells.items() <= row.items()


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
