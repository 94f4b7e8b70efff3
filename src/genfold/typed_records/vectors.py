"""The layout of a tuple: the genes of the space that it names, or those of its items in turn."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import get_args, get_origin

import attrs
import numpy as np

from genfold.checks.errors import BadValueError, OutsideError, brief
from genfold.reading.rows import read_rows
from genfold.records.population import adopt
from genfold.sources.seeded import Seeded
from genfold.spaces import (
    Integers,
    Mixed,
    Permutations,
    Reals,
    Shares,
    Subsets,
    Symbols,
    has_at_most,
)
from genfold.spaces.base import meant_by
from genfold.spaces.genes import Gene
from genfold.spaces.mixed import Block, BlockSpace, product_of
from genfold.typed_records.annotations import unwrap
from genfold.typed_records.between import Between, number_gene
from genfold.typed_records.layout import Layout, Row, slices_of
from genfold.typed_records.scalars import Scalar


@attrs.frozen
class Vector:
    name: str
    own_space: BlockSpace | Reals | None  # a plain product has none
    items: tuple[Layout, ...]

    @staticmethod
    def of(name: str, kind: object, space: object) -> "Vector":
        """Check that the annotation's type is that of the space's chromosomes."""
        if not isinstance(space, BlockSpace | Reals):
            raise BadValueError(f"a field can have one of genfold's spaces, not {brief(space)}")
        wanted = {Reals: float, Shares: float, Symbols: str}.get(type(space), int)
        is_bits = isinstance(space, Integers) and {*space.low, *space.high} <= {0, 1}
        types = _item_types(kind, space.length)
        if types == {bool} and is_bits:
            return Vector(name, space, tuple(_items(name, space, as_flags=True)))
        if types is None or not types <= {wanted}:
            raise BadValueError(
                f"{space} gives {space.length} of {wanted.__name__}, which is no {brief(kind)}: "
                f"write Annotated[tuple[{wanted.__name__}, ...], ...]"
            )
        return Vector(name, space, tuple(_items(name, space, as_flags=False)))

    @cached_property
    def space(self) -> Mixed:
        space = product_of([item.space for item in self.items])
        if not isinstance(self.own_space, BlockSpace):
            return space
        return Mixed(space.genes, (Block(0, self.own_space),))

    @cached_property
    def _parts(self) -> list[tuple[Layout, slice]]:
        return list(zip(self.items, slices_of(self.items), strict=True))

    def value(self, genes: Sequence[float]) -> tuple[object, ...]:
        if isinstance(self.own_space, Reals | Shares):  # much quicker, where there are thousands
            return tuple(map(float, genes))
        return tuple(item.value(genes[own]) for item, own in self._parts)

    def genes(self, value: object) -> list[float]:
        if not (isinstance(value, Sequence | np.ndarray) and len(value) == len(self.items)):
            raise OutsideError(
                f"{self.name} is {brief(value)}, and must be a tuple of {len(self.items)}"
            )
        pairs = zip(self.items, value, strict=True)
        return self._checked([gene for item, each in pairs for gene in item.genes(each)])

    def cells(self, genes: Sequence[float]) -> Iterator[tuple[str, object]]:
        return (cell for item, own in self._parts for cell in item.cells(genes[own]))

    def genes_in(self, row: Row) -> list[float]:
        if isinstance(whole := row.get(self.name), tuple | list | np.ndarray):
            return self.genes(whole)
        return self._checked([gene for item in self.items for gene in item.genes_in(row)])

    def _checked(self, genes: list[float]) -> list[float]:
        """Each gene is in its range. An order, a subset or a mixture must be valid as a whole."""
        if self.own_space is None:
            return genes
        is_lenient = any(isinstance(item, Scalar) and item.is_lenient for item in self.items)
        try:
            row = self.space.admit(adopt(meant_by(self.space, read_rows([genes]), is_lenient)))
        except OutsideError as error:
            raise OutsideError(str(error).rpartition(f"{self.space}: ")[2]) from None
        return list(row[0].genes)


def _item_types(kind: object, length: int) -> set[object] | None:
    """Give the types of a tuple's items, or None if it cannot be a tuple of this length."""
    origin, items = get_origin(kind) or kind, get_args(kind)
    has_any_length = origin is Sequence or not items or items[-1] is ...
    if origin not in (tuple, Sequence) or not (has_any_length or len(items) == length):
        return None
    return {unwrap(item).kind for item in items if item is not ...}


def _items(name: str, space: BlockSpace | Reals, as_flags: bool) -> Iterator[Scalar]:
    names = space.names if isinstance(space, Shares) else ()
    for place, own_name in enumerate(names or range(space.length)):
        column = f"{name}.{own_name}"
        if isinstance(space, Symbols):
            yield Scalar.of_choices(column, space.symbols)
            continue
        low, high = _range_of(space, place)
        if isinstance(space, Reals | Shares):
            yield Scalar(Gene(column, low, high))
        else:
            gene = number_gene(column, True, Between(low, high))
            yield Scalar(gene, is_int=True, choices=(False, True) if as_flags else ())


def _range_of(
    space: Integers | Reals | Shares | Permutations | Subsets, place: int
) -> tuple[float, float]:
    if isinstance(space, Permutations):
        return 0, space.length - 1
    if isinstance(space, Subsets):
        return place, space.n - space.k + place
    if isinstance(space, Shares) and has_at_most(space, 1):
        return (space.sample(1, Seeded(0))[0][0].genes[place],) * 2
    return space.low[place], space.high[place]
