"""The log as a CSV file, which grows as the run goes and can be taken up again."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TypeAlias

import attrs

from genfold.checks.errors import BadValueError, brief
from genfold.core.state import State, top_of
from genfold.effects.files import append_to, is_stream, quoted, read_whole, write_whole
from genfold.problems.columns import VIOLATION, FlatRow, score_columns
from genfold.problems.problem import Problem, gene_columns, values_of
from genfold.records.cells import as_cell
from genfold.records.joining import joined
from genfold.records.population import G, gene_tuples
from genfold.sources.source import S

_Cells: TypeAlias = dict[str, str]


@attrs.define
class CsvLog:
    """Appends rows. When a row brings a new column, the file is written again with it."""

    path: Path
    _scores: Sequence[str]  # the columns that show whether a call failed
    _header: list[str] = attrs.field(factory=list)

    @staticmethod
    def opened(path: Path, problem: Problem[G], resumed: State[G, S] | None) -> "CsvLog":
        """Go on after the file's rows. Drop those that a killed run logged and did not save."""
        log = CsvLog(path, list(map(as_cell, score_columns(problem))))
        if is_stream(path) or not path.exists():
            return log
        text = _text_of(path)
        log._header, rows = _table(path, text)
        if log._header and (missing := set(map(as_cell, gene_columns(problem))) - set(log._header)):
            raise BadValueError(
                f"{quoted(path)} is another problem's log, with no column {brief(min(missing))}"
            )
        kept = _saved_rows(rows, problem, resumed) if resumed else rows
        if text and (len(kept) < len(rows) or not text.endswith("\n")):
            log._rewrite(kept)
        return log

    def write(self, row: FlatRow) -> None:
        cells = {as_cell(name): _cell(name, value) for name, value in row.items()}
        if not cells.keys() <= set(self._header):
            has_rows = self._header and self.path.is_file()
            earlier = _table(self.path, _text_of(self.path))[1] if has_rows else []
            self._header = sorted(dict.fromkeys([*self._header, *cells]), key="error".__eq__)
            self._rewrite(earlier)
        append_to(self.path, _as_csv([self._line(cells)]))

    def _rewrite(self, rows: list[_Cells]) -> None:
        write_whole(self.path, _as_csv([self._header, *map(self._line, rows)]))

    def _line(self, cells: _Cells) -> list[str]:
        """A constraint that a result leaves out is kept, unless it is a failure that lists none."""
        has_failed = any(cells.get(name) in ("", "nan", "inf", "-inf") for name in self._scores)
        lists_some = any(cell for name, cell in cells.items() if name.startswith(VIOLATION))
        left_out = "" if has_failed and not lists_some else "0.0"
        return [cells.get(name, left_out * name.startswith(VIOLATION)) for name in self._header]


def _cell(name: str, value: object) -> str:
    is_unmeasured = name.startswith(VIOLATION) and value != value
    return as_cell(math.inf if is_unmeasured else value)  # both break their constraint without end


def _saved_rows(rows: list[_Cells], problem: Problem[G], state: State[G, S]) -> list[_Cells]:
    """Leave out the last calls that the state does not count, if the rows before are its own."""

    def is_unsaved(row: _Cells) -> bool:
        return row["call"].isdigit() and int(row["call"]) > state.evaluations

    end = len(rows)
    while end and is_unsaved(rows[end - 1]):
        end -= 1
    known = joined(state.scored, top_of(state).ranked())
    columns = list(map(as_cell, gene_columns(problem)))
    ours = {
        tuple(map(as_cell, values_of(problem, genes))) for genes in gene_tuples(known.population)
    }
    latest = rows[max(0, end - state.evaluations) : end]
    return rows[:end] if any(tuple(map(row.get, columns)) in ours for row in latest) else rows


def _text_of(path: Path) -> str:
    try:
        return read_whole(path).decode("utf-8-sig")
    except UnicodeDecodeError:
        raise BadValueError(
            f"{quoted(path)} is not in UTF-8: save it so, or log to another file"
        ) from None


def _table(path: Path, text: str) -> tuple[list[str], list[_Cells]]:
    try:
        lines = [line for line in csv.reader(io.StringIO(text, newline="")) if line]
    except csv.Error as error:
        raise BadValueError(f"{quoted(path)} cannot be read as a log: {error}") from None
    header = lines.pop(0) if lines else []
    if header and header[:2] != ["call", "generation"]:
        raise BadValueError(f"{quoted(path)} is not a log of genfold's: log to another file")
    if lines and not text.endswith("\n") and len(lines[-1]) < len(header):
        lines.pop()  # the run was killed as it wrote this
    return header, [dict(zip(header, line, strict=False)) for line in lines]


def _as_csv(lines: Iterable[list[str]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(lines)
    return text.getvalue().encode(errors="backslashreplace")
