"""The walker sees whole numbers only. A symbol or a field's value is coded by its place."""

from typing import cast

import numpy as np

from genfold.arrays.types import Floats, Ints
from genfold.records.population import G, Population, adopt
from genfold.spaces import Integers, Mixed, Space, Symbols
from genfold.spaces.symbols import places_of, sorted_alphabet


def space_of_codes(space: Space[G]) -> Space[int]:
    kind: object = space
    if isinstance(kind, Symbols):
        return Integers(0, len(kind.symbols) - 1, kind.length)
    if isinstance(kind, Mixed):
        return Integers(0, [gene.count - 1 for gene in kind.genes], kind.length)
    return cast(Space[int], space)  # the other spaces that the walker serves


def encoded(space: Space[G], population: Population[G]) -> Ints:
    kind: object = space
    if isinstance(kind, Symbols):
        return places_of(kind, population.array)
    if isinstance(kind, Mixed):
        above_low = np.asarray(population.array, np.float64) - kind.axes.low
        steps: Floats = above_low / np.where(kind.axes.step, kind.axes.step, 1)
        return np.rint(steps).astype(np.int64)
    return np.asarray(population.array, np.int64)


def decoded(space: Space[G], codes: Ints) -> Population[G]:
    kind: object = space
    if isinstance(kind, Symbols):
        return adopt(sorted_alphabet(kind).take(codes))
    if isinstance(kind, Mixed):
        return adopt(kind.axes.rounded(kind.axes.low + codes * kind.axes.step))
    return adopt(codes)
