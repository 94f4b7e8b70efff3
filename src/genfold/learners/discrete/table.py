"""A large table that changes a little in each generation, without being copied into each state."""

import attrs
import numpy as np
from numpy.typing import NDArray

from genfold.arrays.frozen import ReadOnlyArrays, frozen
from genfold.arrays.types import Floats, Ints

_MOST_CHANGES, _MOST_CHANGED = 24, 1 / 8  # of the rows; then it pays to begin from a new copy


@attrs.frozen
class Table(ReadOnlyArrays):
    """An earlier copy, which many states share, and the changes that were made since."""

    copy: NDArray[np.float32]
    places: tuple[Ints, ...] = ()
    rows: tuple[NDArray[np.float32], ...] = ()

    @staticmethod
    def of_zeros(height: int, width: int) -> "Table":
        return Table(np.zeros((height, width), np.float32))

    def __len__(self) -> int:
        return len(self.copy)

    def rows_at(self, places: Ints) -> NDArray[np.float32]:
        return self._up_to_date().take(places, 0)

    def with_rows(self, places: Ints, rows: Floats) -> "Table":
        changed = sum(map(len, self.places)) / len(self)
        is_due = len(self.places) >= _MOST_CHANGES or changed > _MOST_CHANGED
        table = Table(self._up_to_date()) if is_due else self
        added = frozen(rows.astype(np.float32))
        return Table(table.copy, (*table.places, frozen(places)), (*table.rows, added))

    def _up_to_date(self) -> NDArray[np.float32]:
        table = self.copy.copy()
        if self.places:
            whole_row = f"V{table[0].nbytes}"  # much quicker than number by number
            changed = np.concatenate(self.rows).view(whole_row)
            table.view(whole_row).put(np.concatenate(self.places), changed)
        return table
