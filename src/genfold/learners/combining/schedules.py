"""Whose turn it is. A schedule is a fold over the turns so far."""

from typing import Self

import attrs

from genfold.records.population import G
from genfold.records.scored import Scored, calls_for

_LEADERS_SHARE = 8  # calls for a second learner that leads, for each that the first has made


@attrs.frozen
class ByShares:
    """The turn goes to whoever has had the least of its share of the calls."""

    shares: tuple[float, ...]
    used: tuple[int, ...] = attrs.field(repr=False)

    @classmethod
    def of(cls, shares: tuple[float, ...]) -> Self:
        return cls(shares, (0,) * len(shares))

    @property
    def turn(self) -> int:
        parts = [used / share for used, share in zip(self.used, self.shares, strict=True)]
        return parts.index(min(parts))

    def after(self, children: Scored[G], has_gained: bool) -> Self:
        used = list(self.used)
        used[self.turn] += self._cost(children)
        return attrs.evolve(self, used=tuple(used))

    def _cost(self, children: Scored[G]) -> int:
        return max(1, calls_for(children))  # or one with nothing new to try would keep the turn


@attrs.frozen
class BySharesOfChildren(ByShares):
    """Known children count too, so that a small part which is used up gets few of the calls."""

    def _cost(self, children: Scored[G]) -> int:
        return len(children)


@attrs.frozen(repr=False)
class WhileFirstGains:
    """The first of two keeps its turn until `patience` children in a row have brought no gain.

    Then the second gets as many children as that whole turn had, or far more if it leads.
    """

    patience: int
    owed: int = 0  # children, to the second; with none, it is the turn of the first
    spent: int = 0  # by the first, in this turn
    stagnant: int = 0  # and since it last gained
    second_leads: bool = False

    @property
    def turn(self) -> int:
        return 1 if self.owed else 0

    def after(self, children: Scored[G], has_gained: bool) -> "WhileFirstGains":
        count = len(children)
        if self.owed:
            owed = max(0, self.owed - count)
            return WhileFirstGains(self.patience, owed, 0, 0, self.second_leads or has_gained)
        spent, stagnant = self.spent + count, self.stagnant + count
        if has_gained:
            return WhileFirstGains(self.patience, 0, spent, 0, second_leads=False)
        if stagnant < self.patience:
            return attrs.evolve(self, spent=spent, stagnant=stagnant)
        owed = spent * (_LEADERS_SHARE if self.second_leads else 1)
        return WhileFirstGains(self.patience, owed, 0, 0, self.second_leads)

    def __repr__(self) -> str:
        head_start = f", second_begins_with={self.owed}" if self.owed else ""
        return f"WhileFirstGains(patience={self.patience}{head_start})"


Schedule = ByShares | WhileFirstGains
