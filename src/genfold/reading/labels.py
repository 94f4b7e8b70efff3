"""Read data that has names by those names: data frames, Series, dictionaries and records.

pandas is known by its habits alone, and is never imported.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Protocol, TypeAlias, TypeVar, cast

import numpy as np

from genfold.checks.errors import BadValueError, brief
from genfold.reading.fields import fields_of, is_record

_Item = TypeVar("_Item")
Named: TypeAlias = dict[object, object]


class Frame(Protocol):
    """A data frame, such as pandas'."""

    @property
    def columns(self) -> object: ...

    def __array__(self) -> object: ...


def index_of(values: object) -> list[object] | None:
    """Give the labels of a Series, or of a data frame's rows."""
    index = getattr(values, "index", None)  # a list has a method of that name
    return list(index) if isinstance(index, Iterable) else None


def columns_of(table: object) -> list[object] | None:
    """Give the names of a data frame's columns, unless they are only 0, 1, 2 and so on."""
    is_frame = hasattr(table, "columns") and hasattr(table, "__array__")
    names = list(getattr(table, "columns", ())) if is_frame else []
    return None if _are_plain_numbers(names) else names


def rows_of(table: Iterable[object]) -> Iterable[object]:
    """Give a table's rows, as dictionaries if its columns have names."""
    if isinstance(table, np.ndarray) and table.dtype.names:
        return iter(table)
    if names := columns_of(table):
        rows = cast(list[list[object]], unwrapped(table))  # as for any data frame
        return (_paired(names, row) for row in rows)
    return unwrapped(table)


def named(row: object) -> Named | None:
    """Give a row's values by their names, if it has any."""
    if isinstance(row, Mapping):
        return dict(row)
    if isinstance(row, np.void) and row.dtype.names:
        return _paired(row.dtype.names, row.item())
    if isinstance(row, Iterable) and not _are_plain_numbers(labels := index_of(row) or []):
        return _paired(labels, row)
    if is_record(row) and not _is_chromosome(row):
        return _paired(list(fields := fields_of(row)), fields.values())
    return None


def aligned(rows: Iterable[object]) -> Iterator[object]:
    """Put the values of each row in the order of the first row that has the same names."""
    first_order: dict[frozenset[object], list[object]] = {}
    for row in rows:
        if type(row) in (list, tuple) or (values := named(row)) is None:
            yield row
            continue
        order = first_order.setdefault(frozenset(values), list(values))
        yield [values[name] for name in order]


def unwrapped(items: Iterable[_Item]) -> Iterable[_Item]:
    """Give an array or a data frame as lists of plain values. A frame itself yields its labels."""
    if hasattr(items, "columns") and hasattr(items, "__array__"):
        return cast(Iterable[_Item], _rows_in(items))  # what else a frame yields is never wanted
    if hasattr(items, "to_list") and str(getattr(items, "dtype", "object")) != "object":  # a Series
        return cast(Iterable[_Item], _with_nan(items))  # its blanks stand for numbers
    return items.tolist() if isinstance(items, np.ndarray) else items


def _rows_in(frame: object) -> list[list[object]]:
    """Each column keeps its type, which one array would not. Every kind of blank becomes NaN."""
    if hasattr(frame, "astype"):  # as in pandas
        rows = np.asarray(frame.astype(object)).tolist()
    elif hasattr(frame, "iter_rows"):  # as in polars
        rows = frame.iter_rows()
    else:
        rows = np.asarray(frame).tolist()
    return list(map(_with_nan, rows))


def _with_nan(cells: Iterable[object]) -> list[object]:
    return [math.nan if is_missing(cell) else cell for cell in cells]


def is_missing(value: object) -> bool:
    return value is None or type(value).__name__ == "NAType"


def _paired(names: Sequence[object], values: Iterable[object]) -> Named:
    if len(set(names)) < len(names):
        raise BadValueError(f"the names {brief(list(names))} must all be different")
    return dict(zip(names, values, strict=True))


def _are_plain_numbers(labels: list[object]) -> bool:
    return labels == list(range(len(labels)))


def _is_chromosome(row: object) -> bool:
    """A `Best` counts too, for it has the genes of its chromosome."""
    has_genes = hasattr(row, "genes") and not isinstance(row, Iterable)
    return has_genes and (list(fields := fields_of(row)) == ["genes"] or "chromosome" in fields)
