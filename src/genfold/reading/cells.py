"""Values as the cells of a CSV file, and back. Text stays text, in pandas and in a spreadsheet."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from enum import Enum
from typing import SupportsFloat, TypeVar

from genfold.checks.errors import BadValueError, OutsideError, brief
from genfold.checks.settings import plain
from genfold.reading.labels import is_missing

_Value = TypeVar("_Value")

LAST_DIGITS = 1e-12  # of a number: what a spreadsheet or an older pandas may round away

_QUOTE = "'"  # a spreadsheet's own mark for text
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", " ", _QUOTE)
_NO_TEXT = {"", "true", "false", "none", "null", "na", "n/a", "<na>", "#n/a", "#na", "#n/a n/a"}

# A spreadsheet also takes amounts, dates and times for numbers. These are the words in them.
_MONTHS = (
    "jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|"
    "oct(ober)?|nov(ember)?|dec(ember)?"
)
_WORDS_OF_NUMBERS = re.compile(rf"({_MONTHS})(\.?\s\d+,)?|(?<=\d)(\s?[ap]m?$|[et](?=[-+\d])|z$)")
_NUMBER_LIKE = re.compile(r"([\d\s.:/%()'+$¢£¥₠-⃀-]|,(?!\s))+")
_SHEET_ERROR = re.compile(r"#[a-z/0]+[!?]|1\.#(ind|qnan)")


class Label(str):
    """A choice as a space names it. The label None is not the choice "None"."""


def as_cell(value: object) -> str:
    """Write a value. Text that a reader would take for something else begins with a quote."""
    if (value := plain(value)) is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, Enum):
        return repr(value)
    text = _text_of(value)
    return _QUOTE + text if _is_changed_by_a_spreadsheet(text.lower()) else as_heading(text)


def as_heading(name: str) -> str:
    """Write a column's name. Programs look it up, so it gets a quote only where it must."""
    is_safe = not (name.startswith(_FORMULA_STARTS) or name.lower() in _NO_TEXT or _is_number(name))
    return name if is_safe else _QUOTE + name


def _is_changed_by_a_spreadsheet(text: str) -> bool:
    has_digit = any(map(str.isdecimal, text))
    is_like_a_number = has_digit and _NUMBER_LIKE.fullmatch(_WORDS_OF_NUMBERS.sub("", text))
    return bool(is_like_a_number or _SHEET_ERROR.fullmatch(text))


def unquoted(cell: str) -> str:
    return cell.removeprefix(_QUOTE)


def is_blank(cell: object) -> bool:
    """Tell whether a cell is empty, in any of the ways that pandas has to say so."""
    if isinstance(cell, str):
        return not cell.strip()
    is_nan = isinstance(cell, float) and math.isnan(cell)
    return is_nan or is_missing(cell)


def number_in_cell(cell: object, *, whole: bool) -> float:
    """Read a number, and NaN for a blank. pandas makes floats of integers that have a gap."""
    if is_blank(cell := plain(cell)):
        return math.nan
    if isinstance(cell, str) and _is_number(cell):
        cell = int(cell) if whole and re.fullmatch(r"\s*[+-]?\d+\s*", cell) else float(cell)
    if not isinstance(cell, SupportsFloat) or isinstance(cell, str):
        raise BadValueError(f"{brief(cell)} is not a number: write one such as 1234.5")
    if whole and (isinstance(cell, int) or float(cell).is_integer()):
        return int(cell) if isinstance(cell, int) else int(float(cell))
    return float(cell)


def read_cell(row: Mapping[str, object], column: str, read: Callable[[object], _Value]) -> _Value:
    """Read one cell of a row, and name the column if that fails."""
    if column not in row:
        is_unsplit = len(row) == 1 and column in re.split(r"[;\t|]", next(iter(row)))
        hint = ". Give pandas.read_csv the file's separator, as in sep=';'" * is_unsplit
        raise BadValueError(
            f"the column {brief(column)} is missing, among {brief(list(row))}{hint}"
        )
    try:
        return read(row[column])
    except OutsideError:
        raise
    except BadValueError as error:
        raise BadValueError(f"in the column {brief(column)}, {error}") from None


def choice_in(cell: object, choices: Sequence[object], labels: Sequence[str]) -> object:
    """Give the choice that a cell stands for, or the cell itself if there is none."""
    cell, texts = plain(cell), list(map(as_cell, choices))
    if isinstance(cell, str) and cell and cell in texts:
        if texts.count(cell) > 1:
            raise BadValueError(f"{brief(cell)} stands for several choices: name each differently")
        return choices[texts.index(cell)]
    if any(type(it) is type(cell) and it == cell for it in choices):
        return cell
    if isinstance(cell, Label) and cell in labels:
        return choices[labels.index(cell)]
    spellings = _spellings(cell)  # for a table that was not written by us
    if ours := spellings.intersection(texts) - {"None"}:
        return choices[min(map(texts.index, ours))]
    for choice, text, label in zip(choices, texts, labels, strict=True):
        if spellings & {unquoted(text), label, str(getattr(choice, "value", choice))}:
            return choice
    return cell


def _spellings(cell: object) -> set[str]:
    """List what may have stood in a file, for pandas or a spreadsheet to make this of it."""
    if is_blank(cell):
        return {"", "None"}
    text = str(cell).strip()
    spellings = {str(cell), text, text.capitalize() if text.lower() in ("true", "false") else text}
    if _is_number(text) and abs(number := float(text)) < 2**53:
        spellings |= {repr(number), repr(number).removesuffix(".0")}
    return spellings


def _text_of(value: object) -> str:
    if isinstance(value, Enum):
        return str(value.name)
    if callable(value) and hasattr(value, "__name__"):
        return str(value.__name__)
    return value if isinstance(value, str) else re.sub(r" at 0x[0-9A-Fa-f]+", "", str(value))


def _is_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True
