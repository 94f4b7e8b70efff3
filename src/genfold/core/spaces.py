"""Spaces: which chromosomes exist, how to draw one, and how to recognise one."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Generic, TypeVar

import attrs
import numpy as np

from genfold.core.arrays import INT64, Floats, Genes, Ints, blocks, frozen, set_field, within
from genfold.core.errors import BadValueError, brief, real_number, whole_number
from genfold.core.population import G, Population, adopt
from genfold.core.randomness import S

_Number = TypeVar("_Number", int, float)

_INT64, _FLOAT64 = np.dtype(np.int64), np.dtype(np.float64)
_MOST_LENGTH = 10_000_000
_MOST_GENES = 250_000_000  # 2 GB a copy, and a generation holds several copies
_MOST_REAL = 1e300  # leaves room to add and subtract genes


class Space(ABC, Generic[G]):
    """The base of the four spaces. Every chromosome of a space has `length` genes."""

    __slots__ = ()

    length: int

    def sample(self, size: int, source: S) -> tuple[Population[G], S]:
        """Draw `size` chromosomes uniformly, one after the other."""
        try:
            table = np.empty((check_size(self, size), self.length), self._dtype)
        except MemoryError:
            raise BadValueError(f"a population of size {size} does not fit in memory") from None
        for rows in blocks(size, self.length):
            table[rows], source = self._draw_rows(rows.stop - rows.start, source)
        return adopt(table), source

    def admit(self, population: Population[G]) -> Population[G]:
        """Return the population as this space stores it, or name a chromosome that is outside."""
        array = population.array
        if array.shape[1] != self.length:
            raise BadValueError(
                f"{self} has {self.length} genes a chromosome, not {array.shape[1]}"
            )
        if array.dtype.kind not in self._kinds:
            raise BadValueError(
                f"{brief(population[0].genes)} has the wrong type of gene for {self}"
            )
        if len(array) and not self._holds(array):
            row = next(row for row in range(len(array)) if not self._holds(array[row : row + 1]))
            raise BadValueError(
                f"chromosome {row + 1}, {brief(population[row].genes)}, is outside {self}"
            )
        return population if array.dtype == self._dtype else adopt(array.astype(self._dtype))

    @abstractmethod
    def draw_genes(self, places: Ints, source: S) -> tuple[Genes, S]:
        """Draw one gene for each place, counted from 0 through the rows, in its own range."""

    @property
    def one_range(self) -> bool:
        """Whether all genes have the same range, and so may change places."""
        return True

    def _draw_rows(self, count: int, source: S) -> tuple[Genes, S]:
        genes, source = self.draw_genes(np.arange(count * self.length), source)
        return genes.reshape(count, self.length), source

    @abstractmethod
    def _holds(self, array: Genes) -> bool:
        """Tell whether the space allows every row of a table of the right width and kind."""

    @abstractmethod
    def _choices(self) -> Iterable[int]:
        """Say how many values each gene can take, once the genes before it are chosen."""

    @property
    def _dtype(self) -> np.dtype[np.generic]:
        return _INT64

    _kinds = "i"  # NumPy's letters for the arrays that can hold this space's genes


@attrs.frozen(init=False, repr=False)
class Integers(Space[int]):
    """Whole numbers from `low` to `high`, both included: one pair for all genes, or one a gene.

    >>> Integers([0, 0], [30, 30]) == Integers(0, 30, length=2)
    True
    """

    low: tuple[int, ...]
    high: tuple[int, ...]
    length: int

    def __init__(
        self, low: int | Sequence[int], high: int | Sequence[int], length: int | None = None
    ) -> None:
        _set_bounds(self, low, high, length, _integer_bound)

    @cached_property
    def bounds(self) -> tuple[Ints, Ints]:
        """`low` and `high` as read-only arrays."""
        return frozen(np.array(self.low, np.int64)), frozen(np.array(self.high, np.int64))

    def draw_genes(self, places: Ints, source: S) -> tuple[Ints, S]:
        """Draw one gene for each place, counted from 0 through the rows, in its own range."""
        if self.one_range:
            return source.integers(self.low[0], self.high[0], len(places))
        (low, high), columns = self.bounds, places % self.length
        return source.integers(low[columns], high[columns], len(places))

    @cached_property
    def one_range(self) -> bool:
        """Whether all genes have the same range, and so may change places."""
        return len(set(self.low)) == len(set(self.high)) == 1

    def _holds(self, array: Genes) -> bool:
        return within(array, *self.bounds)

    def _choices(self) -> Iterable[int]:
        return (high - low + 1 for low, high in zip(self.low, self.high, strict=True))

    def __repr__(self) -> str:
        return _bounds_repr(self)


@attrs.frozen(init=False, repr=False)
class Reals(Space[float]):
    """Floats from `low` to `high`: one pair for all genes, or one a gene.

    >>> Reals(-5, 5, length=10)
    Reals(-5.0, 5.0, length=10)
    """

    low: tuple[float, ...]
    high: tuple[float, ...]
    length: int

    def __init__(
        self, low: float | Sequence[float], high: float | Sequence[float], length: int | None = None
    ) -> None:
        _set_bounds(self, low, high, length, _real_bound)

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        """`low` and `high` as read-only arrays."""
        return frozen(np.array(self.low, np.float64)), frozen(np.array(self.high, np.float64))

    def draw_genes(self, places: Ints, source: S) -> tuple[Floats, S]:
        """Draw one gene for each place, counted from 0 through the rows, in its own range."""
        low, high = (ends[places % self.length] for ends in self.bounds)
        fractions, source = source.uniforms(len(places))
        return np.minimum(low + fractions * (high - low), high), source  # rounding can overshoot

    @property
    def one_range(self) -> bool:
        """Whether all genes have the same range, and so may change places."""
        return len(set(self.low)) == len(set(self.high)) == 1

    def _holds(self, array: Genes) -> bool:
        if array.dtype.kind == "i" and array.astype(np.float64).tolist() != array.tolist():
            return False  # a float would round one of these integers
        return within(array, *self.bounds)

    def _choices(self) -> Iterable[int]:
        return (1 if low == high else 2**53 for low, high in zip(self.low, self.high, strict=True))

    @property
    def _dtype(self) -> np.dtype[np.generic]:
        return _FLOAT64

    _kinds = "fi"

    def __repr__(self) -> str:
        return _bounds_repr(self)


@attrs.frozen(init=False, repr=False)
class Symbols(Space[str]):
    """Strings from a fixed list. One string stands for its characters.

    >>> Symbols("ACGT", length=12).symbols
    ('A', 'C', 'G', 'T')
    """

    symbols: tuple[str, ...]
    length: int

    def __init__(self, symbols: Sequence[str], length: int) -> None:
        # A set is no sequence: its order, and so the run, would change from process to process.
        if not isinstance(symbols, Sequence | np.ndarray) or len(symbols) == 0:
            raise BadValueError(f"symbols must be a sequence of strings, not {brief(symbols)}")
        for symbol in symbols:
            if not isinstance(symbol, str) or symbol.endswith("\0"):  # NumPy drops a final NUL
                raise BadValueError(f"a symbol is a string with no final NUL, not {brief(symbol)}")
        commonest, times = Counter(symbols).most_common(1)[0]
        if times > 1:
            raise BadValueError(f"the symbol {brief(commonest)} is listed {times} times")
        set_field(self, "symbols", tuple(map(str, symbols)))
        set_field(self, "length", _check_length(length))

    def draw_genes(self, places: Ints, source: S) -> tuple[Genes, S]:
        """Draw one symbol for each place."""
        picks, source = source.integers(0, len(self.symbols) - 1, len(places))
        return self._alphabet[picks], source

    @cached_property
    def _alphabet(self) -> Genes:
        return frozen(np.array(self.symbols))

    @cached_property
    def _sorted_alphabet(self) -> Genes:
        return frozen(np.sort(self._alphabet))

    def _holds(self, array: Genes) -> bool:
        known = self._sorted_alphabet
        parts = (array[rows] for rows in blocks(*array.shape))
        return all(
            (known.take(known.searchsorted(part), mode="clip") == part).all() for part in parts
        )

    def _choices(self) -> Iterable[int]:
        return [len(self.symbols)] * self.length

    @property
    def _dtype(self) -> np.dtype[np.generic]:
        return self._alphabet.dtype

    _kinds = "U"

    def __repr__(self) -> str:
        return f"Symbols({brief(self.symbols)}, length={self.length})"


@attrs.frozen(init=False, repr=False)
class Permutations(Space[int]):
    """The orders of the numbers from 0 to `length - 1`.

    >>> Permutations(52).length
    52
    """

    length: int

    def __init__(self, length: int) -> None:
        set_field(self, "length", _check_length(length))

    def draw_genes(self, places: Ints, source: S) -> tuple[Genes, S]:
        """Refuse: in an order, no gene can change by itself."""
        raise BadValueError(f"a gene of {self} cannot be drawn alone; move genes instead")

    def _draw_rows(self, count: int, source: S) -> tuple[Genes, S]:
        keys, source = source.uniforms(count * self.length)
        return keys.reshape(count, self.length).argsort(axis=1, kind="stable"), source

    def _holds(self, array: Genes) -> bool:
        return not np.count_nonzero(np.sort(array, axis=1) != np.arange(self.length))

    def _choices(self) -> Iterable[int]:
        return range(self.length, 0, -1)

    def __repr__(self) -> str:
        return f"Permutations({self.length})"


def check_size(space: Space[G], size: int) -> int:
    """Return the size of a population, or refuse one that is empty or too large to hold."""
    size = whole_number("size", size, 1)
    if size * space.length > _MOST_GENES:
        raise BadValueError(
            f"a population of size {brief(size)} with {space.length} genes each is too large "
            f"to hold; the limit is {_MOST_GENES:,} genes in all"
        )
    return size


def count_up_to(space: Space[G], limit: int) -> int | None:
    """Count the chromosomes of a space, or give None if there are more than `limit`."""
    count = 1
    for choices in space._choices():
        if (count := count * choices) > limit:
            return None
    return count


def _check_length(length: object) -> int:
    length = whole_number("length", length, 1)
    if length > _MOST_LENGTH:
        raise BadValueError(f"length {brief(length)} is above the limit of {_MOST_LENGTH:,} genes")
    return length


def _integer_bound(name: str, value: object) -> int:
    bound = whole_number(name, value)
    if bound not in INT64:
        raise BadValueError(f"{name} {brief(bound)} does not fit in 64 bits (-2**63 to 2**63 - 1)")
    return bound


def _real_bound(name: str, value: object) -> float:
    return real_number(name, value, -_MOST_REAL, _MOST_REAL)


def _set_bounds(
    space: Integers | Reals,
    low: object,
    high: object,
    length: object,
    check: Callable[[str, object], _Number],
) -> None:
    """Fill in a new space's `length`, and its `low` and `high` with one entry a gene."""
    given = {"low": low, "high": high}
    listed = {name: tuple(ends) for name, ends in given.items() if isinstance(ends, Iterable)}
    if length is None and not listed:
        raise BadValueError("give a length, or a list of bounds with one entry a gene")
    count = _check_length(max(map(len, listed.values())) if length is None else length)
    set_field(space, "length", count)
    for name, ends in given.items():
        if name not in listed:
            set_field(space, name, (check(name, ends),) * count)
        elif len(listed[name]) == count:
            set_field(space, name, tuple(check(name, end) for end in listed[name]))
        else:
            raise BadValueError(f"{name} {brief(ends)} needs one entry for each of {count} genes")
    for least, most in zip(space.low, space.high, strict=True):
        if least > most:
            raise BadValueError(f"low {least} is above high {most}")


def _bounds_repr(space: Integers | Reals) -> str:
    low, high = (ends[0] if len(set(ends)) == 1 else list(ends) for ends in (space.low, space.high))
    return f"{type(space).__name__}({brief(low)}, {brief(high)}, length={space.length})"
