"""Everything that a run carries from one generation to the next."""

import math
from typing import Generic

import attrs

from genfold.core.arrays import Floats
from genfold.core.population import Chromosome, G, Population, Scored
from genfold.core.randomness import S
from genfold.core.spaces import Space


def _comparable(score: float) -> float | None:
    return None if math.isnan(score) else score  # a record must equal itself, though NaN does not


@attrs.frozen
class Best(Generic[G]):
    """The best chromosome ever evaluated, its score, and the generation that first held it."""

    chromosome: Chromosome[G]
    score: float = attrs.field(eq=_comparable)
    generation: int


@attrs.frozen(repr=False)
class State(Generic[G, S]):
    """A run between two steps. With the algorithm, it decides all that follows."""

    space: Space[G]
    scored: Scored[G]
    source: S
    best: Best[G]
    generation: int
    evaluations: int  # chromosomes handed to the objective so far
    stagnant: int  # generations since a child beat all the elders; counted only with a patience
    idle: int  # generations since the objective was last called

    @property
    def population(self) -> Population[G]:
        """The chromosomes of this generation."""
        return self.scored.population

    @property
    def scores(self) -> Floats:
        """Their scores, as a read-only array."""
        return self.scored.scores

    def __repr__(self) -> str:
        return (
            f"State(generation={self.generation}, evaluations={self.evaluations}, "
            f"size={len(self.population)}, best score={self.best.score})"
        )
