"""Numbers as people write them: 1234.5, 1,234.5, 1234,5 or 1.234,5."""

import re
from collections.abc import Iterable

from genfold.checks.errors import BadValueError, brief

_AMBIGUOUS = re.compile(r"\s*[+−-]?[1-9]\d{0,2}[.,]\d{3}\s*")  # a thousand, or three decimals?
_NUMBERS = {
    mark: re.compile(
        rf"[+-]?(\d*|[1-9]\d{{0,2}}([{groups} ]\d{{3}})+)[{mark}]\d+(e[+-]?\d+)?", re.I
    )
    for mark, groups in ((".", ","), (",", "."))
}
_USUAL_SIGNS = str.maketrans("−\xa0\u202f", "-  ")


class AmongCommas(str):
    """A cell such as 1,234 or 1.234, in a table whose other numbers have a decimal comma."""


def is_ambiguous(text: str) -> bool:
    return bool(_AMBIGUOUS.fullmatch(text))


def decimal_mark_in(cells: Iterable[object]) -> str | None:
    """Give the mark of the first number that leaves no doubt."""
    texts = (_tidied(it) for it in cells if isinstance(it, str) and not is_ambiguous(it))
    return next((mark for it in texts for mark in ".," if _NUMBERS[mark].fullmatch(it)), None)


def with_a_point(text: str) -> str:
    """Write a number as Python reads it. Any other text stays as it is."""
    if is_ambiguous(text) and ("," in text) != isinstance(text, AmongCommas):
        whole, decimals = re.split("[.,]", text.strip())
        mark = "," if isinstance(text, AmongCommas) else "."
        raise BadValueError(
            f"{brief(text)} could be two numbers: write {whole}{decimals} for the larger, or "
            f"{whole}{mark}{decimals} for the smaller"
        )
    tidy = _tidied(text)
    for mark in ".,":
        if _NUMBERS[mark].fullmatch(tidy):
            whole, _, decimals = tidy.rpartition(mark)
            return f"{re.sub('[., ]', '', whole)}.{decimals}"
    return tidy


def _tidied(text: str) -> str:
    return text.strip().translate(_USUAL_SIGNS)
