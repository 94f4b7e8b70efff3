"""The sheets of an .xlsx file as cells. A formula is never worked out: its saved value counts."""

import io
import warnings
import zipfile
from collections.abc import Iterable, Sequence

from genfold.checks.errors import BadValueError, GenfoldError, MissingExtraError, brief
from genfold.effects.sheets.limits import check_size
from genfold.reading.tables import Grid


def grids_of_workbook(name: str, content: bytes) -> dict[str, Grid]:
    try:
        import openpyxl
    except ImportError:
        raise MissingExtraError(
            f"{name} needs the extra genfold[xlsx]: run `pip install openpyxl`, or save it as CSV"
        ) from None
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as parts, warnings.catch_warnings():
            check_size(name, size=sum(part.file_size for part in parts.infolist()))
            check_size(name, rows=max(parts.read(it).count(b"</row>") for it in parts.infolist()))
            warnings.simplefilter("ignore")  # of styles and the like, which we do not read
            book, grids = openpyxl.load_workbook(io.BytesIO(content), True, data_only=True), {}
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some programs note the wrong ones
                lines = _limited(name, sheet.iter_rows(values_only=True))
                grids[sheet.title] = Grid(lines, f"the sheet {brief(sheet.title)} in {name}")
            return grids
    except GenfoldError:
        raise
    except Exception as error:  # a damaged file may raise nearly anything
        raise BadValueError(
            f"{name} is not an .xlsx file that can be read ({brief(error)}): save it as one, or "
            "as CSV"
        ) from None


def _limited(name: str, lines: Iterable[Sequence[object]]) -> list[Sequence[object]]:
    """A cell far to the right brings all the blank ones before it."""
    kept, cells = [], 0
    for line in lines:
        check_size(name, cells=(cells := cells + 1 + len(line)))
        kept.append(line)
    return kept
