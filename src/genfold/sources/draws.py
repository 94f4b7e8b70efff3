"""Random numbers one by one, as growing or editing a tree needs them."""

from collections.abc import Sequence
from typing import Generic, TypeVar

from genfold.sources.source import S

_Item = TypeVar("_Item")
_BLOCK = 64  # draws


class Draws(Generic[S]):
    """A source's numbers, one at a time, for work that cannot tell how many it will need.

    It changes as it is used, so it stays within one pure function, which hands `source` on.
    """

    def __init__(self, source: S) -> None:
        self.source: S = source
        self._left: list[float] = []

    def uniform(self) -> float:
        if not self._left:
            block, self.source = self.source.uniforms(_BLOCK)
            self._left = block[::-1].tolist()
        return self._left.pop()

    def below(self, count: float) -> int:
        return int(self.uniform() * count)

    def pick(self, items: Sequence[_Item]) -> _Item:
        return items[self.below(len(items))]
