"""Spaces of numbers between bounds."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Generic, TypeVar, cast

import attrs
import numpy as np
from numpy.typing import NDArray

from genfold.arrays.frozen import frozen, set_field
from genfold.arrays.portable import quietly
from genfold.arrays.types import INT64, Floats, Genes, Ints
from genfold.checks.errors import BadValueError, brief, warn
from genfold.checks.settings import plain, real_number, whole_number
from genfold.reading.labels import aligned, named, rows_of, unwrapped
from genfold.sources.source import S
from genfold.spaces.base import Space, check_length

_Number = TypeVar("_Number", bound=float)
_Stored = TypeVar("_Stored", bound=np.generic)

MOST_REAL = 1e300  # leaves room to add and subtract genes

_PAIRS_HINT = "For a (low, high) pair for each gene, pass one list: [(0, 1), (5, 9)]"


@attrs.frozen(init=False, repr=False)
class Bounded(Space[_Number], Generic[_Number, _Stored]):
    """What `Integers` and `Reals` share: each gene has a low and a high."""

    low: tuple[_Number, ...]
    high: tuple[_Number, ...]
    length: int

    @cached_property
    def bounds(self) -> tuple[NDArray[_Stored], NDArray[_Stored]]:
        """`low` and `high` as read-only arrays."""
        dtype = cast(np.dtype[_Stored], self._dtype)  # each subclass names its own
        return frozen(np.array(self.low, dtype)), frozen(np.array(self.high, dtype))

    @cached_property
    def one_range(self) -> bool:
        """Whether all genes have the same range, and so may change places."""
        return len(set(self.low)) == len(set(self.high)) == 1

    def _set_bounds(
        self, low: object, high: object, length: object, check: Callable[[str, object], _Number]
    ) -> None:
        """Fill in a new space's `length`, and its `low` and `high` with one entry for each gene."""
        given = _from_pairs(low) if high is None else _from_ends(plain(low), plain(high))
        listed = {
            n: tuple(unwrapped(ends)) for n, ends in given.items() if isinstance(ends, Iterable)
        }
        if length is None and not listed:
            raise BadValueError("give a length, or a list of bounds with one entry for each gene")
        if isinstance(plain(length), Iterable):
            raise BadValueError(
                f"length must be a whole number, not {brief(length)}. {_PAIRS_HINT}"
            )
        count = check_length(max(map(len, listed.values())) if length is None else length)
        set_field(self, "length", count)
        for name, ends in given.items():
            if name not in listed:
                set_field(self, name, (check(name, ends),) * count)
            elif len(listed[name]) == count:
                set_field(self, name, tuple(check(name, end) for end in listed[name]))
            else:
                raise BadValueError(
                    f"{name} {brief(ends)} needs one entry for each of {count} genes"
                )
        self._check_order(
            may_be_pairs=length is None and high is not None and len(listed) == count == 2
        )

    def _check_order(self, may_be_pairs: bool) -> None:
        ranges = list(zip(self.low, self.high, strict=True))
        may_be_pairs = may_be_pairs and self.low[0] < self.low[1] and self.high[0] < self.high[1]
        for low, high in ranges:
            if low > high:
                raise BadValueError(
                    f"low {low} is above high {high}" + f". {_PAIRS_HINT}" * may_be_pairs
                )
        if may_be_pairs and any(low == high for low, high in ranges):
            warn(
                f"{type(self).__name__} takes all the lows and then all the highs, so these genes "
                f"have the ranges {ranges}. {_PAIRS_HINT}. To keep these ranges, give length=2"
            )

    def _holds(self, array: Genes) -> bool:
        return within(array, *self.bounds)

    def _faults(self, genes: tuple[_Number, ...]) -> Iterator[str | None]:
        for low, gene, high in zip(self.low, genes, self.high, strict=True):
            fits = not isinstance(gene, str) and low <= gene <= high and type(low)(gene) == gene
            kind = "a whole number" if isinstance(low, int) else "a float"
            yield None if fits else f"{kind} from {low} to {high}"

    def __repr__(self) -> str:
        low, high = brief_ends(self.low), brief_ends(self.high)
        return f"{type(self).__name__}({low}, {high}, length={self.length})"


