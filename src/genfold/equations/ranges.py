"""Give each variable of a text its range. One with a float at either end is of reals."""

import math
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeAlias, TypeVar

from genfold.arrays.types import INT64
from genfold.checks.errors import BadValueError, brief
from genfold.checks.settings import plain
from genfold.equations.tree import Number
from genfold.spaces import Integers, Reals

_Bound = TypeVar("_Bound", int, float)
Ranges: TypeAlias = Mapping[str, tuple[float, float]]
_Check: TypeAlias = Callable[[object, object], tuple[_Bound, _Bound]]

_LEAST_DEFAULT_HIGH = 30


def is_real(bounds: Iterable[object]) -> bool:
    return any(isinstance(plain(end), float) for end in bounds)


def whole_range(low: object, high: object) -> tuple[int, int]:
    space = Integers([low], [high])  # type: ignore[arg-type,list-item,unused-ignore]  # it checks them
    return space.low[0], space.high[0]


def any_range(low: object, high: object) -> tuple[float, float]:
    if not is_real((low, high)):
        return whole_range(low, high)
    space = Reals([low], [high])  # type: ignore[arg-type,list-item,unused-ignore]  # it checks them
    return space.low[0], space.high[0]


def ranges_for(
    names: tuple[str, ...],
    numbers: Iterable[Number],
    usual: tuple[object, object],
    ranges: Mapping[str, object],
    check: _Check[_Bound],
) -> dict[str, tuple[_Bound, _Bound]]:
    """Variables that `ranges` does not name get the `usual` range, whose high may be None."""
    named, (low, high) = _by_name(ranges, names, check), usual
    if high is None and len(named) == len(names):
        return {name: named[name] for name in names}
    if high is None and check(low, low)[0] > (high := _default_high(numbers)):
        raise BadValueError(f"low {brief(low)} is above the default high, {high}: give a high too")
    others = check(low, high)  # bad bounds are refused even if no variable uses them
    return {name: named.get(name, others) for name in names}


def check_one_each(names: Sequence[str], genes: Sequence[float]) -> None:
    if len(genes) != len(names):
        raise BadValueError(f"{brief(genes)} is not one value each for {brief(names)}")


def _default_high(numbers: Iterable[Number]) -> int:
    high = max([_LEAST_DEFAULT_HIGH, *(math.ceil(number.value) for number in numbers)])
    if high not in INT64:
        raise BadValueError(
            f"the default range would end at {brief(high)}, which does not fit in 64 bits: "
            "give one with --range (high= in Python)"
        )
    return high


def _by_name(
    ranges: Mapping[str, object], names: tuple[str, ...], check: _Check[_Bound]
) -> dict[str, tuple[_Bound, _Bound]]:
    """Check the ranges, and key them as the text spells the names: x3 also finds x₃."""
    if not isinstance(ranges, Mapping):
        raise BadValueError(f"ranges must map names to (low, high), not {brief(ranges)}")
    spellings = {unicodedata.normalize("NFKC", name): name for name in names}
    named = {}
    for given, bounds in ranges.items():
        name = spellings.get(unicodedata.normalize("NFKC", str(given)))
        if name is None:
            raise BadValueError(
                f"there is a range for {brief(given)}, but the variables are {brief(list(names))}"
            )
        if not isinstance(bounds, tuple | list) or len(bounds) != 2:
            raise BadValueError(f"the range of {name} must be (low, high), not {brief(bounds)}")
        try:
            named[name] = check(*bounds)
        except BadValueError as error:
            raise BadValueError(f"the range of {name}: {error}") from None
    return named
