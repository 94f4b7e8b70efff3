"""Read a user's score, or list of scores, as floats."""

import math
from collections.abc import Iterable, Iterator, Mapping, Set
from itertools import islice
from typing import SupportsFloat

import numpy as np

from genfold.checks.errors import BadValueError, brief
from genfold.reading.labels import unwrapped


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
