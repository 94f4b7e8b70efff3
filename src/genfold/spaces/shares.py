"""The space of mixtures: reals that add up to 1."""

import math
from collections.abc import Iterable, Iterator, Sequence, Set
from functools import lru_cache

import attrs
import numpy as np

from genfold.arrays.frozen import set_field
from genfold.arrays.portable import quietly, row_totals
from genfold.arrays.types import Floats, Genes, Ints, Mask
from genfold.checks.errors import BadValueError, brief
from genfold.checks.settings import plain, real_number, whole_number
from genfold.reading.labels import named
from genfold.sources.source import S
from genfold.spaces.numbers import Bounded, brief_ends, draw_reals, within

_TOLERANCE = 1e-9  # by which the total of a user's shares may miss 1
_TRACE = 1e-12  # a share so close to its bound is put on it
_ROUNDING = 2.0**-52  # that each share may add to a total

# With a step, the whole is so many equal parts, and each share has some of them.
_MOST_PARTS = 1_000_000
_SLACK = 1e-6  # of a part; more than rounding can do
_MOST_COUNTED = 10**9  # mixtures


@attrs.frozen(init=False, repr=False)
class Shares(Bounded[float, np.float64]):
    """Reals that add up to 1, each from `low` to `high`: the same for all, or lists.

    Give their number, or their names. With a `step`, each share is a multiple of it.

    Shares that you give may miss 1 by the rounding of their digits, as three times 0.333 does.

    >>> Shares(["cement", "slag", "ash"], high=[1, 0.7, 0.5], step=0.01)
    Shares(['cement', 'slag', 'ash'], low=0.0, high=[1.0, 0.7, 0.5], step=0.01)
    """

    length: int = attrs.field(alias="n")
    step: float | None = attrs.field(default=None, kw_only=True)
    names: tuple[str, ...] = attrs.field(default=(), kw_only=True)

    def __init__(
        self,
        n: int | Sequence[str],
        low: float | Sequence[float] | Floats = 0,
        high: float | Sequence[float] | Floats = 1,
        *,
        step: float | None = None,
        names: tuple[str, ...] = (),  # only so that `attrs.evolve` keeps them
    ) -> None:
        is_named = isinstance(plain(n), Iterable)
        names = _checked_names(n) if is_named else names
        count = len(names) if is_named else whole_number("n", n, 1)
        set_field(self, "names", names if len(names) == count else ())
        set_field(self, "step", None if step is None else _checked_step(step))
        highs = 1 if high is None else self._in_order(high)
        self._set_bounds(self._in_order(low), highs, count, _share)
        if self.step:
            low, high = _ends_on_steps(self.low, self.high, self._parts)
            set_field(self, "low", low)
            set_field(self, "high", high)
        if self._above_lows < -_TRACE or self._below_highs < -_TRACE:
            name, ends = ("low", self.low) if self._above_lows < 0 else ("high", self.high)
            raise BadValueError(
                f"the {name}s of these {self.length} shares add up to {math.fsum(ends):.12g}, so "
                "the shares cannot add up to 1"
            )

    def _in_order(self, ends: object) -> object:
        """Bounds that have the shares' names, as a Series may, go by those."""
        given = named(ends) or {}
        return [given[it] for it in self.names] if given and {*given} == {*self.names} else ends

    @property
    def _parts(self) -> int:
        """Count the steps that make up the whole, if there is a step."""
        return round(1 / self.step) if self.step else 0

    @property
    def _names(self) -> tuple[str, ...]:  # type: ignore[override]  # it is only ever read
        return self.names

    def _gene_name(self, column: int) -> str:
        return self.names[column] if self.names else super()._gene_name(column)

    @property
    def _above_lows(self) -> float:
        return 1 - math.fsum(self.low)

    @property
    def _below_highs(self) -> float:
        return math.fsum(self.high) - 1

    @quietly
    def draw_genes(self, places: Ints, source: S) -> tuple[Floats, S]:
        """Draw one gene for each place in its own range. Their rows will no longer add up."""
        return draw_reals(self, places, source)

    @quietly
    def _draw_rows(self, count: int, source: S) -> tuple[Genes, S]:
        """Break a stick at random places: what is left above the lows, or below the highs."""
        draws, source = source.uniforms(count * (self.length - 1))
        breaks = np.sort(draws.reshape(count, self.length - 1), axis=1)
        pieces, (low, high) = np.diff(breaks, axis=1, prepend=0, append=1), self.bounds
        if self._above_lows <= self._below_highs:
            return self._mended(low + self._above_lows * pieces), source
        return self._mended(high - self._below_highs * pieces), source

    _needs_mending = True

    @quietly
    def _mended(self, array: Genes) -> Floats:
        """Take the same from each share, or add the same, as far as its bounds allow."""
        low, high = self.bounds
        if self._is_one_mixture:
            return self._on_steps(np.tile(self._only_mixture, (len(array), 1)))
        shares = np.minimum(np.maximum(np.asarray(array, np.float64), low), high) + 0
        is_off = np.abs(row_totals(shares) - 1) > self.length * _ROUNDING
        if is_off.any():
            shares[is_off] = _projected(shares[is_off], low, high)
        return self._on_steps(shares)

    def _on_steps(self, shares: Floats) -> Floats:
        return _apportioned(shares, self._parts) if self.step else shares

    def _meant_by(self, row: Floats, between_steps: bool) -> Genes:
        """Shares count if they add up to 1 within the rounding of their digits, as 3 x 0.333 do."""
        miss, half_a_digit = abs(row_totals(row).item() - 1), _last_digit(row) / 2
        if not (within(row, *self.bounds) and miss < self.length * half_a_digit + _TOLERANCE):
            return row
        if not self.step:
            return row if miss <= _TOLERANCE else self._mended(row / row_totals(row))
        is_on_steps = np.allclose(nearest := self._mended(row), row, rtol=0, atol=_TOLERANCE)
        return nearest if is_on_steps or between_steps else row

    @property
    def _is_one_mixture(self) -> bool:
        free = int(np.count_nonzero(np.less(*self.bounds)))
        return min(self._above_lows, self._below_highs) <= _TRACE or free < 2

    @property
    def _only_mixture(self) -> Floats:
        low, high = self.bounds
        return low if self._above_lows <= _TRACE else np.minimum(low + self._above_lows, high)

    def _holds(self, array: Genes) -> bool:
        misses = np.abs(row_totals(np.asarray(array, np.float64)) - 1)
        is_whole = within(array, *self.bounds) and bool((misses <= _TOLERANCE).all())
        return is_whole and bool(self._are_on_steps(array).all())

    def _are_on_steps(self, array: Genes) -> Mask:
        shares, parts = np.asarray(array, np.float64), self._parts
        return np.asarray(shares == (np.rint(shares * parts) / parts if parts else shares))

    def _faults(self, genes: tuple[float, ...]) -> Iterator[str | None]:
        faults = list(super()._faults(genes))
        if not any(faults):
            are_on_steps = self._are_on_steps(np.array(genes)).tolist()
            faults = [None if it else f"a multiple of {self.step}" for it in are_on_steps]
        if not any(faults) and abs((total := math.fsum(genes)) - 1) > _TOLERANCE:
            faults[-1] = f"what makes the shares add up to 1, and not to {total:.12g}"
        return iter(faults)

    def _choices(self) -> Iterable[int]:
        if self._is_one_mixture:
            return [1]
        return [_count_of_mixtures(self.low, self.high, self._parts) if self.step else 2**53]

    @property
    def _dtype(self) -> np.dtype[np.generic]:
        return np.dtype(np.float64)

    _kinds = "fi"

    def __repr__(self) -> str:
        low, high = brief_ends(self.low), brief_ends(self.high)
        bounds = "" if (low, high) == ("0.0", "1.0") else f", low={low}, high={high}"
        step = f", step={self.step}" if self.step else ""
        return f"Shares({brief(list(self.names)) if self.names else self.length}{bounds}{step})"


