"""A space of numbers seen as a box, in which a search can move freely."""

from collections.abc import Callable
from functools import lru_cache
from typing import cast

import attrs
import numpy as np

from genfold.arrays.frozen import frozen
from genfold.arrays.portable import row_totals
from genfold.arrays.types import Floats, Genes, Ints
from genfold.records.population import G, Population, adopt
from genfold.spaces import Integers, Mixed, Reals, Shares, Space
from genfold.spaces.genes import Axes, Gene, axes_of
from genfold.spaces.mixed import Block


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
    mend: Callable[[Floats], Genes]  # makes rows valid, where the genes depend on one another
    mixtures: list[Ints]  # the columns of each set of shares; the last is not among the ordered

    def points(self, population: Population[G]) -> Floats:
        return self.axes.place(np.asarray(population.array, np.float64))

    def population(self, points: Floats) -> Population[G]:
        """Give the nearest chromosomes."""
        genes = self.mend(self.axes.genes_at(np.where(np.isnan(points), self.low, points)))
        return adopt(genes.astype(self.dtype, copy=False))

    def snapped(self, points: Floats) -> Floats:
        """Give the points of the nearest chromosomes."""
        genes = self.mend(self.axes.genes_at(np.atleast_2d(points))).reshape(points.shape)
        return self.axes.place(np.asarray(genes, np.float64))

    def clipped(self, points: Floats) -> Floats:
        """Bring points into the box, and their shares to a total of 1. Nothing is rounded."""
        inside = points.clip(self.low, self.high)
        if self.mixtures:
            columns = np.concatenate(self.mixtures)
            inside[:, columns] = self.snapped(points)[:, columns]
        return inside

    def completed(self, points: Floats) -> Floats:
        """Let the last share of each mixture be what the others leave."""
        points = points.copy()
        for shares in self.mixtures:
            points[..., shares[-1]] = 1 - row_totals(points[..., shares[:-1]])
        return points


def box_of(space: Space[G]) -> Box:
    return _box_of(cast(Integers | Reals | Shares | Mixed, space))  # as `fits_in_floats` has said


@lru_cache(maxsize=8)
def _box_of(space: Integers | Reals | Shares | Mixed) -> Box:
    if isinstance(space, Mixed):
        axes = space.axes
    else:
        step = float(isinstance(space, Integers))
        ranges = zip(space.low, space.high, strict=True)
        axes = axes_of(Gene("", float(low), float(high), step) for low, high in ranges)
    low, high = axes.bounds
    is_unordered = axes.is_choice & (axes.high > 1)
    is_ordered, mixtures = ~is_unordered & (axes.low < axes.high), _mixtures(space, axes)
    is_ordered[[shares[-1] for shares in mixtures]] = False
    (ordered,) = is_ordered.nonzero()
    (unordered,) = is_unordered.nonzero()
    return Box(
        axes,
        low,
        high,
        frozen(high - low),
        (axes.place(axes.low), axes.place(axes.high)),
        frozen(ordered),
        frozen(unordered),
        bool(axes.step.any()) or any(it.step for _, it in _shares_in(space)),
        np.dtype(np.int64 if isinstance(space, Integers) else np.float64),
        space._mended,
        mixtures,
    )


def _shares_in(space: Integers | Reals | Shares | Mixed) -> list[tuple[range, Shares]]:
    blocks = [Block(0, space)] if isinstance(space, Shares) else getattr(space, "blocks", ())
    return [(it.columns, it.space) for it in blocks if isinstance(it.space, Shares)]


def _mixtures(space: Integers | Reals | Shares | Mixed, axes: Axes) -> list[Ints]:
    """List the columns of each set of shares, with the widest range last."""
    mixtures = (np.array(columns) for columns, _ in _shares_in(space))
    return [it[(axes.high - axes.low)[it].argsort(kind="stable")] for it in mixtures]
