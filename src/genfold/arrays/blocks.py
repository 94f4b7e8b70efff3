"""Work on a large table a block of rows at a time, so that it needs little memory."""

from collections.abc import Callable, Iterator

import numpy as np

from genfold.arrays.types import Genes

BLOCK_GENES = 2**16


def blocks(rows: int, length: int) -> Iterator[slice]:
    """Cut a table into runs of rows, so that the work on each needs little memory."""
    height = max(1, BLOCK_GENES // length)
    for top in range(0, rows, height):
        yield slice(top, min(top + height, rows))


def by_blocks(make: Callable[[slice], Genes], shape: tuple[int, ...]) -> Genes:
    """Build a table from `make(rows)`, a run at a time, so that no step on the way is large."""
    runs = blocks(*shape)
    top = make(next(runs))
    if len(top) == shape[0]:
        return top
    table = np.empty(shape, top.dtype)
    table[: len(top)] = top
    for rows in runs:
        table[rows] = make(rows)
    return table
