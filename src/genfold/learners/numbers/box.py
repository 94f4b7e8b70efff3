"""A space of numbers seen as a box, in which a search can move freely."""

from functools import lru_cache
from typing import cast

import attrs
import numpy as np

from genfold.arrays.frozen import frozen
from genfold.arrays.types import Floats, Ints
from genfold.records.population import G, Population, adopt
from genfold.spaces import Integers, Mixed, Reals, Space
from genfold.spaces.mixed import Axes, Gene, axes_of


@attrs.frozen(eq=False)
class Box:
    """A *point* has a coordinate for each gene: its value, or on a log scale its logarithm."""

    axes: Axes
    low: Floats
    high: Floats
    width: Floats
    ends: tuple[Floats, Floats]  # the outermost values; with steps, the box is half a step wider
    ordered: Ints  # the genes that can vary, and whose neighbouring values are alike
    unordered: Ints  # the choices among three or more
    has_steps: bool  # whether any gene has, or is a choice
    dtype: np.dtype[np.generic]

    def points(self, population: Population[G]) -> Floats:
        return self.axes.place(np.asarray(population.array, np.float64))

    def population(self, points: Floats) -> Population[G]:
        """Give the nearest chromosomes."""
        genes = self.axes.genes_at(np.where(np.isnan(points), self.low, points))
        return adopt(genes.astype(self.dtype, copy=False))

    def snapped(self, points: Floats) -> Floats:
        """Give the points of the nearest chromosomes."""
        return self.axes.place(self.axes.genes_at(points))


def box_of(space: Space[G]) -> Box:
    return _box_of(cast(Integers | Reals | Mixed, space))  # as `fits_in_floats` has said


@lru_cache(maxsize=8)
def _box_of(space: Integers | Reals | Mixed) -> Box:
    if isinstance(space, Mixed):
        axes = space.axes
    else:
        step = float(isinstance(space, Integers))
        ranges = zip(space.low, space.high, strict=True)
        axes = axes_of(Gene("", float(low), float(high), step) for low, high in ranges)
    low, high = axes.bounds
    is_unordered = axes.is_choice & (axes.high > 1)
    (ordered,) = (~is_unordered & (axes.low < axes.high)).nonzero()
    (unordered,) = is_unordered.nonzero()
    return Box(
        axes,
        low,
        high,
        frozen(high - low),
        (axes.place(axes.low), axes.place(axes.high)),
        frozen(ordered),
        frozen(unordered),
        bool(axes.step.any()),
        np.dtype(np.int64 if isinstance(space, Integers) else np.float64),
    )
