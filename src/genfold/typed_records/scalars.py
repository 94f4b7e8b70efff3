"""The layout of a number or a choice: one gene."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

import attrs
import numpy as np

from genfold.checks.errors import OutsideError, brief, warn
from genfold.checks.settings import plain, real_number
from genfold.reading.cells import (
    LAST_DIGITS,
    as_cell,
    choice_in,
    is_blank,
    number_in_cell,
    read_cell,
)
from genfold.reading.fields import are_equal
from genfold.spaces import Mixed
from genfold.spaces.genes import Gene
from genfold.typed_records.between import is_on_step
from genfold.typed_records.choices import label_of, were_overlooked
from genfold.typed_records.layout import Row


@attrs.frozen
class Scalar:
    gene: Gene
    is_int: bool = False
    choices: tuple[object, ...] = ()
    is_lenient: bool = False  # whether a number between two steps counts as the nearest

    @staticmethod
    def of_choices(name: str, choices: Sequence[object]) -> "Scalar":
        choices = tuple(sorted(choices, key=were_overlooked))  # so the others keep their places
        labels, overlooked = tuple(map(label_of, choices)), sum(map(were_overlooked, choices))
        gene = Gene(name, 0.0, len(labels) - 1.0, 1.0, choices=labels, overlooked=overlooked)
        return Scalar(gene, choices=choices)

    @cached_property
    def space(self) -> Mixed:
        return Mixed((self.gene,))

    def value(self, genes: Sequence[float]) -> object:
        if self.choices:
            return self.choices[int(genes[0])]
        return int(genes[0]) if self.is_int else float(genes[0])

    def genes(self, value: object) -> list[float]:
        value = plain(value)
        return [self._place_of(value) if self.choices else self._number_of(value)]

    def cells(self, genes: Sequence[float]) -> Iterator[tuple[str, object]]:
        value = self.value(genes)
        is_ambiguous = self.choices and self._texts.count(self._texts[int(genes[0])]) > 1
        yield self.gene.name, self.gene.choices[int(genes[0])] if is_ambiguous else value

    @cached_property
    def _texts(self) -> list[str]:
        """Give the choices as a file shows them. Two Enums may have members of the same name."""
        return list(map(as_cell, self.choices))

    def genes_in(self, row: Row) -> list[float]:
        return read_cell(row, self.gene.name, self.genes_in_cell)

    def genes_in_cell(self, cell: object) -> list[float]:
        if self.choices:
            return self.genes(choice_in(cell, self.choices, self.gene.choices))
        number = number_in_cell(cell, whole=False)
        nearest = min(max(number, self.gene.low), self.gene.high)
        return self.genes(nearest if math.isclose(number, nearest, rel_tol=LAST_DIGITS) else number)

    def meant_by(self, entry: object) -> object:
        """Read a guess's entry. A number can only be a place, where no choice is a number."""
        entry = plain(entry)
        is_choice = any(type(it) is type(entry) and are_equal(it, entry) for it in self.choices)
        if not is_choice and (isinstance(entry, str) or is_blank(entry)):  # as a table has it
            return self.value(self.genes_in_cell(entry))
        has_numbers = any(isinstance(choice, int | float) for choice in self.choices)
        if isinstance(entry, int | float) and entry in range(len(self.choices)) and not has_numbers:
            warn(f"{self.gene.name} is a number, so it is taken as a place among its choices")
            return self.value([entry])
        return entry

    def _place_of(self, value: object) -> float:
        equals = [place for place, choice in enumerate(self.choices) if are_equal(choice, value)]
        if not equals and value != value and None in self.choices:  # as pandas writes None
            return float(self.choices.index(None))
        if not equals:
            raise OutsideError(
                f"{self.gene.name} is {brief(value)}, and must be one of {brief(self.choices)}"
            )
        return float(min(equals, key=lambda place: type(self.choices[place]) is not type(value)))

    def _number_of(self, value: object) -> float:
        gene = self.gene
        number = math.nan if value != value else real_number(gene.name, value)
        is_inside = gene.low <= number <= gene.high
        if not is_inside or (gene.step and not (self.is_lenient or is_on_step(number, gene))):
            raise OutsideError(f"{gene.name} is {brief(value)}, and must be {gene.rule()}")
        return self.space.axes.rounded(np.array([number])).item() if gene.step else number + 0
