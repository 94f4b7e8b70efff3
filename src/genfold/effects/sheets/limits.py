"""How large a file of results may be. A long log fits, and a lab brings far less."""

from genfold.checks.errors import BadValueError

MOST_BYTES, MOST_ROWS, MOST_CELLS = 200_000_000, 250_000, 20_000_000


def check_size(name: str, *, size: int = 0, rows: int = 0, cells: int = 0) -> None:
    limits = (size, MOST_BYTES, "bytes"), (rows, MOST_ROWS, "rows"), (cells, MOST_CELLS, "cells")
    for count, most, unit in limits:
        if count > most:
            raise BadValueError(f"{name} is past the limit of {most:,} {unit}: give a part of it")
