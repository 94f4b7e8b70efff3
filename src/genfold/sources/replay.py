"""Two more sources: one hands out numbers that are written down, and one writes them down."""

from collections.abc import Iterable, Iterator
from itertools import chain
from numbers import Real
from typing import Generic, cast

import attrs
import numpy as np

from genfold.arrays.frozen import set_field
from genfold.arrays.types import Floats, Ints
from genfold.checks.errors import BadValueError, brief
from genfold.checks.settings import plain, whole_number
from genfold.reading.labels import unwrapped
from genfold.sources.source import Bound, S, check_source
from genfold.sources.stream import bounds_of_each


class ScriptError(BadValueError):
    """A scripted draw is missing, or is not what the algorithm asked for."""


class _Draws(tuple[float, ...]):
    """Draws that are plain values already, so that handing them on costs nothing."""

    __slots__ = ()


def _as_draws(draws: Iterable[float]) -> tuple[float, ...]:
    if isinstance(draws, str | bytes) or not isinstance(draws, Iterable):
        raise BadValueError(f"draws must be a list of numbers, not {brief(draws)}")
    if isinstance(draws, _Draws):
        return draws
    return _Draws(cast(float, plain(draw)) for draw in draws)  # each is checked as it is drawn


@attrs.frozen
class Scripted:
    """A source that hands out the given numbers in order, as a book prints them.

    >>> spins, source = Scripted([0.201, 0.284, 3]).uniforms(2)
    >>> spins.tolist(), source.integers(1, 3, 1)[0].tolist()
    ([0.201, 0.284], [3])
    """

    draws: tuple[float, ...] = attrs.field(converter=_as_draws, repr=lambda d: brief(d[:13]))
    position: int = 0

    def __attrs_post_init__(self) -> None:
        set_field(self, "position", whole_number("position", self.position, 0))

    def uniforms(self, count: int) -> tuple[Floats, "Scripted"]:
        """Hand out the next `count` draws, each of which must be at least 0 and below 1."""
        draws, source = self._next(count)
        for index, draw in enumerate(draws):
            if not (_is_number(draw) and 0 <= draw < 1):
                raise self._refusal(index, _UNIFORM)
        if len(draws) < count:
            raise self._refusal(len(draws), _UNIFORM)
        return np.array(draws, dtype=np.float64), source

    def integers(self, low: Bound, high: Bound, count: int) -> tuple[Ints, "Scripted"]:
        """Hand out the next `count` draws, each of which must be a whole number in its range."""
        draws, source = self._next(count)
        lows, highs = bounds_of_each(low, high, source.position - self.position)
        for index, (least, most) in enumerate(zip(lows.tolist(), highs.tolist(), strict=True)):
            if index == len(draws) or not _is_whole_within(draws[index], least, most):
                raise self._refusal(index, f"a whole number from {least} to {most}")
        return np.array([int(draw) for draw in draws], dtype=np.int64), source

    def _next(self, count: int) -> tuple[tuple[float, ...], "Scripted"]:
        end = self.position + whole_number("count", count, 0)
        return self.draws[self.position : end], Scripted(self.draws, end)

    def _refusal(self, index: int, wanted: str) -> ScriptError:
        place = self.position + index
        if place < len(self.draws):
            return ScriptError(f"draw {place + 1} is {brief(self.draws[place])}; wanted {wanted}")
        return ScriptError(
            f"the draws ran out after {len(self.draws)}; wanted {wanted} as draw {place + 1}"
        )


_UNIFORM = "a number from 0 up to, but not including, 1"


def _is_number(draw: object) -> bool:
    return isinstance(draw, float | int | Real) and not isinstance(draw, bool)


def _is_whole_within(draw: float, least: int, most: int) -> bool:
    return _is_number(draw) and least <= draw <= most and draw == int(draw)


class _Tape:
    """The newest draws and a link to the older ones.

    Adding a link copies nothing, and every earlier recording still sees only its own past.
    """

    __slots__ = ("_newest", "_older")

    def __init__(self, newest: tuple[float, ...] | Floats | Ints, older: "_Tape | None") -> None:
        self._newest, self._older = newest, older

    def __iter__(self) -> Iterator[float]:
        newest_first: list[Iterable[float]] = []
        link: _Tape | None = self
        while link is not None:
            newest_first.append(unwrapped(link._newest))
            link = link._older
        return chain.from_iterable(reversed(newest_first))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Tape) and tuple(self) == tuple(other)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __reduce__(self) -> tuple[object, ...]:
        return _Tape, (tuple(self), None)  # pickle would recurse down the links


@attrs.frozen(init=False)
class Recording(Generic[S]):
    """A source that passes on another's draws, and keeps them after any `draws` given.

    >>> _, taped = Recording(Scripted([4, 2, 6])).integers(1, 6, 2)
    >>> taped.draws
    (4, 2)
    """

    source: S
    _tape: _Tape = attrs.field(alias="draws", repr=False)

    def __init__(self, source: S, draws: Iterable[float] = ()) -> None:
        check_source(source)
        set_field(self, "source", source)
        set_field(self, "_tape", draws if type(draws) is _Tape else _Tape(_as_draws(draws), None))

    @property
    def draws(self) -> tuple[float, ...]:
        """Every draw so far, in order: what `Scripted` needs to give the same run."""
        return tuple(self._tape)

    def uniforms(self, count: int) -> tuple[Floats, "Recording[S]"]:
        """Draw floats from the inner source, and keep them."""
        draws, source = self.source.uniforms(count)
        return draws, self._with(draws, source)

    def integers(self, low: Bound, high: Bound, count: int) -> tuple[Ints, "Recording[S]"]:
        """Draw integers from the inner source, and keep them."""
        draws, source = self.source.integers(low, high, count)
        return draws, self._with(draws, source)

    def _with(self, draws: Floats | Ints, source: S) -> "Recording[S]":
        return Recording(source, _Tape(draws.copy(), self._tape))
