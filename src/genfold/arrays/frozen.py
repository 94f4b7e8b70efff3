"""What lets a frozen record hold arrays: they are read-only, and are compared by value."""

from collections.abc import Callable, Hashable
from typing import TypeVar

import attrs
import numpy as np
from numpy.typing import NDArray

from genfold.arrays.types import Genes

_Element = TypeVar("_Element", bound=np.generic)


# How a frozen record fills itself in, once, as it is made.
set_field: Callable[[object, str, object], None] = object.__setattr__


def setters(record: type[attrs.AttrsInstance]) -> list[Callable[[object, object], None]]:
    """Give a quicker `set_field` for each field of a record that every generation makes."""
    return [getattr(record, field.name).__set__ for field in attrs.fields(record)]


def frozen(array: NDArray[_Element]) -> NDArray[_Element]:
    """Make read-only an array that the caller has just made, and that nobody else holds."""
    array.setflags(False)  # type: ignore[call-arg]  # `write`, by position: twice as fast
    return array


def by_value(array: Genes | None) -> Hashable:
    """Give the key by which a record compares and hashes an array. Here NaN equals NaN."""
    if array is None:
        return None
    if array.dtype.kind == "U":  # equal strings may be stored at different widths
        return array.shape, tuple(array.flat)
    if array.dtype.kind == "f":  # NaN and zero each have several bit patterns
        array = np.where(np.isnan(array), np.nan, np.add(array, 0.0))
    return array.shape, array.dtype.kind, array.tobytes()


@attrs.frozen
class ReadOnlyArrays:
    """The base of a record that makes its arrays read-only."""

    def __attrs_post_init__(self) -> None:
        for field in self.__attrs_attrs__:
            if isinstance(value := getattr(self, field.name), np.ndarray):
                frozen(value)
