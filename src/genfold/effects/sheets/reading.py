"""Read the results in a file, whatever its name says that it is."""

import os
from collections.abc import Sequence
from typing import cast

from genfold.checks.errors import BadValueError, brief
from genfold.effects.files import FilePath, quoted, read_whole
from genfold.effects.sheets.limits import MOST_BYTES, check_size
from genfold.effects.sheets.text import grid_of_text
from genfold.effects.sheets.workbook import grids_of_workbook
from genfold.problems.columns import wanted_columns
from genfold.problems.observations import Observations
from genfold.problems.problem import Problem
from genfold.reading.tables import Grid, header_in, lines_in
from genfold.records.details import Constraints
from genfold.records.population import G

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def opened(
    results: Observations[G] | FilePath, problem: Problem[G], constraints: Constraints
) -> Observations[G]:
    """Give the lines of a file, and any other results as they are."""
    if not isinstance(results, str | os.PathLike):
        return results
    name, wanted = quoted(results), wanted_columns(problem, constraints)
    check_size(name, size=len(content := read_whole(results, MOST_BYTES + 1)))
    if content.startswith(_OLD_EXCEL):
        raise BadValueError(f"{name} is an old or a locked workbook: save it as .xlsx or as CSV")
    if content.startswith(_ZIP):
        grid = _the_one_with_results(name, grids_of_workbook(name, content), wanted)
    else:
        grid = grid_of_text(name, content, wanted)
    if not grid.lines:
        raise BadValueError(f"{name} is empty: it needs a header with {brief(wanted)}")
    try:
        return cast(Observations[G], lines_in(grid, wanted))  # `read_observations` takes these too
    except BadValueError as error:
        raise BadValueError(f"in {grid.origin}, {error}") from None


def _the_one_with_results(name: str, sheets: dict[str, Grid], wanted: Sequence[str]) -> Grid:
    def promise(grid: Grid) -> tuple[int, bool]:
        count, top = header_in(grid.lines, wanted)
        return count, any(map(any, grid.lines[top + 1 :]))

    promises = {title: promise(grid) for title, grid in sheets.items()}
    best = max(promises.values(), default=(0, False))
    titles = [title for title, it in promises.items() if it == best]
    if all(best) and len(titles) > 1:
        raise BadValueError(
            f"{name} has such a table on each of the sheets {brief(titles)}: put the results on "
            "one sheet, or save one as a file of its own"
        )
    return sheets[titles[0]] if titles else Grid([])
