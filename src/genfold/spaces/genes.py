"""A named gene of any kind, stored as a float. A choice is its place in the list."""

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property

import attrs
import numpy as np

from genfold.arrays import portable
from genfold.arrays.frozen import frozen
from genfold.arrays.portable import quietly
from genfold.arrays.types import MOST_WHOLE_FLOAT, Floats, Mask
from genfold.checks.errors import printable


@attrs.frozen
class Gene:
    """The values of one gene, from `low` to `high`."""

    name: str
    low: float
    high: float
    step: float = 0.0  # 0 allows every float
    log: bool = False
    choices: tuple[str, ...] = ()  # their labels, if the values have no order
    # In a union's branch: the column of the gene that selects the branch, and its value then.
    when: tuple[int, int] | None = None
    # Its value in a run that an earlier release saved, if that did not search it.
    default: float | None = attrs.field(default=None, eq=False)
    overlooked: int = attrs.field(default=0, eq=False)  # of the last choices, by such a release

    @property
    def count(self) -> int:
        if self.step:
            return round((self.high - self.low) / self.step) + 1
        return 1 if self.low == self.high else 2**53

    def show(self, value: float) -> str:
        if self.choices:
            return printable(self.choices[int(value)])
        return f"{value:.0f}" if self.step and value % 1 == 0 else f"{value:.6g}"

    def rule(self) -> str:
        number = "{:.15g}".format
        steps = f" in steps of {number(self.step)}" if self.step else ""
        return f"from {number(self.low)} to {number(self.high)}{steps}"


def without_addresses(label: str) -> str:
    """Drop from a choice's label what would differ in the next process. A string stays whole."""
    return label if label.startswith(("'", '"')) else re.sub(r" at 0x[0-9A-Fa-f]+", "", label)


@attrs.frozen(repr=False)
class Axes:
    """Lines along which a search can move freely. On a log scale, an axis holds the logarithm.

    A gene with steps has half a step more at each end, so that each value has an equal share.
    """

    low: Floats
    high: Floats
    step: Floats
    is_log: Mask
    is_choice: Mask
    _tens: Floats  # the power of ten that makes a gene's values whole, or 0 if there is none

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        return self.place(self.low - self.step / 2), self.place(self.high + self.step / 2)

    @cached_property
    def _has_log(self) -> bool:
        return bool(self.is_log.any())

    @cached_property
    def _has_steps(self) -> bool:
        return bool(self.step.any())

    def place(self, genes: Floats) -> Floats:
        """Give the points on the axes that these genes stand at."""
        if not self._has_log:
            return genes
        return np.where(self.is_log, portable.log(np.where(self.is_log, genes, 1)), genes)

    @quietly
    def genes_at(self, points: Floats) -> Floats:
        """Give the nearest genes that the space holds."""
        if self._has_log:
            first, last = self.bounds
            ends = np.where(points <= first, self.low, self.high)  # which `exp` might just miss
            is_inside = (first < points) & (points < last)
            points = np.where(self.is_log, np.where(is_inside, portable.exp(points), ends), points)
        return self.rounded(points)

    @quietly
    def rounded(self, values: Floats) -> Floats:
        values = np.minimum(np.maximum(values, self.low), self.high)
        if not self._has_steps:
            return values + 0  # which makes -0.0 into 0.0
        steps, last = (np.rint((each - self.low) / self.step) for each in (values, self.high))
        stepped = self.low + steps * self.step
        as_written = np.where(self._tens > 0, np.rint(stepped * self._tens) / self._tens, stepped)
        return np.where(self.step > 0, np.where(steps == last, self.high, as_written), values) + 0


def axes_of(genes: Iterable[Gene]) -> Axes:
    rows = [
        (each.low, each.high, each.step, each.log, bool(each.choices), decimals_scale(each))
        for each in genes
    ]
    low, high, step, is_log, is_choice, tens = frozen(np.array(rows, np.float64).T.copy())
    return Axes(low, high, step, frozen(is_log > 0), frozen(is_choice > 0), tens)


def decimals_scale(gene: Gene) -> float:
    """Find how to round a gene's values to their decimals, so that 3 steps of 0.1 make 0.3."""
    if not gene.step:
        return 0.0
    exponents = (
        Decimal(repr(each)).normalize().as_tuple().exponent for each in (gene.low, gene.step)
    )
    decimals = max(0, *(-int(exponent) for exponent in exponents))
    fits = decimals <= 22 and max(-gene.low, gene.high) * 10**decimals < MOST_WHOLE_FLOAT
    return float(10**decimals) if fits else 0.0
