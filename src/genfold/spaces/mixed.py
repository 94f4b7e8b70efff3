"""The space of a typed record: named genes of several kinds, side by side.

A *block* is a run of genes that make a chromosome of another space, such as an order. A *selector*
is a gene that chooses a branch of a union. The genes of the other branches *rest* at fixed values,
so that a record has only one chromosome.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import TypeAlias

import attrs
import numpy as np

from genfold.arrays.frozen import frozen, set_field
from genfold.arrays.portable import quietly
from genfold.arrays.types import Floats, Genes, Ints, Mask
from genfold.checks.errors import brief, printable
from genfold.reading.cells import Label
from genfold.records.population import Population, adopt
from genfold.sources.source import S
from genfold.spaces.base import Space, count_up_to
from genfold.spaces.genes import Axes, Gene, axes_of
from genfold.spaces.numbers import Integers, within
from genfold.spaces.permutations import Permutations
from genfold.spaces.shares import Shares
from genfold.spaces.subsets import Subsets
from genfold.spaces.symbols import Symbols

BlockSpace: TypeAlias = Integers | Symbols | Permutations | Subsets | Shares

_MOST_NAMES_SHOWN = 12
_COUNTLESS = 2**53


@attrs.frozen
class Block:
    start: int
    space: BlockSpace

    @property
    def columns(self) -> range:
        return range(self.start, self.start + self.space.length)


@attrs.frozen(repr=False, cache_hash=True)
class Mixed(Space[float]):
    """What `typed` makes of a record's fields."""

    genes: tuple[Gene, ...]
    blocks: tuple[Block, ...] = ()
    length: int = attrs.field(init=False)

    def __attrs_post_init__(self) -> None:
        set_field(self, "length", len(self.genes))

    @cached_property
    def axes(self) -> Axes:
        return axes_of(self.genes)

    @cached_property
    def branches(self) -> dict[tuple[int, int], list[int]]:
        """Give the columns of each branch that has any, by its selector and that one's value."""
        branches: dict[tuple[int, int], list[int]] = {}
        for column, gene in enumerate(self.genes):
            if gene.when:
                branches.setdefault(gene.when, []).append(column)
        return branches

    @cached_property
    def selectors(self) -> list[int]:
        return sorted({selector for selector, _ in self.branches})

    @cached_property
    def rest(self) -> Floats:
        """Give each gene's value while its branch is not chosen: the middle of its range."""
        first, last = self.axes.bounds
        middle = self.axes.genes_at(first / 2 + last / 2)
        return frozen(self._with_whole_blocks(middle[np.newaxis])[0])

    def active(self, array: Genes) -> Mask:
        """Tell which genes count in each row: those whose branches are chosen."""
        is_active = np.ones(array.shape, np.bool_)
        for columns, selectors, places in self._levels:
            is_active[:, columns] = is_active[:, selectors] & (array[:, selectors] == places)
        return is_active

    @cached_property
    def _levels(self) -> list[Ints]:
        """Group the genes by how many unions they are in. Give their columns, and their `when`."""
        depths, levels = [0] * self.length, dict[int, list[tuple[int, ...]]]()
        for column, gene in enumerate(self.genes):
            if gene.when:
                depths[column] = depths[gene.when[0]] + 1
                levels.setdefault(depths[column], []).append((column, *gene.when))
        return [np.array(levels[depth]).T for depth in sorted(levels)]

    def admit(self, population: Population[float]) -> Population[float]:
        """Do as every space does, after putting to rest the genes that do not count."""
        array = population.array
        if self.branches and array.shape[1] == self.length and array.dtype.kind in self._kinds:
            population = adopt(self._resting(array))
        return super().admit(population)

    @quietly
    def draw_genes(self, places: Ints, source: S) -> tuple[Floats, S]:
        """Draw one gene for each place, counted from 0 through the rows, in its own range."""
        columns = places % self.length
        axes = Axes(*(each[columns] for each in attrs.astuple(self.axes, recurse=False)))
        fractions, source = source.uniforms(len(places))
        first, last = (ends[columns] for ends in self.axes.bounds)
        return axes.genes_at(first + fractions * (last - first)), source

    def _draw_rows(self, count: int, source: S) -> tuple[Genes, S]:
        rows, source = super()._draw_rows(count, source)
        for block in self._bound_blocks:
            rows[:, block.columns], source = block.space._draw_rows(count, source)
        return self._resting(rows), source

    @property
    def one_range(self) -> bool:
        """False: each gene has a meaning of its own."""
        return False

    @cached_property
    def _bound_blocks(self) -> list[Block]:
        """List the blocks whose genes depend on one another."""
        return [block for block in self.blocks if block.space._needs_mending]

    @property
    def _needs_mending(self) -> bool:  # type: ignore[override]  # it is only ever read
        return bool(self.branches or self._bound_blocks)

    def _mended(self, array: Genes) -> Floats:
        return self._resting(self._with_whole_blocks(array))

    def _with_whole_blocks(self, array: Genes) -> Floats:
        rows = np.array(array, np.float64)
        for block in self._bound_blocks:
            rows[:, block.columns] = block.space._mended(rows[:, block.columns])
        return rows

    def _resting(self, array: Genes) -> Floats:
        rows = np.asarray(array, np.float64)
        return np.where(self.active(rows), rows, self.rest) if self.branches else rows

    def _meant_by(self, row: Floats, between_steps: bool) -> Genes:
        is_rounded = between_steps and within(row, self.axes.low, self.axes.high)
        row = self.axes.rounded(row) if is_rounded else row.copy()
        for block in self._bound_blocks:
            row[:, block.columns] = block.space._meant_by(row[:, block.columns], between_steps)
        return row

    def _holds(self, array: Genes) -> bool:
        axes, values = self.axes, np.asarray(array, np.float64)
        return (
            within(array, axes.low, axes.high)
            and bool((axes.rounded(values) == values).all())
            and all(block.space._holds(values[:, block.columns]) for block in self._bound_blocks)
        )

    def _faults(self, genes: tuple[float, ...]) -> Iterable[str | None]:
        faults = list(map(_fault_in, self.genes, genes))
        for block in [] if any(faults) else self._bound_blocks:
            own = np.array(genes)[block.columns].astype(block.space._dtype).tolist()
            faults[block.start : block.columns.stop] = block.space._faults(tuple(own))
        return faults

    def _gene_name(self, column: int) -> str:
        return self.genes[column].name

    def _headings(self) -> Iterable[str]:
        return dict.fromkeys(gene.name for gene in self.genes)

    def _by_name(self, genes: Sequence[object]) -> dict[object, object]:
        counting = self.counting(genes).values()
        return {it.name: Label(it.choices[int(v)]) if it.choices else v for it, v in counting}

    def _shown(self, genes: tuple[float, ...]) -> Iterator[str]:
        counting = self.counting(genes)
        for name in self._headings():
            yield counting[name][0].show(counting[name][1]) if name in counting else ""

    def _describe(self, genes: tuple[float, ...]) -> str:
        counting = list(self.counting(genes).values())
        pairs = [f"{printable(it.name)}={it.show(v)}" for it, v in counting[:_MOST_NAMES_SHOWN]]
        return f"({', '.join(pairs)}{', ...' * (len(counting) > _MOST_NAMES_SHOWN)})"

    def counting(self, genes: Sequence[object]) -> dict[str, tuple[Gene, float]]:
        """Give the genes that count, by name. A number in a union takes its selector's place."""
        row = np.array([genes], np.float64)
        columns = np.flatnonzero(self.active(row)).tolist()
        return {self.genes[it].name: (self.genes[it], row.item(it)) for it in columns}

    def _choices(self) -> Iterable[int]:
        """A record multiplies the counts of its fields, and a union adds those of its branches."""
        counts = [gene.count for gene in self.genes]
        for block in self._bound_blocks:
            whole = count_up_to(block.space, _COUNTLESS) or _COUNTLESS  # type: ignore[misc]  # of any gene
            counts[block.start : block.columns.stop] = [whole] + [1] * (block.space.length - 1)
        for (selector, _), columns in reversed(self.branches.items()):  # the inner come first
            counts[selector] += math.prod(counts[column] for column in columns) - 1
        return (count for count, gene in zip(counts, self.genes, strict=True) if not gene.when)

    @property
    def _dtype(self) -> np.dtype[np.generic]:
        return np.dtype(np.float64)

    _kinds = "fi"

    def __repr__(self) -> str:
        return f"the typed space {brief(tuple(gene.name for gene in self.genes))}"


def _fault_in(gene: Gene, value: float) -> str | None:
    fits = not isinstance(value, str) and Mixed((gene,))._holds(np.array([[value]]))
    return None if fits else gene.rule()


def product_of(spaces: Sequence[Mixed]) -> Mixed:
    """Give the space of a record: one chromosome from each space, side by side."""
    return _side_by_side((space, None) for space in spaces)


def sum_of(selector: Gene, spaces: Sequence[Mixed]) -> Mixed:
    """Give the space of a union: a chromosome from one of the spaces, and a gene to say which."""
    branches = ((space, (0, place)) for place, space in enumerate(spaces))
    return _side_by_side([(Mixed((selector,)), None), *branches])


def _side_by_side(parts: Iterable[tuple[Mixed, tuple[int, int] | None]]) -> Mixed:
    genes: list[Gene] = []
    blocks: list[Block] = []
    for space, when in parts:
        start = len(genes)
        blocks += [Block(start + block.start, block.space) for block in space.blocks]
        for gene in space.genes:
            moved = (start + gene.when[0], gene.when[1]) if gene.when else when
            genes.append(attrs.evolve(gene, when=moved) if moved else gene)
    return Mixed(tuple(genes), tuple(blocks))
