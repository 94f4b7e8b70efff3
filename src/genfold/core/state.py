"""Everything that a run carries from one generation to the next."""

import math
from typing import Any, Generic

import attrs
import numpy as np

from genfold.core.arrays import Floats
from genfold.core.better import undominated
from genfold.core.display import figure, first_genes
from genfold.core.hall import Hall, ranked
from genfold.core.learning import Memory, by_content
from genfold.core.population import Chromosome, G, Population
from genfold.core.randomness import RandomSource, S, S_co
from genfold.core.scored import Scored, joined, scores_table
from genfold.core.settings import whole_number
from genfold.core.spaces import Space
from genfold.core.twins import Seen

_ROWS_SHOWN = 5


def _comparable(score: float) -> float | None:
    return None if math.isnan(score) else score  # a record must equal itself, though NaN does not


@attrs.frozen(repr=False)
class Best(Generic[G]):
    """The best chromosome ever scored, its score, and the generation that first held it."""

    chromosome: Chromosome[G]
    score: float = attrs.field(eq=_comparable)
    generation: int
    violation: float = attrs.field(default=0.0, kw_only=True)  # by how much it breaks the rules

    @property
    def genes(self) -> tuple[G, ...]:
        """The chromosome's genes."""
        return self.chromosome.genes

    @property
    def feasible(self) -> bool:
        """Whether it breaks no rule."""
        return self.violation == 0

    def __repr__(self) -> str:
        return (
            f"Best(chromosome={self.chromosome!r}, score={self.score!r}, "
            f"generation={self.generation}{_breach(self)})"
        )


@attrs.frozen
class Unfinished(Generic[G]):
    """A generation that was cut short: what it began from, and the scores that had come back."""

    before: "State[G, RandomSource] | None"
    guesses: Population[G] | None  # of generation 0, which has no state before it
    answered: Scored[G]


@attrs.frozen
class Books(Generic[G]):
    """What only some runs keep. The paper's algorithm keeps none of it."""

    learner: str | None = None  # that made the state, and whose memory it may hold
    hall: Hall[G] = attrs.field(default=(), eq=lambda hall: hall and ranked(hall))
    seen: Seen | None = None
    front: Scored[G] | None = None
    front_generation: int = 0  # when the front last made progress
    guess: Population[G] | None = None  # the best one, for a learner that has yet to begin
    unfinished: Unfinished[G] | None = None


NO_BOOKS: "Books[Any]" = Books()  # of any gene, since it holds none


@attrs.frozen(repr=False)
class State(Generic[G, S_co]):
    """A run between two steps. With the algorithm, it decides all that follows."""

    space: Space[G]
    scored: Scored[G]
    source: S_co
    best: Best[G]
    generation: int
    evaluations: int  # chromosomes handed to the objective so far
    stagnant: int  # generations since a child beat all the elders; counted only with a patience
    idle: int  # generations since the objective was last called
    memory: Memory[G] | None = attrs.field(default=None, kw_only=True, eq=by_content)
    _books: Books[G] = attrs.field(default=NO_BOOKS, kw_only=True)

    @property
    def population(self) -> Population[G]:
        """The chromosomes of this generation."""
        return self.scored.population

    @property
    def scores(self) -> Floats:
        """Their scores, as a read-only array."""
        return self.scored.scores

    @property
    def front(self) -> Scored[G]:
        """The feasible chromosomes that none dominates, in order of the first goal."""
        if self._books.front is not None:
            return self._books.front
        top = self.top(1)
        return top.take(undominated(top))

    def top(self, count: int) -> Scored[G]:
        """Give the best different chromosomes so far, best first: at most 100."""
        best = ranked(hall_of(self))
        return best.take(np.arange(min(whole_number("count", count, 1), len(best.scores))))

    def __repr__(self) -> str:
        front = self._books.front
        return (
            f"State(generation={self.generation}, evaluations={self.evaluations}, "
            f"size={len(self.population)}, best score={self.best.score}{_breach(self.best)}, "
            f"best genes={self.space._describe(self.best.genes)}"
            f"{'' if front is None else f', front of {len(front.scores)}'})"
        )

    def _repr_html_(self) -> str:
        space, front = self.space, self._books.front
        caption = (
            f"Generation {self.generation:,}, after {self.evaluations:,} calls. "
            f"Best score {figure(self.best.score)}{_breach(self.best)}. "
        )
        if front is not None and len(front.scores):
            caption, shown = f"{caption}The front has {len(front.scores)} members:", front
        else:
            caption, shown = f"{caption}The best so far:", self.top(_ROWS_SHOWN)
        names = first_genes(map(space._gene_name, range(space.length)))
        return scores_table(caption, shown, names, space._shown)


def books_of(state: State[G, S]) -> Books[G]:
    return state._books


def hall_of(state: State[G, S]) -> Hall[G]:
    """Give the state's hall. If it kept none, then the best and the population are all we know."""
    if state._books.hall:
        return state._books.hall
    best = state.space.admit(Population.of([state.best.chromosome]))
    return (joined(Scored(best, [state.best.score], state.scored.maximize), state.scored),)


def _breach(best: Best[G]) -> str:
    return "" if best.feasible else f", infeasible: violation={best.violation!r}"
