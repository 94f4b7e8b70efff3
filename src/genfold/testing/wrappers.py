"""Two sources that wrap another: one makes rare draws common, and one watches how it is used."""

from typing import Self

import attrs
import numpy as np

from genfold.arrays.types import Floats, Ints
from genfold.sources.replay import Recording
from genfold.sources.seeded import Seeded
from genfold.sources.source import Bound, RandomSource

_NEAR = 2.0**-20  # so a draw is below any usual rate, and still differs from the next
_BENT_REQUESTS = 8  # later ones are fair, or a loop that draws until all differ might never end


@attrs.frozen(repr=False)
class TowardEnds:
    """A third of its draws fall at the low end of their range, and a third at the high end."""

    source: Seeded
    requests_left: int = _BENT_REQUESTS

    def uniforms(self, count: int) -> tuple[Floats, "TowardEnds"]:
        draws, source = self.source.uniforms(count)
        choices, later = self._choices(count, source)
        return np.choose(choices, (draws, draws * _NEAR, 1 - (1 + draws) * _NEAR)), later

    def integers(self, low: Bound, high: Bound, count: int) -> tuple[Ints, "TowardEnds"]:
        draws, source = self.source.integers(low, high, count)
        choices, later = self._choices(count, source)
        return np.where(choices == 0, draws, np.where(choices == 1, low, high)), later

    def _choices(self, count: int, source: Seeded) -> tuple[Ints, "TowardEnds"]:
        choices, source = source.integers(0, 2 if self.requests_left else 0, count)
        return choices, TowardEnds(source, max(0, self.requests_left - (count > 0)))

    def __repr__(self) -> str:
        return "one whose draws often fall at the very ends of their ranges"


@attrs.frozen(repr=False)
class Watched:
    """It notes each request: how many came before it, in the line that led to it."""

    source: Recording[RandomSource]
    notes: list[int]
    depth: int = 0

    def uniforms(self, count: int) -> tuple[Floats, Self]:
        draws, source = self.source.uniforms(count)
        return draws, self._after(source, count)

    def integers(self, low: Bound, high: Bound, count: int) -> tuple[Ints, Self]:
        draws, source = self.source.integers(low, high, count)
        return draws, self._after(source, count)

    def _after(self, source: Recording[RandomSource], count: int) -> Self:
        if not count:
            return self
        self.notes.append(self.depth)
        return attrs.evolve(self, source=source, depth=self.depth + 1)

    def __repr__(self) -> str:
        return "source"
