"""Read a user's numbers: a score, a list of scores, or text such as 1,234.5 or 1.234,5."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Set
from itertools import islice
from typing import SupportsFloat

import numpy as np

from genfold.checks.errors import BadValueError, brief
from genfold.reading.labels import unwrapped

_AMBIGUOUS = re.compile(r"\s*[+−-]?[1-9]\d{0,2}[.,]\d{3}\s*")  # a thousand, or three decimals?
_NUMBERS = {
    mark: re.compile(
        rf"[+-]?(\d*|[1-9]\d{{0,2}}([{groups} ]\d{{3}})+)[{mark}]\d+(e[+-]?\d+)?", re.I
    )
    for mark, groups in ((".", ","), (",", "."))
}
_USUAL_SIGNS = str.maketrans("−\xa0\u202f", "-  ")


def number_in(value: object) -> float:
    """Give one score as a float. One that is masked has no value, and so is NaN."""
    if type(value) is float:
        return value
    if isinstance(value, np.ndarray | np.generic):  # `float` would take their strings too
        if value.ndim or value.dtype.kind not in "biufO":
            raise BadValueError("it must return one number")
        return math.nan if getattr(value, "mask", False) else _number_of(value.item())
    return _number_of(value)


def _number_of(value: object) -> float:
    try:
        if isinstance(value, SupportsFloat):
            return float(value)
    except OverflowError:
        raise BadValueError("that is too large for a float") from None
    except (TypeError, ValueError):
        pass
    raise BadValueError("it must return one number, or NaN where there is none")


def is_many(value: object) -> bool:
    is_iterable = isinstance(value, Iterable) and not isinstance(value, str | bytes)
    return is_iterable and getattr(value, "ndim", 1) > 0


def ordered(items: object, most: int | None = None) -> list[object]:
    """List the items, or the first so many of an iterator that may have no end."""
    if isinstance(items, Mapping | Set) or not isinstance(items, Iterable):
        raise BadValueError(f"give the numbers in a list, in their order, not {brief(items)}")
    is_masked = isinstance(items, np.ndarray) and hasattr(items, "mask")
    listed = items if is_masked else unwrapped(items)  # `tolist` would turn masked into None
    return list(islice(listed, most) if isinstance(listed, Iterator) else listed)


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
