"""The layout of a union: a gene that selects a branch, and then the genes of every branch."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property, partial
from itertools import combinations
from typing import ClassVar, TypeAlias

import attrs

from genfold.checks.errors import BadValueError, OutsideError, brief
from genfold.checks.settings import plain
from genfold.reading.cells import as_cell, choice_in, number_in_cell, read_cell
from genfold.reading.fields import are_equal
from genfold.reading.numbers import is_ambiguous
from genfold.spaces import Mixed
from genfold.spaces.genes import Gene
from genfold.spaces.mixed import sum_of
from genfold.typed_records.choices import label_of
from genfold.typed_records.layout import Row, slices_of
from genfold.typed_records.products import Product
from genfold.typed_records.scalars import Scalar
from genfold.typed_records.vectors import Vector


@attrs.frozen
class Constant:
    """A branch with one value, such as None. It needs no gene."""

    constant: object
    space: ClassVar[Mixed] = Mixed(())

    def value(self, genes: Sequence[float]) -> object:
        return self.constant

    def genes(self, value: object) -> list[float]:
        return []

    def cells(self, genes: Sequence[float]) -> Iterator[tuple[str, object]]:
        return iter(())

    def genes_in(self, row: Row) -> list[float]:
        return []


@attrs.frozen
class Slot(Constant):
    """A field that holds a subtree, of this sort. Its record has no gene for it."""

    sort: int


Branch: TypeAlias = Constant | Scalar | Vector | Product[object]


@attrs.frozen
class Sum:
    """Its own column shows a constant or a number as it is, and any other branch by its label."""

    name: str
    branches: tuple[Branch, ...]

    def __attrs_post_init__(self) -> None:
        check_distinct(self.branches)

    @cached_property
    def space(self) -> Mixed:
        labels = tuple(map(_label, self.branches))
        selector = Gene(self.name, 0.0, len(labels) - 1.0, 1.0, choices=labels)
        return sum_of(selector, [branch.space for branch in self.branches])

    @cached_property
    def _slices(self) -> list[slice]:
        return slices_of(self.branches, start=1)

    def value(self, genes: Sequence[float]) -> object:
        place = int(genes[0])
        return self.branches[place].value(genes[self._slices[place]])

    def genes(self, value: object) -> list[float]:
        place = self._place_of(plain(value))
        return self._choosing(place, self.branches[place].genes(value))

    def cells(self, genes: Sequence[float]) -> Iterator[tuple[str, object]]:
        place = int(genes[0])
        if not isinstance(branch := self.branches[place], Scalar):
            yield self.name, _cell(branch)
        yield from branch.cells(genes[self._slices[place]])

    def genes_in(self, row: Row) -> list[float]:
        cell = read_cell(row, self.name, plain)
        if isinstance(cell, Sequence) and not isinstance(cell, str):
            return self.genes(cell)
        for place, branch in enumerate(self.branches):
            if isinstance(branch, Scalar) and not isinstance(cell, bool):
                with suppress(BadValueError):  # then it is meant for another branch
                    return self._choosing(place, branch.genes_in_cell(cell))
        meant = read_cell(row, self.name, self._choice_in)
        for place, branch in enumerate(self.branches):
            if isinstance(branch, Product | Vector) and are_equal(meant, _label(branch)):
                return self._choosing(place, branch.genes_in(row))
        if isinstance(meant, str) and is_ambiguous(meant):
            read_cell(row, self.name, partial(number_in_cell, whole=False))  # which may say why
        return self.genes(meant)

    def _choice_in(self, cell: object) -> object:
        listed = [it for it in self.branches if not isinstance(it, Scalar)]
        return choice_in(cell, list(map(_cell, listed)), list(map(_label, listed)))

    def _choosing(self, place: int, own: list[float]) -> list[float]:
        genes: list[float] = self.space.rest.tolist()
        genes[0], genes[self._slices[place]] = float(place), own
        return genes

    def _place_of(self, value: object) -> int:
        fits = [_fit(branch, value) for branch in self.branches]
        if not any(fits):
            labels = ", ".join(map(_label, self.branches))
            raise OutsideError(f"{self.name} is {brief(value)}, and must be one of: {labels}")
        return fits.index(max(fits))


def _fit(branch: Branch, value: object) -> int:
    """Give 0 if the value is not of this branch, and 2 if it has the branch's very type."""
    match branch:
        case Constant(constant):
            return are_equal(constant, value) * (1 + (type(constant) is type(value)))
        case Product(kind=kind):
            return 2 * (type(value) is kind)
        case Vector(items=items):
            return hasattr(value, "__len__") and len(value) == len(items)
        case Scalar(gene):
            return isinstance(value, int | float) and gene.low <= value <= gene.high


def check_distinct(branches: tuple[Branch, ...]) -> None:
    for one, other in _rivals(branches):
        if _overlap(one, other) or _overlap(other, one):
            raise BadValueError(
                f"its branches {_label(one)} and {_label(other)} cannot be told apart: "
                "wrap each in a record with a name of its own"
            )


def _rivals(branches: Sequence[Branch]) -> Iterator[tuple[Branch, Branch]]:
    """Pair the branches that might look alike. Of many records, few share a name."""
    alike: dict[str, list[Branch]] = {}
    for place, branch in enumerate(branches):
        if isinstance(branch, Scalar | Vector):
            yield from ((branch, other) for other in (*branches[:place], *branches[place + 1 :]))
        else:
            alike.setdefault(as_cell(_cell(branch)), []).append(branch)
    for group in alike.values():
        yield from combinations(group, 2)


def _overlap(one: Branch, other: Branch) -> bool:
    match one, other:
        case Scalar(gene), Scalar(another):
            return gene.low <= another.low <= gene.high
        case Scalar(), Constant(constant):
            return not isinstance(constant, bool) and _is_read_as_a_number(one, constant)
        case Constant(first), Constant(second):
            return as_cell(first) == as_cell(second)
        case Vector(), Vector():
            return len(one.items) == len(other.items)
        case Product() | Vector(), Product() | Constant():
            return are_equal(_label(one), _cell(other))
        case _:
            return False


def _is_read_as_a_number(number: Scalar, constant: object) -> bool:
    with suppress(BadValueError):
        return bool(number.genes_in_cell(constant))
    return False


def _label(branch: Branch) -> str:
    match branch:
        case Constant(constant):
            return label_of(constant)
        case Product(kind=kind):
            return kind.__name__
        case Vector(_, space, items):
            return f"{type(space).__name__ if space else 'tuple'}({len(items)})"
        case Scalar(gene):
            return f"a number {gene.rule()}"


def _cell(branch: Branch) -> object:
    return branch.constant if isinstance(branch, Constant) else _label(branch)
