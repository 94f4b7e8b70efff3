"""Read a user's rows of genes into a table, refusing whatever would not survive unchanged."""

from collections.abc import Iterable, Mapping
from numbers import Integral

import numpy as np

from genfold.arrays.types import INT64, Genes
from genfold.checks.errors import BadValueError, brief
from genfold.checks.settings import plain
from genfold.reading.labels import aligned, unwrapped


def text_of(symbol: str) -> str:
    """Give a string's own characters. For a member of an Enum, `str` would give its name."""
    return str.__str__(symbol)


def read_rows(rows: object) -> Genes:
    """Build a table by hand, since NumPy alone would round, wrap or stringify what does not fit."""
    listed = _listed(rows, "a population is a list of chromosomes")
    table = list(map(_read_row, aligned(listed)))
    if not table or not table[0]:
        raise BadValueError(f"a population needs a chromosome with a gene, not {brief(table)}")
    for row in table:
        if len(row) != len(table[0]):
            raise BadValueError(
                f"chromosome {brief(row)} has {len(row)} genes, but the first has {len(table[0])}"
            )
    genes = [gene for row in table for gene in row]
    kinds = set(map(type, genes))
    for gene in genes:
        if str in kinds and (not isinstance(gene, str) or gene.endswith("\0")):
            raise BadValueError(f"gene {brief(gene)} cannot be kept as a symbol")
        if isinstance(gene, int) and not _fits(gene, as_float=float in kinds):
            raise BadValueError(f"gene {brief(gene)} does not fit in 64 bits")
    dtype = str if str in kinds else np.float64 if float in kinds else np.int64
    return np.array(table, dtype)


def _fits(gene: int, as_float: bool) -> bool:
    return gene in INT64 and (not as_float or gene == float(gene))


def _read_row(row: object) -> tuple[int | float | str, ...]:
    genes = row if isinstance(row, Iterable) else getattr(row, "genes", row)  # of a Chromosome
    return tuple(map(_read_gene, _listed(genes, "a chromosome is a list of genes")))


def _read_gene(gene: object) -> int | float | str:
    if isinstance(gene := plain(gene), int | Integral):
        return int(gene)
    if isinstance(gene, float | np.floating):
        return float(gene)
    if isinstance(gene, str):
        return text_of(gene)
    raise BadValueError(f"a gene is an integer, a float or a string, not {brief(gene)}")


def _listed(items: object, rule: str) -> list[object]:
    if isinstance(items, Mapping) or not isinstance(items := plain(items), Iterable):
        raise BadValueError(f"{rule}, not {brief(items)}")
    return list(unwrapped(items))
