"""Find the rows of a table that are copies of earlier ones."""

from collections.abc import Hashable, Iterable
from itertools import chain

import numpy as np

from genfold.arrays.blocks import BLOCK_GENES, blocks
from genfold.arrays.types import Genes, Ints


def first_copies(first: Genes, second: Genes) -> Ints:
    """Number the rows of two tables in turn, and give each the number of its first equal."""
    table = np.concatenate((first, second)) if len(first) else second
    if table.size <= BLOCK_GENES:
        return _first_equals(row_bytes(table), len(table))
    return _first_copies_of_many(table)


def different_rows(table: Genes) -> Ints:
    """List the rows that equal no earlier one."""
    return np.flatnonzero(first_copies(table[:0], table) == np.arange(len(table)))


def _first_copies_of_many(table: Genes) -> Ints:
    """Go by hashes, which saves keeping the bytes of every row."""
    rows = chain.from_iterable(row_bytes(table[block]) for block in blocks(*table.shape))
    firsts = _first_equals(map(hash, rows), len(table))
    copies, whole = np.flatnonzero(firsts != np.arange(len(table))), _as_one_column(table)
    mistaken = copies[whole[copies] != whole[firsts[copies]]]  # a hash is no proof
    firsts[mistaken] = mistaken
    return firsts


def _first_equals(items: Iterable[Hashable], count: int) -> Ints:
    firsts: dict[Hashable, int] = {}
    return np.fromiter(map(firsts.setdefault, items, range(count)), np.int64, count)


def row_bytes(table: Genes) -> list[bytes]:
    rows: list[bytes] = _as_one_column(table).tolist()
    return rows


def _as_one_column(table: Genes) -> Genes:
    return np.ascontiguousarray(table).view(f"V{table.shape[1] * table.itemsize}").ravel()