@attrs.frozen(init=False, repr=False)
class Integers(Bounded[int, np.int64]):
    """Whole numbers from `low` to `high`, both included: the same for all genes, or lists.

    >>> Integers([0, 0], [30, 30]) == Integers([(0, 30), (0, 30)]) == Integers(0, 30, length=2)
    True
    """

    def __init__(
        self,
        low: int | Sequence[int] | Sequence[Sequence[int]] | Ints,
        high: int | Sequence[int] | Ints | None = None,
        length: int | None = None,
    ) -> None:
        self._set_bounds(low, high, length, _integer_bound)

    def draw_genes(self, places: Ints, source: S) -> tuple[Ints, S]:
        """Draw one gene for each place, counted from 0 through the rows, in its own range."""
        if self.one_range:
            return source.integers(self.low[0], self.high[0], len(places))
        (low, high), columns = self.bounds, places % self.length
        return source.integers(low[columns], high[columns], len(places))

    def _meant_by(self, row: Floats, between_steps: bool) -> Genes:
        is_rounded = between_steps and within(row, *self.bounds) and (np.abs(row) < 2**53).all()
        return np.rint(row).astype(np.int64) if is_rounded else row

    def _choices(self) -> Iterable[int]:
        return (high - low + 1 for low, high in zip(self.low, self.high, strict=True))


@attrs.frozen(init=False, repr=False)
class Reals(Bounded[float, np.float64]):
    """Floats from `low` to `high`: the same for all genes, or lists.

    >>> Reals(-5, 5, length=10)
    Reals(-5.0, 5.0, length=10)
    """

    def __init__(
        self,
        low: float | Sequence[float] | Sequence[Sequence[float]] | Floats,
        high: float | Sequence[float] | Floats | None = None,
        length: int | None = None,
    ) -> None:
        self._set_bounds(low, high, length, _real_bound)

    @quietly
    def draw_genes(self, places: Ints, source: S) -> tuple[Floats, S]:
        """Draw one gene for each place, counted from 0 through the rows, in its own range."""
        return draw_reals(self, places, source)

    def _holds(self, array: Genes) -> bool:
        if array.dtype.kind == "i" and array.astype(np.float64).tolist() != array.tolist():
            return False  # a float would round one of these integers
        return within(array, *self.bounds)

    def _choices(self) -> Iterable[int]:
        return (1 if low == high else 2**53 for low, high in zip(self.low, self.high, strict=True))

    @property
    def _dtype(self) -> np.dtype[np.generic]:
        return np.dtype(np.float64)

    _kinds = "fi"


def _from_ends(low: object, high: object) -> dict[str, object]:
    if isinstance(low, Mapping) or isinstance(high, Mapping):  # its keys would pass for bounds
        raise BadValueError(f"give the bounds in lists, not {brief(low)} and {brief(high)}")
    lows, highs = named(low), named(high)
    if lows and highs and set(lows) != set(highs):
        warn(f"low has the names {brief(list(lows))} and high others, so they are paired in order")
    return dict(zip(("low", "high"), aligned((low, high)), strict=True))


def _from_pairs(pairs: object) -> dict[str, object]:
    given = list(rows_of(pairs)) if isinstance(pairs := plain(pairs), Iterable) else []
    rows = [row for row in map(_low_first, given) if isinstance(row, Sequence | np.ndarray)]
    if len(rows) < len(given) or set(map(len, rows)) != {2}:
        raise BadValueError(f"give a high after the low, {brief(pairs)}. {_PAIRS_HINT}")
    return {"low": [low for low, _ in rows], "high": [high for _, high in rows]}


def _low_first(pair: object) -> object:
    """Read a pair by its names, where those say which end is which."""
    if (ends := named(pair)) is None:
        return pair
    is_high = {name: re.match("high|max|up", str(name).lower()) is not None for name in ends}
    return [ends[name] for name in sorted(ends, key=is_high.__getitem__)]


def _integer_bound(name: str, value: object) -> int:
    bound = whole_number(name, value)
    if bound not in INT64:
        raise BadValueError(f"{name} {brief(bound)} does not fit in 64 bits (-2**63 to 2**63 - 1)")
    return bound


def _real_bound(name: str, value: object) -> float:
    return real_number(name, value, -MOST_REAL, MOST_REAL) + 0  # -0.0 would be a gene of its own


def brief_ends(ends: tuple[float, ...]) -> str:
    """Quote the lows or the highs: one number, if all are alike."""
    return brief(ends[0] if len(set(ends)) == 1 else list(ends))


def draw_reals(space: Bounded[float, np.float64], places: Ints, source: S) -> tuple[Floats, S]:
    low, high = (ends[places % space.length] for ends in space.bounds)
    fractions, source = source.uniforms(len(places))
    return np.minimum(low + fractions * (high - low), high), source  # rounding can overshoot


def within(table: Genes, low: Genes, high: Genes) -> bool:
    """Tell whether every gene lies between its column's bounds. NaN lies nowhere."""
    inside = np.greater_equal(table, low) & np.less_equal(table, high)
    return bool(np.count_nonzero(inside) == table.size)
