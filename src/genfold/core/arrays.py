"""Names for the arrays that we pass around, and the habits that let records hold them."""

import math
from collections.abc import Callable, Hashable, Iterator
from functools import wraps
from typing import ParamSpec, TypeAlias, TypeVar

import attrs
import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Genes: TypeAlias = NDArray[np.generic]  # int64, float64 or strings, as the space decides

Element = TypeVar("Element", bound=np.generic)
_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

INT64 = range(-(2**63), 2**63)
BLOCK_GENES = 2**16

# How a frozen record fills itself in, once, as it is made.
set_field: Callable[[object, str, object], None] = object.__setattr__


def setters(record: type[attrs.AttrsInstance]) -> list[Callable[[object, object], None]]:
    """Give a quicker `set_field` for each field of a record that every generation makes."""
    return [getattr(record, field.name).__set__ for field in attrs.fields(record)]


def frozen(array: NDArray[Element]) -> NDArray[Element]:
    """Make read-only an array that the caller has just made, and that nobody else holds."""
    array.setflags(False)  # type: ignore[call-arg]  # `write`, by position: twice as fast
    return array


def quietly(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Let our own arithmetic underflow and overflow, whatever the user told `np.seterr`."""
    if np.__version__ >= "2":  # much quicker, but in NumPy 1 it is not safe in threads
        return np.errstate(all="ignore")(function)

    @wraps(function)
    def quiet(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        with np.errstate(all="ignore"):
            return function(*args, **kwargs)

    return quiet


def row_totals(table: Floats) -> Floats:
    """Add along the last axis. Unlike `sum`, this adds in the same order on every machine."""
    if not table.shape[-1]:
        return np.zeros(table.shape[:-1])
    return np.add.accumulate(table, -1)[..., -1]


def mean(numbers: Floats) -> float:
    """Give the mean, the same on every Python, even of numbers whose total is too large."""
    scale = 2.0**64 if len(numbers) and np.abs(numbers).max() > 1e280 else 1.0
    total = math.fsum(number / scale for number in numbers.tolist())
    return total / len(numbers) * scale if len(numbers) else math.nan


def by_value(array: Genes | None) -> Hashable:
    """Give the key by which a record compares and hashes an array. Here NaN equals NaN."""
    if array is None:
        return None
    if array.dtype.kind == "U":  # equal strings may be stored at different widths
        return array.shape, tuple(array.flat)
    if array.dtype.kind == "f":  # NaN and zero each have several bit patterns
        array = np.where(np.isnan(array), np.nan, np.add(array, 0.0))
    return array.shape, array.dtype.kind, array.tobytes()


def within(table: Genes, low: Genes, high: Genes) -> bool:
    """Tell whether every gene lies between its column's bounds. NaN lies nowhere."""
    inside = np.greater_equal(table, low) & np.less_equal(table, high)
    return bool(np.count_nonzero(inside) == table.size)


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
    first_seen: dict[int, int] = {}  # by hash, which saves keeping a second copy of every row
    twins: list[int] = []
    for table in (first, second):
        for rows in blocks(*table.shape):
            for number, row in enumerate(row_bytes(table[rows]), len(twins)):
                twin = first_seen.setdefault(hash(row), number)
                if twin != number:  # an equal hash is no proof
                    earlier = first[twin] if twin < len(first) else second[twin - len(first)]
                    twin = twin if earlier.tobytes() == row else number
                twins.append(twin)
    return np.array(twins)


def row_bytes(table: Genes) -> list[bytes]:
    whole_row = f"V{table.shape[1] * table.itemsize}"
    rows: list[bytes] = np.ascontiguousarray(table).view(whole_row).ravel().tolist()
    return rows
