"""Any space of plain genes, seen as a record's: each gene has a name, and a range or choices."""

from typing import NamedTuple, cast

import attrs
import numpy as np

from genfold.arrays.types import Floats
from genfold.checks.errors import BadValueError
from genfold.problems.problem import Problem, gene_columns
from genfold.records.population import G, Population, adopt
from genfold.spaces import Integers, Mixed, Permutations, Reals, Shares, Subsets, Symbols
from genfold.spaces.genes import Gene
from genfold.spaces.mixed import Block


class Fields(NamedTuple):
    space: Mixed
    symbols: tuple[str, ...] = ()
    are_whole: bool = False

    def rows_of(self, population: Population[G]) -> Floats:
        if not self.symbols:
            return np.asarray(population.array, np.float64)
        return np.asarray(np.vectorize(self.symbols.index)(population.array), np.float64)

    def population_of(self, rows: Floats) -> Population[G]:
        genes = rows.astype(np.int64 if self.are_whole or self.symbols else np.float64)
        return adopt(np.take(self.symbols, genes.astype(np.int64)) if self.symbols else genes)

    def columns(self) -> dict[str, list[int]]:
        """Give the genes of each field. Branches of a union may share a field's name."""
        columns: dict[str, list[int]] = {}
        for column, gene in enumerate(self.space.genes):
            columns.setdefault(gene.name, []).append(column)
        return columns


def plain_fields_of(problem: Problem[G]) -> Fields | None:
    """There are none where a gene means nothing by itself, as in an order or a tree."""
    space, names = cast(object, problem.space), gene_columns(problem)  # which the cases narrow
    match space:
        case Mixed() if not any(
            isinstance(it.space, Permutations | Subsets) for it in space.blocks
        ):
            return Fields(space)
        case Symbols():
            gene = Gene("", 0.0, len(space.symbols) - 1.0, 1.0, choices=space.symbols)
            return Fields(Mixed(tuple(attrs.evolve(gene, name=it) for it in names)), space.symbols)
        case Integers() | Reals() | Shares():
            step, ranges = float(isinstance(space, Integers)), (names, space.low, space.high)
            genes = (
                Gene(it, float(low), float(high), step)
                for it, low, high in zip(*ranges, strict=True)
            )
            blocks = (Block(0, space),) if isinstance(space, Shares) else ()
            return Fields(Mixed(tuple(genes), blocks), are_whole=bool(step))
    return None


def check_one_goal(problem: Problem[G]) -> None:
    if problem.goals:
        raise BadValueError(
            "this is for one score, and the problem has several goals: give a problem with just "
            "one of them, as in goals={'cost': 'min'}, and the same log"
        )
