"""What `typed` needs of a type: genes to a value, and a value or a row of a table back to genes."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Generic, TypeAlias, cast

import attrs
import numpy as np

from genfold.core.archive.best import Best
from genfold.problems.naming import by_name
from genfold.reading.fields import is_record
from genfold.reading.labels import Named, named
from genfold.records.population import Chromosome
from genfold.spaces import Space
from genfold.spaces.base import WHOLE, headings_of
from genfold.typed_records.layout import Layout, Row
from genfold.typed_records.products import R, Searched
from genfold.typed_records.scalars import Scalar

Fill: TypeAlias = Callable[[Searched], list[float]]  # gives the genes of a field that is left out


class Codec(ABC, Generic[R]):
    """Called with genes, it makes a value. It is a record itself, so it can go to a worker."""

    @property
    @abstractmethod
    def space(self) -> Space[float]: ...

    @abstractmethod
    def __call__(self, genes: tuple[float, ...]) -> R: ...

    @abstractmethod
    def genes(self, value: object, /) -> Sequence[float]:
        """Encode, or raise an error that names the field."""

    @abstractmethod
    def cells(self, genes: tuple[float, ...]) -> Iterable[tuple[str, object]]:
        """Give what a table shows, by column."""

    @abstractmethod
    def genes_in(self, row: Row) -> Sequence[float]:
        """Undo `cells`, for a row that may have been through a CSV file."""

    @property
    def name(self) -> str:
        return WHOLE

    @cached_property
    def columns(self) -> tuple[str, ...]:
        return tuple(headings_of(self.space))

    @cached_property
    def lenient(self) -> "Codec[R]":
        """Give the same codec, but for numbers that may lie between two steps."""
        return cast(Codec[R], _leniently(self))  # each part keeps its class

    def is_value(self, given: object) -> bool:
        """Tell a value from a row with names, and from genes: a float for each of the space's."""
        if is_record(given):
            return not isinstance(given, Chromosome | Best)
        if isinstance(given, list | tuple | np.ndarray) and len(given) == self.space.length:
            return not all(isinstance(gene, float) for gene in given)
        return named(given) is None

    def genes_of_row(self, row: Named, fill: Fill) -> Sequence[float]:
        """Give the genes for a guess by the names of its columns."""
        return self.genes_in(by_name(row, (), self.columns))

    def genes_after_repair(self, before: tuple[float, ...], value: object) -> Sequence[float]:
        return self.genes(value)

    # Only a record may have fields that earlier releases did not search.

    @property
    def earlier(self) -> "Codec[R] | None":
        return None

    def completed(self, genes: Sequence[object], fill: Fill) -> Sequence[object]:
        return genes


@attrs.frozen
class FieldCodec(Codec[object]):
    """A type that is no record, such as a union, is laid out as a record's only field would be."""

    layout: Layout

    @property
    def space(self) -> Space[float]:
        return self.layout.space

    def __call__(self, genes: tuple[float, ...]) -> object:
        return self.layout.value(genes)

    def genes(self, value: object) -> Sequence[float]:
        return self.layout.genes(value)

    def cells(self, genes: tuple[float, ...]) -> Iterable[tuple[str, object]]:
        return self.layout.cells(genes)

    def genes_in(self, row: Row) -> Sequence[float]:
        return self.layout.genes_in(row)


def _leniently(part: object) -> object:
    """Copy a layout, all the way down to its numbers."""
    if isinstance(part, Scalar):
        return attrs.evolve(part, is_lenient=True)
    if type(part) is tuple:
        return tuple(map(_leniently, part))
    kind = type(part)
    if not (attrs.has(kind) and kind.__module__.startswith("genfold.typed_records")):
        return part
    return kind(**{it.alias: _leniently(getattr(part, it.name)) for it in attrs.fields(kind)})
