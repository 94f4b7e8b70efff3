"""One gene's axis, as `Axes` has it for many at once. For one number, NumPy would be slow."""

import math
from typing import NamedTuple

from genfold.arrays.portable import exp_of, log_of
from genfold.spaces.genes import Gene, decimals_scale


class Scale(NamedTuple):
    gene: Gene
    first: float  # where the axis begins
    width: float
    tens: float

    def at(self, share: float) -> float:
        """Give the value that is so far along the axis, from 0 to 1."""
        if not 0 < share < 1:
            return self.gene.low if share <= 0 else self.gene.high
        point = self.first + share * self.width
        return self.rounded(exp_of(point) if self.gene.log else point)

    def share(self, value: float) -> float:
        point = log_of(value) if self.gene.log else value
        return (point - self.first) / self.width if self.width else 0.5

    def moved(self, value: float, share: float) -> float:
        """Move a value by a share of the axis, and by one step at the least."""
        moved = self.at(self.share(value) + share)
        return (
            moved if moved != value else self.rounded(value + math.copysign(self.gene.step, share))
        )

    def holds(self, value: float) -> bool:
        gene = self.gene
        if not gene.low <= value <= gene.high:
            return False
        return value % 1 == 0 if gene.choices else not gene.step or self.rounded(value) == value

    def rounded(self, value: float) -> float:
        gene = self.gene
        value = min(max(value, gene.low), gene.high)
        if not gene.step:
            return value + 0  # which makes -0.0 into 0.0
        if (steps := round((value - gene.low) / gene.step)) == gene.count - 1:
            return gene.high
        stepped = gene.low + steps * gene.step
        return round(stepped * self.tens) / self.tens if self.tens else stepped + 0


def scale_of(gene: Gene) -> Scale:
    ends = gene.low - gene.step / 2, gene.high + gene.step / 2
    first, last = map(log_of, ends) if gene.log else ends
    return Scale(gene, first, last - first, decimals_scale(gene))