def _projected(shares: Floats, low: Floats, high: Floats) -> Floats:
    """Find the cut for which clip(shares - cut, low, high) adds up to 1.

    As the cut grows, that total falls along straight lines. It has a kink wherever a share leaves
    its high or reaches its low.
    """
    rows, n = np.arange(len(shares)), shares.shape[1]
    kinks = np.concatenate((shares - high, shares - low), axis=1)
    order = kinks.argsort(axis=1, kind="stable")
    kinks = np.take_along_axis(kinks, order, axis=1)
    falling = np.where(order < n, 1, -1).cumsum(axis=1)[:, :-1]  # shares, from each kink on
    totals = row_totals(high) - np.add.accumulate(falling * np.diff(kinks, axis=1), axis=1)
    line = (totals <= 1).argmax(axis=1)
    cut = kinks[rows, line + 1] - (1 - totals[rows, line]) / falling[rows, line]
    shares = shares - cut[:, np.newaxis]
    shares = np.where(shares < low + _TRACE, low, np.where(shares > high - _TRACE, high, shares))
    freest = np.minimum(shares - low, high - shares).argmax(axis=1)  # it takes up the rounding
    is_free = (low < shares) & (shares < high)
    shares[rows, freest] += (1 - row_totals(shares)) * is_free[rows, freest]
    return np.minimum(np.maximum(shares, low), high) + 0


