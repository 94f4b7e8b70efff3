"""Give each variable of a text its range. One with a float at either end is of reals."""

import math
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeAlias, TypeVar

from genfold.arrays.types import INT64
from genfold.checks.errors import BadValueError, brief, warn
from genfold.checks.settings import plain
from genfold.equations.bounds import Bounds, along_chains, typed_bounds
from genfold.equations.tree import Condition, Number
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
    conditions: Sequence[Condition],
    usual: tuple[float | None, float | None],
    ranges: Mapping[str, object],
    check: _Check[_Bound],
) -> dict[str, tuple[_Bound, _Bound]]:
    """Variables that `ranges` does not name get the `usual` range. An end that is None is ours."""
    chosen, typed = _by_name(ranges, names, check), typed_bounds(conditions)
    if usual[1] is not None or len(chosen) < len(names):
        others = _usual_range(usual, numbers, check)  # bad bounds are refused, even if not used
        chained = along_chains(typed, conditions)
        for name in set(names) - set(chosen):
            is_bounded = name in chained
            chosen[name] = check(*_reaching(chained[name], others, usual)) if is_bounded else others
    for name, bounds in typed.items():
        _warn_if_cut(name, bounds, chosen[name])
    return {name: chosen[name] for name in names}


def _usual_range(
    usual: tuple[object, object], numbers: Iterable[Number], check: _Check[_Bound]
) -> tuple[_Bound, _Bound]:
    low, high = 0 if usual[0] is None else usual[0], usual[1]
    if high is None and check(low, low)[0] > (high := _default_high(numbers)):
        raise BadValueError(f"low {brief(low)} is above the default high, {high}: give a high too")
    return check(low, high)


def _reaching(
    bounds: Bounds, default: tuple[float, float], given: tuple[float | None, float | None]
) -> tuple[float, float]:
    """Let the bounds set each end that was not given, unless the default range holds them."""
    low, high = bounds if is_real(default) else bounds.of_whole_numbers()
    if all(default[0] <= end <= default[1] for end in (low, high) if math.isfinite(end)):
        return default  # which keeps the run that a seed gives
    width = default[1] - default[0]
    if math.isinf(low):
        low = default[0] if high >= default[0] else high - width
    if math.isinf(high):
        high = default[1] if low <= default[1] else low + width
    low, high = low if given[0] is None else default[0], high if given[1] is None else default[1]
    return (low, high) if low <= high else default


def _warn_if_cut(name: str, bounds: Bounds, chosen: tuple[float, float]) -> None:
    low, high = bounds if is_real(chosen) else bounds.of_whole_numbers()
    if low <= high and (-math.inf < low < chosen[0] or chosen[1] < high < math.inf):
        beyond = f"down to {low:.15g}" if -math.inf < low < chosen[0] else f"up to {high:.15g}"
        warn(
            f"the conditions let {name} go {beyond}, but only its range, "
            f"{chosen[0]}..{chosen[1]}, is searched"
        )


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
