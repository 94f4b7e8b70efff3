"""Keep numbers inside their space: a step past a bound stops at the bound."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from genfold.arrays.types import Floats, Ints
from genfold.checks.errors import BadValueError
from genfold.records.population import Population, adopt
from genfold.spaces import Integers, Reals

Number = TypeVar("Number", np.int64, np.float64)


def difference(these: Ints, those: Ints) -> Ints:
    """Subtract. A result that 64 bits cannot hold is cut short, and keeps its sign."""
    steps = these - those
    has_wrapped = (steps < 0) != (these < those)
    if np.count_nonzero(has_wrapped):
        steps = np.where(has_wrapped, np.where(these < those, -(2**63), 2**63 - 1), steps)
    return steps


def moved(genes: Ints, steps: Ints, low: Ints, high: Ints) -> Ints:
    landed = genes + steps
    has_wrapped = (landed < genes) != (steps < 0)  # round the end of the 64-bit integers
    if np.count_nonzero(has_wrapped):
        landed = np.where(has_wrapped, np.where(steps < 0, low, high), landed)
    return clipped(landed, low, high)


def clipped(genes: NDArray[Number], low: NDArray[Number], high: NDArray[Number]) -> NDArray[Number]:
    # `maximum` and `minimum` choose between 0.0 and -0.0 differently from CPU to CPU; + 0 evens it.
    return np.minimum(np.maximum(genes, low), high) + 0


def stepped(
    population: Population[float], space: object, places: Ints, shares: Floats
) -> Population[float]:
    """Move the genes at these places, counted through all rows, by shares of their ranges."""
    low, high = (ends[places % len(ends)] for ends in real_bounds(space))
    genes = np.array(population.array, np.float64)
    genes.put(places, clipped(genes.take(places) + shares * (high - low), low, high))
    return adopt(genes)


def integer_bounds(space: object) -> tuple[Ints, Ints]:
    if not isinstance(space, Integers):
        raise BadValueError(f"this operator needs a space of Integers, not {space}")
    return space.bounds


def real_bounds(space: object) -> tuple[Floats, Floats]:
    if not isinstance(space, Reals):
        raise BadValueError(f"this operator needs a space of Reals, not {space}")
    return space.bounds