def _ends_on_steps(
    low: Sequence[float], high: Sequence[float], parts: int
) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Move each bound inward, to the nearest step."""
    lows = tuple(math.ceil(end * parts - _SLACK) / parts for end in low)
    highs = tuple(math.floor(end * parts + _SLACK) / parts for end in high)
    for given, first, last in zip(zip(low, high, strict=True), lows, highs, strict=True):
        if first > last:
            raise BadValueError(f"no multiple of the step {1 / parts} lies in the range {given}")
    return lows, highs


def _apportioned(shares: Floats, parts: int) -> Floats:
    """Round each share down, and give the parts that are left to the largest remainders."""
    whole = np.floor(shares * parts + _SLACK)
    left = parts - whole.sum(axis=1, keepdims=True)  # whole numbers add up exactly
    order = (whole - shares * parts).argsort(axis=1, kind="stable")
    return np.asarray((whole + (order.argsort(axis=1, kind="stable") < left)) / parts)


@lru_cache(maxsize=8)
def _count_of_mixtures(low: tuple[float, ...], high: tuple[float, ...], parts: int) -> int:
    """Count the ways to deal out the parts above the lows, for one share after another."""
    spare = parts - sum(round(end * parts) for end in low)
    ways = np.zeros(spare + 1, np.int64)  # by the parts that have been dealt
    ways[0] = 1
    for first, last in zip(low, high, strict=True):
        width, ways = round((last - first) * parts) + 1, ways.cumsum()
        ways[width:] -= ways[: max(0, len(ways) - width)].copy()
        ways = np.minimum(ways, _MOST_COUNTED)
    return 2**53 if ways[-1] == _MOST_COUNTED else int(ways[-1])


def _last_digit(row: Floats) -> float:
    """Give the worth of the last decimal that was written. One decimal alone shows no rounding."""
    decimals = next((it for it in range(1, 10) if (np.round(row, it) == row).all()), 1)
    return 1 / 10**decimals if decimals > 1 else 0.0


def _checked_names(given: object) -> tuple[str, ...]:
    names = tuple(given) if isinstance(given, Iterable) and not isinstance(given, str | Set) else ()
    if not (
        names and all(isinstance(it, str) and it for it in names) and len({*names}) == len(names)
    ):
        raise BadValueError(
            f"n is a number of shares, or a list of different names: not {brief(given)}"
        )
    return tuple(map(str, names))


def _checked_step(given: object) -> float:
    step = real_number("step", given, 1 / _MOST_PARTS, 1)
    if abs(round(1 / step) * step - 1) > _TOLERANCE:
        raise BadValueError(f"steps of {step} cannot add up to 1: take one such as 0.01 or 1/3")
    return 1 / round(1 / step)


def _share(name: str, value: object) -> float:
    return real_number(name, value, 0, 1) + 0
