"""Find the rows of a table that are copies of earlier ones."""

import numpy as np

from genfold.arrays.blocks import BLOCK_GENES, blocks
from genfold.arrays.types import Genes, Ints


def first_copies(first: Genes, second: Genes) -> Ints:
    """Number the rows of two tables in turn, and give each the number of its first equal."""
    if first.size + second.size <= BLOCK_GENES:
        rows, firsts = row_bytes(np.concatenate((first, second))), dict[bytes, int]()
        return np.fromiter(map(firsts.setdefault, rows, range(len(rows))), np.int64, len(rows))
    return _first_copies_of_many(first, second)


def different_rows(table: Genes) -> Ints:
    """List the rows that equal no earlier one."""
    return np.flatnonzero(first_copies(table[:0], table) == np.arange(len(table)))


def _first_copies_of_many(first: Genes, second: Genes) -> Ints:
    if first.dtype != second.dtype:  # equal strings may be stored at different widths
        first, second = np.split(np.concatenate((first, second)), [len(first)])

    def bytes_at(number: int) -> bytes:
        row: Genes = first[number] if number < len(first) else second[number - len(first)]
        return row.tobytes()

    first_seen: dict[int, int] = {}  # by hash, which saves keeping a second copy of every row
    firsts: list[int] = []
    for table in (first, second):
        for rows in blocks(*table.shape):
            for number, row in enumerate(row_bytes(table[rows]), len(firsts)):
                original = first_seen.setdefault(hash(row), number)
                is_copy = original != number and bytes_at(original) == row  # a hash is no proof
                firsts.append(original if is_copy else number)
    return np.array(firsts)


def row_bytes(table: Genes) -> list[bytes]:
    whole_row = f"V{table.shape[1] * table.itemsize}"
    rows: list[bytes] = np.ascontiguousarray(table).view(whole_row).ravel().tolist()
    return rows
