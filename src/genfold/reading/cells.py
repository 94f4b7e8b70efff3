"""Values as the cells of a CSV file, and back. Text stays text, in pandas and in a spreadsheet."""

import difflib
import math
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from enum import Enum
from typing import SupportsFloat, TypeVar

from genfold.checks.errors import BadValueError, OutsideError, brief
from genfold.checks.settings import plain
from genfold.reading.labels import is_missing
from genfold.reading.numbers import with_a_point

_Value = TypeVar("_Value")

LAST_DIGITS = 1e-12  # of a number: what a spreadsheet or an older pandas may round away

_QUOTE = "'"  # a spreadsheet's own mark for text
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", " ", _QUOTE)
BLANK_TO_PANDAS = {
    *("", "None", "NULL", "null", "NaN", "nan", "-NaN", "-nan", "NA", "N/A", "n/a", "<NA>"),
    *("#N/A", "#NA", "#N/A N/A", "1.#IND", "-1.#IND", "1.#QNAN", "-1.#QNAN"),
}
_NO_TEXT = {"true", "false", *map(str.lower, BLANK_TO_PANDAS)}
_FLAGS = {True: ("true", "yes", "y", "1"), False: ("false", "no", "n", "0")}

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


class OtherHeading(str):
    """The heading of a column that we do not read."""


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
    if isinstance(cell, str) and _is_number(text := with_a_point(cell)):
        cell = int(text) if whole and re.fullmatch(r"[+-]?\d{1,99}", text) else float(text)
    if not isinstance(cell, SupportsFloat) or isinstance(cell, str):
        raise BadValueError(f"{brief(cell)} is not a number: write one such as 1234.5")
    if whole and (isinstance(cell, int) or float(cell).is_integer()):
        return int(cell) if isinstance(cell, int) else int(float(cell))
    return float(cell)


def read_cell(row: Mapping[str, object], column: str, read: Callable[[object], _Value]) -> _Value:
    """Read one cell of a row, and name the column if that fails."""
    if column not in row:
        raise BadValueError(f"the column {brief(column)} is missing{_hint(list(row), column)}")
    try:
        return read(row[column])
    except OutsideError:
        raise
    except BadValueError as error:
        raise BadValueError(f"in the column {brief(column)}, {error}") from None


def _hint(headings: list[str], wanted: str) -> str:
    if len(headings) == 1 and wanted in re.split(r"[;\t|]", headings[0]):
        return ". Give the file's path, or give pandas.read_csv its separator, as in sep=';'"
    others = {it.lower(): it for it in headings if it and isinstance(it, OtherHeading)}
    if not (nearest := difflib.get_close_matches(wanted.lower(), others, 1, cutoff=0)):
        return f", among {brief(headings)}"
    name = brief(others[nearest[0]])
    return f", among {brief(headings)}. The nearest is {name}. Rename the one that is meant"


def choice_in(cell: object, choices: Sequence[object], labels: Sequence[str]) -> object:
    """Give the choice that a cell stands for, or the cell itself if there is none."""
    cell, texts = plain(cell), list(map(as_cell, choices))
    if isinstance(cell, str) and cell and cell in texts:
        if texts.count(cell) > 1:
            raise BadValueError(f"{brief(cell)} stands for several choices: name each differently")
        return choices[texts.index(cell)]
    if any(type(it) is type(cell) and it == cell for it in choices):
        return cell
    if cell is not None and not isinstance(cell, str) and is_blank(cell):
        return _blanked(cell, choices, texts)
    if isinstance(cell, Label) and cell in labels:
        return choices[labels.index(cell)]
    spellings = _spellings(cell)  # for a table that was not written by us
    if ours := spellings.intersection(texts) - {"None"}:
        return choices[min(map(texts.index, ours))]
    names = list(map(_names_of, choices, texts, labels))
    for choice, own in zip(choices, names, strict=True):
        if spellings & own:
            return choice
    return cell if is_blank(cell) else _in_any_case(cell, spellings, choices, names)


def _in_any_case(
    cell: object, spellings: set[str], choices: Sequence[object], names: Sequence[set[str]]
) -> object:
    loose = set(map(folded, spellings))
    meant = [it for it, own in zip(choices, names, strict=True) if loose & {*map(folded, own)}]
    meant = meant or [it for it in choices if type(it) is bool and loose & {*_FLAGS[it]}]
    if len(meant) > 1:
        raise BadValueError(f"{brief(cell)} could be any of {brief(meant)}: write one exactly")
    return meant[0] if meant else cell


def _blanked(blank: object, choices: Sequence[object], texts: list[str]) -> object:
    """Give the choice that a data frame's blank stands for."""
    meant = [it for it, own in zip(choices, texts, strict=True) if unquoted(own) in BLANK_TO_PANDAS]
    if len(meant) > 1:
        raise BadValueError(
            f"a blank could be any of {brief(meant)}, since pandas reads them all as one: give the "
            "file's path, or read it with keep_default_na=False"
        )
    return meant[0] if meant else blank


def _names_of(choice: object, text: str, label: str) -> set[str]:
    return {unquoted(text), label, str(getattr(choice, "value", choice))}


def folded(text: str) -> str:
    """Take away the letter case, spare spaces, and the ways in which a letter can be encoded."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def _spellings(cell: object) -> set[str]:
    """List what may have stood in a file, for pandas or a spreadsheet to make this of it."""
    if is_blank(cell):
        return {"", "None"}
    text = str(cell).strip()
    spellings = {str(cell), text, text.capitalize() if text.lower() in ("true", "false") else text}
    with suppress(BadValueError):  # then it is no number that we can tell
        text = with_a_point(cell) if isinstance(cell, str) else text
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
