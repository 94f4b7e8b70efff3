"""Read one field's annotation as a gene."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import get_args

import attrs
import numpy as np

from genfold.checks.errors import BadValueError, OutsideError, brief, warn
from genfold.checks.settings import plain, real_number
from genfold.records.cells import LAST_DIGITS, choice_in, number_in_cell
from genfold.records.fields import Field, by_content
from genfold.spaces.mixed import Axes, Gene, axes_of
from genfold.typed_records.annotations import holds_range, unwrap
from genfold.typed_records.between import Between, is_on_step, number_gene
from genfold.typed_records.choices import choices_of, label_of, were_overlooked

_CURE = "Annotated[float, gf.Between(low, high)], the same with int, a Literal, an Enum or bool"


@attrs.frozen
class Searched:
    """A field that the search chooses: its gene, and how that becomes its value."""

    gene: Gene
    is_int: bool = False
    choices: tuple[object, ...] = ()

    def value(self, gene: float) -> object:
        return (
            self.choices[int(gene)] if self.choices else int(gene) if self.is_int else float(gene)
        )

    def gene_in(self, cell: object) -> float:
        """Give the gene for a value that may have been through a CSV file."""
        if self.choices:
            return self.encoded(choice_in(cell, self.choices, self.gene.choices))
        number = number_in_cell(cell, whole=False)
        nearest = min(max(number, self.gene.low), self.gene.high)
        is_near = math.isclose(number, nearest, rel_tol=LAST_DIGITS)
        gene = self.encoded(nearest if is_near else number)
        return self._axes.rounded(np.array([gene])).item() if self.gene.step else gene

    @cached_property
    def _axes(self) -> Axes:
        return axes_of([self.gene])

    def meant_by(self, entry: object) -> object:
        """Read a table's entry. A number can only be a place, where no choice is a number."""
        if isinstance(entry := plain(entry), str) and self.choices and entry not in self.choices:
            return choice_in(entry, self.choices, self.gene.choices)  # as the log writes it
        has_numbers = any(isinstance(choice, int | float) for choice in self.choices)
        if isinstance(entry, int | float) and entry in range(len(self.choices)) and not has_numbers:
            warn(f"{self.gene.name} is a number, so it is taken as a place among its choices")
            return self.value(entry)
        return entry

    def encoded(self, value: object) -> float:
        """Give the value as a gene. One with steps may still need rounding."""
        name, value = self.gene.name, plain(value)
        if self.choices:
            equals = [
                place for place, choice in enumerate(self.choices) if are_equal(choice, value)
            ]
            if not equals and value != value and None in self.choices:  # as pandas writes None
                return self.choices.index(None)
            if not equals:
                raise OutsideError(
                    f"{name} is {brief(value)}, and must be one of {brief(self.choices)}"
                )
            return min(equals, key=lambda place: type(self.choices[place]) is not type(value))
        number = math.nan if value != value else real_number(name, value)
        is_inside = self.gene.low <= number <= self.gene.high
        if not is_inside or (self.gene.step and not is_on_step(number, self.gene)):
            raise OutsideError(f"{name} is {brief(value)}, and must be {self.gene.rule()}")
        return number


def searched(field: Field, annotation: object) -> Searched | None:
    """Read a field, or give None if it is to stay at its default."""
    try:
        return _read(field, annotation)
    except BadValueError as error:
        raise BadValueError(f"the field {field.name}: {error}") from None


def _read(field: Field, annotation: object) -> Searched | None:
    kind, notes, was_opaque = unwrap(annotation)
    ranges = [note for note in notes if isinstance(note, Between)]
    if len(ranges) > 1:
        raise BadValueError("it has two ranges: give it one")
    if isinstance(field.default, Between):
        raise BadValueError(f"its range stands as its default: write {_CURE}")
    if ranges and (kind is int or kind is float):
        number = Searched(number_gene(field.name, kind is int, ranges[0]), is_int=kind is int)
        _warn_of_ignored(field, [note for note in notes if note is not ranges[0]])
        return _once_fixed(number, field) if was_opaque and field.has_default else number
    if ranges or any(_direct_ranges(kind)):
        raise BadValueError(
            f"Between is for a plain float or int, not {_named(kind)}: write {_CURE}"
        )
    if not (was_opaque and field.has_default) and (choices := choices_of(kind)):
        _warn_of_ignored(field, notes)
        return _of_choices(field.name, choices)
    if field.has_default:
        _warn_of_ignored(field, annotation)
        return None
    if kind is int or kind is float:
        raise BadValueError(
            f"it has no range: write Annotated[{_named(kind)}, gf.Between(low, high)], "
            "or give it a default"
        )
    raise BadValueError(f"{_named(kind)} cannot be searched: write {_CURE}, or give it a default")


def _of_choices(name: str, choices: tuple[object, ...]) -> Searched:
    choices = tuple(sorted(choices, key=were_overlooked))  # so the others keep their places
    labels, overlooked = tuple(map(label_of, choices)), sum(map(were_overlooked, choices))
    gene = Gene(name, 0.0, len(labels) - 1.0, 1.0, choices=labels, overlooked=overlooked)
    return Searched(gene, choices=choices)


def _once_fixed(number: Searched, field: Field) -> Searched | None:
    """Note the default, at which earlier releases left this field."""
    try:
        default = number.encoded(field.default)
    except BadValueError:
        warn(f"the field {field.name} is not searched, for its default is outside its range")
        return None
    return attrs.evolve(number, gene=attrs.evolve(number.gene, default=default))


def _warn_of_ignored(field: Field, annotation: object) -> None:
    if holds_range(annotation):
        warn(
            f"the field {field.name} has a range or a space inside it that is not searched: "
            f"give each number a field of its own, as {_CURE}"
        )


def _direct_ranges(kind: object) -> Iterator[Between]:
    """Find the ranges in a union or a container, as in `Annotated[float, Between(0, 1)] | None`."""
    for part in kind, *get_args(kind):
        if isinstance(part, Between):
            yield part
        elif part is not kind:
            yield from _direct_ranges(part)


def _named(kind: object) -> str:
    if kind is None:
        return "a field with no annotation"
    return kind.__name__ if isinstance(kind, type) else brief(kind)


def are_equal(one: object, other: object) -> bool:
    try:
        return one is other or bool(one == other)
    except (TypeError, ValueError):  # arrays and missing values do not say yes or no
        return by_content(one) == by_content(other)
