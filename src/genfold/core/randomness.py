"""Randomness as a value: a source gives some numbers and the source that comes next."""

from typing import Protocol, Self, TypeAlias, TypeVar

import attrs
import numpy as np

from genfold.core.arrays import Floats, Ints, set_field
from genfold.core.errors import BadValueError, brief, whole_number
from genfold.core.stream import Key, integers_at, integers_each_at, uniforms_at

Bound: TypeAlias = int | Ints  # one for all the draws, or one a draw


class RandomSource(Protocol):
    """Anything that hands out numbers without changing."""

    def uniforms(self, count: int) -> tuple[Floats, Self]:
        """Draw `count` floats from 0 up to, but not including, 1."""
        ...

    def integers(self, low: Bound, high: Bound, count: int) -> tuple[Ints, Self]:
        """Draw `count` integers from `low` to `high`, both included, without bias."""
        ...


S = TypeVar("S", bound=RandomSource)


def check_source(source: object) -> None:
    if not (hasattr(source, "uniforms") and hasattr(source, "integers")):
        raise BadValueError(f"{brief(source)} is not a random source; for a seed, use Seeded(seed)")


@attrs.frozen(init=False, repr=False)
class Seeded:
    """A place in an endless stream of random 64-bit words. Each draw uses one word.

    >>> source = Seeded(7)
    >>> dice, later = source.integers(1, 6, 3)
    >>> later
    Seeded(seed=7, position=3, stream=())
    >>> source.integers(1, 6, 3)[0].tolist() == dice.tolist()
    True
    """

    _key: Key
    position: int

    def __init__(self, seed: int, position: int = 0, stream: tuple[int, ...] = ()) -> None:
        path = tuple(whole_number("stream", part, 0) for part in stream)
        set_field(self, "_key", (whole_number("seed", seed, 0), path))
        set_field(self, "position", whole_number("position", position, 0))

    @property
    def seed(self) -> int:
        """The number that the stream grows from."""
        return self._key[0]

    @property
    def stream(self) -> tuple[int, ...]:
        """The path of splits that leads from the seed to this stream."""
        return self._key[1]

    def uniforms(self, count: int) -> tuple[Floats, "Seeded"]:
        """Draw `count` floats from 0 up to, but not including, 1."""
        later = self._after(count)
        return uniforms_at(self._key, self.position, count), later

    def integers(self, low: Bound, high: Bound, count: int) -> tuple[Ints, "Seeded"]:
        """Draw `count` integers from `low` to `high`, both included, without bias."""
        later = self._after(count)
        if type(low) is int and type(high) is int and -(2**63) <= low <= high < 2**63:
            return integers_at(self._key, self.position, count, low, high), later
        return integers_each_at(self._key, self.position, *bounds_of_each(low, high, count)), later

    def split(self, count: int = 2) -> tuple["Seeded", ...]:
        """Give `count` sources that are independent of each other and of this one."""
        branches = range(whole_number("count", count, 0))
        place = divmod(self.position, 2**32)  # NumPy would run a longer number into its neighbours
        return tuple(Seeded(self.seed, 0, (*self.stream, *place, branch)) for branch in branches)

    def _after(self, count: int) -> "Seeded":
        if type(count) is not int or count < 0:
            count = whole_number("count", count, 0)
        later = object.__new__(Seeded)  # past `__init__`, whose checks were made once already
        set_field(later, "_key", self._key)
        set_field(later, "position", self.position + count)
        return later

    def __repr__(self) -> str:
        return f"Seeded(seed={brief(self.seed)}, position={self.position}, stream={self.stream})"


def bounds_of_each(low: Bound, high: Bound, count: int) -> tuple[Ints, Ints]:
    """Check the bounds of a request for integers, and give them one a draw."""
    lows, highs = np.asarray(low), np.asarray(high)
    if not all(ends.dtype.kind == "i" and ends.shape in ((), (count,)) for ends in (lows, highs)):
        raise BadValueError(
            "low and high must be 64-bit integers, one for all draws or one a draw, "
            f"not {brief(low)} and {brief(high)}"
        )
    if np.count_nonzero(lows > highs):
        raise BadValueError(f"low {brief(low)} is above high {brief(high)}")
    return np.full(count, lows, np.int64), np.full(count, highs, np.int64)
