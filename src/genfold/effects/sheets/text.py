"""A text file as cells: with commas, semicolons or tabs, in any encoding that spreadsheets use."""

import codecs
import csv
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from genfold.checks.errors import BadValueError
from genfold.effects.sheets.limits import check_size
from genfold.reading.tables import FIRST_LINES, Grid, header_in

_SEPARATORS = ",;\t"
_NAMED_SEPARATOR = re.compile(r'"?sep=([^\r\n" ])"?[,;\t ]*(\r\n?|\n)', re.IGNORECASE)
_HEAD = 1_000_000  # characters, in which to look for the separator


def grid_of_text(name: str, content: bytes, wanted: Sequence[str]) -> Grid:
    """Take the separator that gives the header with the most of the wanted names."""
    text = _decoded(content)
    if named := _NAMED_SEPARATOR.match(text):
        text, separator = text[named.end() :], named[1]
    else:
        separator = max(_SEPARATORS, key=lambda it: _promise(text[:_HEAD], it, wanted))
    check_size(name, cells=text.count(separator))
    lines, rows = list[list[str]](), 0
    try:
        for line in csv_lines(text, separator, strict=True):
            lines.append(line)
            check_size(name, rows=(rows := rows + any(line)), cells=len(lines))
    except csv.Error as error:
        raise BadValueError(
            f"row {len(lines) + 1} of {name} cannot be read ({error}): look for a stray quote"
        ) from None
    return Grid(lines, name, separator)


def csv_lines(text: str, separator: str = ",", *, strict: bool = False) -> Iterator[list[str]]:
    """A cell may be of any length, as a tree or an error is."""
    usual_limit = csv.field_size_limit(max(len(text), csv.field_size_limit()))
    try:
        file = io.StringIO(text, newline="")
        yield from csv.reader(file, delimiter=separator, strict=strict, skipinitialspace=strict)
    finally:
        csv.field_size_limit(usual_limit)


def _promise(head: str, separator: str, wanted: Sequence[str]) -> tuple[int, int]:
    lines = list(islice(csv_lines(head, separator), FIRST_LINES))
    count, top = header_in(lines, wanted)
    return count, len(lines[top]) if lines else 0


def _decoded(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return content.decode("utf-32", "replace")
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace")
    if content.count(0, 0, 1000) > len(content[:1000]) / 4:  # UTF-16 with no mark
        return content.decode("utf-16-be" if content[0] == 0 else "utf-16-le", "replace")
    with suppress(UnicodeDecodeError):
        return content.decode("utf-8-sig")
    return content.decode("cp1252", "replace")
