"""Say which chromosome each entry of a Series belongs to, by the Series' index."""

import re
from typing import TypeVar

from genfold.arrays.types import Genes
from genfold.checks.errors import BadValueError, brief, warn

_Item = TypeVar("_Item")


def _rows_by_index(index: list[object], genes: Genes) -> list[int] | None:
    """Give for each chromosome the entry that is its own, or None if the index does not tell.

    An index may hold the chromosomes' genes, as after a look-up, or their row numbers.
    """
    in_order = list(range(len(genes)))
    if index == in_order:
        return in_order
    keys: list[list[object]] = [*genes.T.tolist(), list(map(tuple, genes.tolist()))]
    if index in keys:
        return in_order
    entries = {label: entry for entry, label in enumerate(index)}
    for labels in [list[object](in_order), *keys]:
        if len(entries) == len(labels) and set(labels) == set(entries):
            return [entries[label] for label in labels]
    return None


def in_order_of(
    genes: Genes, items: list[_Item], index: list[object] | None, *, strict: bool
) -> list[_Item]:
    """Put a result for each row of genes in the order of those rows.

    An index that does not tell that order gets a warning. With `strict`, it must at least rise.
    """
    if index is None or len(items) != len(genes):  # the caller names that fault
        return items
    if (rows := _rows_by_index(index, genes)) is not None:
        return [items[row] for row in rows]
    fault = f"the index of the results, {brief(index)}, does not say whose each one is"
    cure = "number them from 0 as the candidates stand, or give .to_numpy() if they are in order"
    if strict and not _rises(index):
        raise BadValueError(f"{fault}: {cure}")
    warn(f"{fault}, so they are taken in the order given: {cure}")
    return items


def _rises(labels: list[object]) -> bool:
    """Compare numbers within labels as numbers, so that the well A9 comes before A10."""
    padded = [re.sub(r"\d+", lambda digits: digits[0].zfill(20), str(each)) for each in labels]
    return padded == sorted(padded)
