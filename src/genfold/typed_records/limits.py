"""The limits of a value that varies in size."""

import attrs

from genfold.checks.errors import BadValueError, brief
from genfold.checks.settings import whole_number

USUAL_SIZE = 31  # records: a full binary tree of five levels
MOST_SIZE = 10_000


@attrs.frozen
class Length:
    """How many items a tuple or a list has, with both ends.

    Write `Annotated[tuple[Layer, ...], Length(1, 5)]`, or the same with `list[Layer]`.
    """

    low: int
    high: int


@attrs.frozen
class Size:
    """The most records in a value, its own too: `Annotated[Expr, Size(15)]`.

    It may stand on the whole type or on a field, and is at most 10,000. A type that contains itself
    gets `Size(31)` on the whole, if nothing else bounds it.
    """

    records: int


def checked_length(length: Length) -> tuple[int, int]:
    low = whole_number("the low end of a Length", length.low, 0)
    high = _checked("the high end of a Length", length.high)
    if low > high:
        raise BadValueError(f"low is above high: write Length({high}, {low})")
    return low, high


def checked_size(size: Size) -> int:
    return _checked("a Size", size.records)


def _checked(name: str, value: object) -> int:
    if (count := whole_number(name, value, 1)) > MOST_SIZE:
        raise BadValueError(f"{name} can be at most {MOST_SIZE:,}, not {brief(count)}")
    return count
