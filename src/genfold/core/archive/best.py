"""The best chromosome that a run has scored. Every run keeps this one."""

import math
from typing import Generic

import attrs
import numpy as np

from genfold.records.better import is_no_worse
from genfold.records.population import Chromosome, G, Population
from genfold.records.ranking import best_row
from genfold.records.scored import Scored
from genfold.spaces import Space


def _comparable(score: float) -> float | None:
    return None if math.isnan(score) else score  # a record must equal itself, though NaN does not


@attrs.frozen(repr=False)
class Best(Generic[G]):
    """The best chromosome ever scored, its score, and the generation that first held it.

    `genes` are the chromosome's. It is `feasible` if it keeps every constraint, and `violation` is
    the sum of its numbers above 0.
    """

    chromosome: Chromosome[G]
    score: float = attrs.field(eq=_comparable)
    generation: int
    # By how much it breaks the constraints.
    violation: float = attrs.field(default=0.0, kw_only=True)

    @property
    def genes(self) -> tuple[G, ...]:
        """The chromosome's genes."""
        return self.chromosome.genes

    @property
    def feasible(self) -> bool:
        """Whether it breaks no constraint."""
        return self.violation == 0

    def __repr__(self) -> str:
        return (
            f"Best(chromosome={self.chromosome!r}, score={self.score!r}, "
            f"generation={self.generation}{breach_of(self)})"
        )


def best_of(best: Best[G] | None, scored: Scored[G], generation: int) -> Best[G]:
    """Give the best that also knows these scores. The earlier wins a tie."""
    row, score, violation = best_row(scored)
    sign = -1.0 if scored.maximize else 1.0
    if best and is_no_worse(sign * best.score, best.violation, sign * score, violation):
        return best
    return Best(scored.population[row], score, generation, violation=violation)


def first_of(best: Best[G] | None, ranked: Scored[G], generation: int) -> Best[G]:
    """Take the best afresh from a top, for more readings may have made the old one worse."""
    first = best_of(None, ranked.take(np.array([0])), generation)
    if best and best.genes == first.genes:
        return attrs.evolve(first, generation=best.generation)
    return first


def first_on_front(best: Best[G] | None, front: Scored[G], generation: int) -> Best[G]:
    """With several goals the best is the front's first, so that none dominates it."""
    first = Best(front.population[0], front.scores.item(0), generation)
    return best if best and (best.genes, best.score) == (first.genes, first.score) else first


def population_of(best: Best[G], space: Space[G]) -> Population[G]:
    """Give the best chromosome alone, as the space stores it."""
    return space.admit(Population.of([best.chromosome]))


def breach_of(best: Best[G]) -> str:
    return "" if best.feasible else f", infeasible: violation={best.violation!r}"
