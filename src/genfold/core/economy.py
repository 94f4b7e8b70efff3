"""How a recipe spends calls of the objective: its budget, its batch, and what it remembers."""

import math
from collections.abc import Callable
from typing import TypeAlias

import attrs
import numpy as np

from genfold.core.arrays import BLOCK_GENES, set_field
from genfold.core.population import G, Population, stacked
from genfold.core.randomness import S
from genfold.core.spaces import Space, count_up_to
from genfold.core.twins import MOST_SEEN, Scoring, Seen, Twins

_BREEDINGS = 4  # tries to get new children from the operators, before random ones are drawn
_DRAWINGS = 30  # enough to find the last chromosome of a small space, nearly always

Supply: TypeAlias = Callable[[S], tuple[Population[G], S]]


@attrs.frozen
class Economy:
    """The default spends freely, and keeps nothing."""

    budget: int | None = None  # calls in all
    batch: int | None = None  # calls in each generation
    first: int | None = None  # calls in generation 0, if fewer than the size; copies fill it up
    keeps_top: bool = False
    sweeps: bool = False  # whether a small space is searched to its end
    remembers: bool = False  # whether every score is kept, so that none is paid for twice
    points: int | None = None  # chromosomes in the space, if it is being swept
    has_quota: bool = attrs.field(init=False)  # whether a generation's calls are counted out

    def __attrs_post_init__(self) -> None:
        set_field(self, "has_quota", bool(self.budget or self.batch or self.points))

    def as_asked(self) -> "Economy":
        """Keep only what the user asked for."""
        is_asked = bool(self.budget or self.batch)
        return attrs.evolve(self, sweeps=is_asked, first=self.first if is_asked else None)

    def fitted_to(self, space: Space[G], scoring: Scoring) -> "Economy":
        if scoring != "new" or not self.sweeps:
            return self
        points = count_up_to(space, MOST_SEEN)
        is_dear = self.batch is not None or (self.budget or math.inf) <= MOST_SEEN
        return attrs.evolve(self, points=points, remembers=is_dear or points is not None)

    def calls_left(self, evaluations: int, seen: Seen | None) -> float:
        """Count the calls that are left, in the budget and in the space."""
        in_space = (self.points or math.inf) - (len(seen.scores) if seen else 0)
        return max(0, min((self.budget or math.inf) - evaluations, in_space))

    def calls_allowed(self, evaluations: int, seen: Seen | None) -> float:
        """Count the calls that the next generation may make."""
        return min(self.calls_left(evaluations, seen), self.batch or math.inf)


def rationed(
    children: Population[G],
    source: S,
    quota: tuple[float, float],
    find_twins: Callable[[Population[G]], Twins[G]] | None,
    breed: Supply[S, G] | None,
    space: Space[G],
) -> tuple[Population[G], Twins[G] | None, S]:
    """Add children at the end, or drop some there, until the new ones are as many as allowed.

    Give their twins too, if they stay as they are and so those are known.
    """
    (least, most), twins = quota, find_twins(children) if find_twins else None
    new = twins.new if twins else np.arange(len(children))
    if least <= len(new) <= most:
        return children, twins, source
    for attempt in range(-_BREEDINGS if breed else 0, _DRAWINGS):
        if len(new) >= least:
            break
        missing = int(least) - len(new)
        if breed and attempt < 0:
            extra, source = breed(source)
        else:
            count = max(missing, min(missing << attempt, BLOCK_GENES // space.length))
            extra, source = space.sample(count, source)
        pool = stacked(children, extra)
        useful = (find_twins(pool).new if find_twins else np.arange(len(pool)))[len(new) :][
            :missing
        ]
        new = np.concatenate((new, len(children) + np.arange(len(useful))))
        children = stacked(children, pool.take(useful))
    return children[: new[int(most)]] if len(new) > most else children, None, source
