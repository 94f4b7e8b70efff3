"""A hill climber: a string of bits that tries a list of moves. A *move* is a set of bits to flip.

A generation tries several moves from one string, and takes the best. The other good ones are
*combined*: the next generation makes them all at once, and goes on from there if that is no worse.
"""

from operator import itemgetter

import attrs

from genfold.learners.bits.strings import single_bits
from genfold.records.better import Key

GROUND = -1  # the level below the pyramid, where each move is one bit


@attrs.frozen
class HillClimber:
    string: int
    key: Key | None  # of the string, once it is scored; lower is better
    level: int = GROUND
    moves: tuple[int, ...] = ()  # waiting to be tried
    combined: int = 0
    has_gained: bool = True  # since the moves were listed

    def trials(self, count: int) -> list[int]:
        base = self.string ^ self.combined
        unscored = [base] if self.combined or self.key is None else []
        return unscored + [base ^ move for move in self.moves[: count - len(unscored)]]

    def after(self, keys: list[Key]) -> "HillClimber":
        """Take the keys of the first trials."""
        if self.key and not self.combined:
            return self._moved(self.string, self.key, keys)
        if self.key and keys[0] > self.key:  # the good moves do not go together
            again = single_bits(self.combined) if self.level == GROUND else ()
            return attrs.evolve(self, combined=0, moves=self.moves + again)
        return self._moved(self.string ^ self.combined, keys[0], keys[1:])

    def _moved(self, base: int, base_key: Key, keys: list[Key]) -> "HillClimber":
        tried, waiting = self.moves[: len(keys)], self.moves[len(keys) :]
        latest_first = reversed(list(zip(keys, tried, strict=False)))
        good = sorted((each for each in latest_first if each[0] <= base_key), key=itemgetter(0))
        key, best = good[0] if good else (base_key, 0)
        combined = 0
        for other_key, move in good[1:]:
            if other_key < base_key and not move & (best | combined):
                combined |= move
        if self.level != GROUND:  # a move copies a donor's bits, so none may be flipped back
            waiting = tuple(filter(None, (move & ~(best | combined) for move in waiting)))
        has_gained = self.has_gained or key < base_key
        return HillClimber(base ^ best, key, self.level, waiting, combined, has_gained)
