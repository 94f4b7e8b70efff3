"""A log's file as a table of text, and back."""

import codecs
import csv
import io
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple, TypeAlias

from genfold.checks.errors import BadValueError
from genfold.effects.files import quoted, read_whole
from genfold.effects.sheets.text import csv_lines

Cells: TypeAlias = dict[str, str]  # of one row, by column


class Table(NamedTuple):
    header: list[str]
    lines: list[list[str]]  # kept as they are, for a user may have added notes
    is_ragged: bool = False  # it ends in mid-line, and so equals no table that we would write

    @property
    def rows(self) -> list[Cells]:
        return [dict(zip(self.header, line, strict=False)) for line in self.lines]

    def with_columns(self, names: Iterable[str]) -> "Table":
        """Add a blank column for each name that is new. `error` stays the last."""
        new = [name for name in dict.fromkeys(names) if name not in self.header]
        place = self.header.index("error") if "error" in self.header else len(self.header)
        padded = (line + [""] * (len(self.header) - len(line)) for line in self.lines)
        return Table(
            self.header[:place] + new + self.header[place:],
            [line[:place] + [""] * len(new) + line[place:] for line in padded],
        )


def read_table(path: Path) -> Table:
    """Read a log. If a run was killed as it wrote the last line, that half is left out."""
    text = _text_of(path)
    header, *lines = list(filter(None, csv_lines(text))) or [[]]
    if header and header[:2] != ["call", "generation"]:
        raise BadValueError(f"{quoted(path)} is not a log of genfold's: log to another file")
    is_cut_off, is_in_quotes = not text.endswith("\n"), text.count('"') % 2 == 1
    if is_cut_off and lines and len(lines[-1]) < len(header):
        lines.pop()
    return Table(header, lines, is_ragged=is_cut_off or is_in_quotes)


def _text_of(path: Path) -> str:
    decoder = codecs.getincrementaldecoder("utf-8-sig")()  # which forgives half a last letter
    try:
        return decoder.decode(read_whole(path) if path.exists() else b"")
    except UnicodeDecodeError:
        raise BadValueError(
            f"{quoted(path)} is not in UTF-8: save it so, or log to another file"
        ) from None


def as_csv(lines: Iterable[list[str]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(lines)
    return text.getvalue().encode(errors="backslashreplace")
