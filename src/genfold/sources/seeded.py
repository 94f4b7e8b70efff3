"""The source that a seed gives."""

import attrs
import numpy as np

from genfold.arrays.frozen import set_field, setters
from genfold.arrays.types import Floats, Ints
from genfold.checks.errors import brief
from genfold.checks.settings import whole_number
from genfold.sources.source import Bound
from genfold.sources.stream import (
    FEW_INTEGERS,
    FEW_UNIFORMS,
    PAGE,
    bounds_of_each,
    integer_page,
    integers_at,
    integers_each_at,
    uniform_page,
    uniforms_at,
)

_INT64 = np.dtype(np.int64)


@attrs.frozen(init=False, repr=False)
class Seeded:
    """A place in an endless stream of random 64-bit words. Each draw uses one word.

    The stream is the raw output of NumPy's PCG64DXSM, for a seed of any size from 0 up.

    >>> source = Seeded(7)
    >>> dice, later = source.integers(1, 6, 3)
    >>> later
    Seeded(seed=7, position=3, stream=())
    >>> source.integers(1, 6, 3)[0].tolist() == dice.tolist()
    True
    """

    seed: int
    position: int
    stream: tuple[int, ...]  # the path of splits that leads from the seed to this stream

    def __init__(self, seed: int, position: int = 0, stream: tuple[int, ...] = ()) -> None:
        set_field(self, "seed", whole_number("seed", seed, 0))
        set_field(self, "position", whole_number("position", position, 0))
        set_field(self, "stream", tuple(whole_number("stream", part, 0) for part in stream))

    def uniforms(self, count: int) -> tuple[Floats, "Seeded"]:
        """Draw `count` floats from 0 up to, but not including, 1."""
        if type(count) is int and 0 <= count <= FEW_UNIFORMS:
            number, start = divmod(self.position, PAGE)
            page = uniform_page(self.seed, self.stream, number)
            return np.frombuffer(page[8 * start : 8 * (start + count)]), self._after(count)
        key, count = (self.seed, self.stream), whole_number("count", count, 0)
        return uniforms_at(key, self.position, count), self._after(count)

    def integers(self, low: Bound, high: Bound, count: int) -> tuple[Ints, "Seeded"]:
        """Draw `count` integers from `low` to `high`, both included, without bias."""
        if (
            type(low) is int
            and type(high) is int
            and type(count) is int
            and 0 <= count <= FEW_INTEGERS
        ):
            number, start = divmod(self.position, PAGE)
            page = integer_page(self.seed, self.stream, number, low, high)
            return np.frombuffer(page[8 * start : 8 * (start + count)], _INT64), self._after(count)
        key, count = (self.seed, self.stream), whole_number("count", count, 0)
        if type(low) is int and type(high) is int:
            return integers_at(key, self.position, count, low, high), self._after(count)
        ranges = bounds_of_each(low, high, count)
        return integers_each_at(key, self.position, *ranges), self._after(count)

    def split(self, count: int = 2) -> tuple["Seeded", ...]:
        """Give `count` sources that are independent of each other and of this one."""
        branches = range(whole_number("count", count, 0))
        place = divmod(self.position, 2**32)  # NumPy would run a longer number into its neighbours
        return tuple(Seeded(self.seed, 0, (*self.stream, *place, branch)) for branch in branches)

    def _after(self, count: int) -> "Seeded":
        later = object.__new__(Seeded)  # past `__init__`, whose checks were made once already
        _set_seed(later, self.seed)
        _set_position(later, self.position + count)
        _set_stream(later, self.stream)
        return later

    def __repr__(self) -> str:
        seed, position, stream = map(brief, (self.seed, self.position, self.stream))
        return f"Seeded(seed={seed}, position={position}, stream={stream})"


_set_seed, _set_position, _set_stream = setters(Seeded)
