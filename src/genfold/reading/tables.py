"""A table as people keep it, as plain rows. Files, data frames and lists all come through here."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import groupby, islice
from typing import NamedTuple, TypeAlias

import attrs

from genfold.checks.errors import BadValueError, brief
from genfold.reading.cells import BLANK_TO_PANDAS, OtherHeading, is_blank, unquoted
from genfold.reading.headings import heading_of, likeness, named_columns
from genfold.reading.numbers import AmongCommas, decimal_mark_in, is_ambiguous

Cells: TypeAlias = Sequence[object]

VIOLATION = "violation."
FIRST_LINES = 100  # among which the header must be

_OF_A_VIOLATION = re.compile(f"^{re.escape(VIOLATION)}", re.IGNORECASE)


class Grid(NamedTuple):
    """Lines of cells, among which there is a table."""

    lines: Sequence[Cells]
    origin: str = ""  # a file or a sheet. The rows of a frame or a list go by their number alone
    separator: str = ""
    skipped: int = 0  # results that stand before these, in one list


@attrs.frozen(eq=False)
class Table:
    grid: Grid
    names: tuple[str, ...]

    @cached_property
    def is_our_log(self) -> bool:
        return self.names[:2] == ("call", "generation")

    @cached_property
    def has_decimal_commas(self) -> bool:
        columns = [at for at, name in enumerate(self.names) if not isinstance(name, OtherHeading)]
        cells = (line[at] for line in self.grid.lines for at in columns if at < len(line))
        return (decimal_mark_in(cells) or ".,"[self.grid.separator == ";"]) == ","

    @cached_property
    def has_true_blanks(self) -> list[bool]:
        """pandas blanks a text such as NA, unless our log has marked it, or one has survived."""
        if self.grid.origin or self.is_our_log:
            return [True] * len(self.names)
        lines, columns = self.grid.lines, range(len(self.names))
        return [any(_is_like_a_blank(it[at]) for it in lines if at < len(it)) for at in columns]


class Line(NamedTuple):
    """One result in a table. It is read only when it is needed, for a log may be long."""

    table: Table
    number: int  # in the grid, from 0

    @property
    def place(self) -> str:
        grid = self.table.grid
        if grid.origin:
            return f"row {self.number + 1} of {grid.origin}"
        return f"result {grid.skipped + self.number}"

    def row(self, without: Collection[str] = ()) -> dict[str, object]:
        grid, names = self.table.grid, self.table.names
        cells = grid.lines[self.number]
        if grid.separator and not all(map(is_blank, cells[len(names) :])):
            raise BadValueError(
                f"{brief(cells)} has more cells than the header has names: put a number with a "
                "decimal comma in quotes, and give each column a name"
            )
        return {name: self.cell(column) for column, name in enumerate(names) if name not in without}

    def cell(self, column: int) -> object:
        cells = self.table.grid.lines[self.number]
        if column >= len(cells):
            return None
        if is_blank(cell := cells[column]):
            is_a_text = isinstance(cell, str) and not self.table.grid.origin  # "" may be a choice
            return None if self.table.has_true_blanks[column] and not is_a_text else cell
        if type(cell) is str and is_ambiguous(cell) and self.table.has_decimal_commas:
            return AmongCommas(cell)
        return cell


def rows_of_frame(names: Sequence[object], rows: Sequence[Cells]) -> list[dict[object, object]]:
    """Give a frame's rows under its own names. A blank that can only be a blank becomes None."""
    table = Table(Grid(rows), tuple(map(str, names)))
    lines = (Line(table, number) for number in range(len(rows)))
    return [{name: line.cell(column) for column, name in enumerate(names)} for line in lines]


def header_in(lines: Sequence[Cells], wanted: Sequence[str]) -> tuple[int, int]:
    """Give how many of the wanted names the header has, and its place."""
    counts = [likeness(line, wanted) for line in islice(lines, FIRST_LINES)]
    if any(counts):
        return max(counts), counts.index(max(counts))
    widths = [sum(not is_blank(cell) for cell in line) for line in islice(lines, FIRST_LINES)]
    return 0, widths.index(max(widths)) if widths else 0


def lines_in(grid: Grid, wanted: Sequence[str]) -> list[Line]:
    """List the results below the header. A blank line is none, nor is the header once more."""
    if not grid.lines:
        return []
    header = grid.lines[top := header_in(grid.lines, wanted)[1]]
    headings = ["" if is_blank(cell) else heading_of(cell) for cell in header]
    headings = [_OF_A_VIOLATION.sub(VIOLATION, heading) for heading in headings]
    found = named_columns(headings, wanted)
    names = (found.get(column) or _other(heading) for column, heading in enumerate(headings))
    table, below = Table(grid, tuple(names)), islice(enumerate(grid.lines), top + 1, None)
    return [Line(table, number) for number, cells in below if _is_a_result(cells, header)]


def with_lines(items: Sequence[object], wanted: Sequence[str]) -> Iterator[object]:
    """Make lines of a list's dictionaries, or of lists below a header. Pass on anything else."""
    rows = [item for item in items if isinstance(item, list | tuple)]
    if len(rows) == len(items) and header_in(rows, wanted)[0] > 1:
        yield from lines_in(Grid(rows), wanted)
        return
    skipped = 0
    for keys, group in groupby(items, _keys_of):
        alike = list(group)
        values = [list(it.values()) for it in alike if isinstance(it, Mapping)]
        yield from lines_in(Grid([keys, *values], skipped=skipped), wanted) if keys else alike
        skipped += len(alike)


def _keys_of(item: object) -> list[object]:
    return list(item) if isinstance(item, Mapping) else []


def _other(heading: str) -> str:
    return heading if heading.startswith(VIOLATION) else OtherHeading(heading)


def _is_a_result(cells: Cells, header: Cells) -> bool:
    is_the_header = all(isinstance(it, str) or it is None for it in cells) and cells == header
    return not (is_the_header or all(map(is_blank, cells)))


def _is_like_a_blank(cell: object) -> bool:
    return isinstance(cell, str) and bool(cell) and unquoted(cell) in BLANK_TO_PANDAS
