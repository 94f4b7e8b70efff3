"""Everything that a run carries from one generation to the next."""

from collections.abc import Iterable
from itertools import islice
from typing import Any, Generic, Protocol, Self

import attrs
import numpy as np

from genfold.arrays.frozen import set_field
from genfold.arrays.types import Floats
from genfold.checks.errors import BadValueError, brief
from genfold.checks.settings import share, whole_number
from genfold.core.archive.archive import EMPTY_ARCHIVE, Archive
from genfold.core.archive.best import Best, breach_of, population_of
from genfold.core.archive.top import Top
from genfold.problems.problem import Guesses, Problem, other_direction, problem_in
from genfold.reading.fields import by_content
from genfold.reading.labels import rows_of
from genfold.records.better import Key
from genfold.records.joining import joined
from genfold.records.notebook import figure
from genfold.records.population import G, Population
from genfold.records.ranking import key_of, undominated
from genfold.records.scored import Legend, Scored, with_legend
from genfold.roles.shapes import Breed
from genfold.sources.source import RandomSource, S, S_co
from genfold.spaces import Space, contrast
from genfold.spaces.base import described, table_of

_ROWS_SHOWN = 5
_NO_GUESSES = ()


class Memory(Protocol[G]):
    """What a search has learnt so far: a frozen record, with `propose` and `learn`.

    It may have two more methods. `steered(space, results)` is like `learn`, for results that it did
    not propose; without it, the memory begins again after an unasked new best.
    `has_converged(times)` tells `solve` to end, on so many times the usual evidence.

    To be saved, it holds only numbers, strings, None, arrays, tuples, populations, records and our
    learners' memories. A record that appears only later must be named in an annotation. A function
    is saved by its name, and found again in the learner that loads the file.
    """

    # `Self` adds nothing, but without it mypy rejects a generic memory that returns its own class.
    def propose(
        self, state: "State[G, S]", breed: Breed[G], /
    ) -> tuple[Population[G], "Self | Memory[G]", S]:
        """Give children, the memory whose `learn` will get their scores, and the next source.

        `breed(state.scored, source)` makes children with the algorithm's operators.
        """
        ...

    def learn(self, children: Scored[G], /) -> "Memory[G] | None":
        """Give the memory that also knows these scores, or None to begin again."""
        ...


@attrs.frozen
class Terms:
    """What an algorithm asks of its learner. It is in the state, so a learner needs no settings."""

    learner: object = None
    batch: int = 0  # children in each generation, or 0 to let the learner choose
    least: int = 1  # and then at least so many
    problem: Problem[Any] | None = None  # for its `where` and its `repair`
    budget: int = 0  # calls in all, or 0 if the run has no budget

    def children(self, usual: int) -> int:
        return self.batch or max(self.least, usual)


@attrs.frozen
class Maker:
    """Who made a state: what it notes of its algorithm."""

    learner: str | None = None  # whose memory it may hold
    # Only where the scores come from outside, so that `save` can note what it will ask for next.
    algorithm: object = attrs.field(default=None, eq=False)
    legend: Legend | None = attrs.field(default=None, eq=False)  # of its problem's genes
    terms: Terms = attrs.field(default=Terms(), eq=False)

    def __reduce__(self) -> tuple[object, ...]:
        return Maker, (self.learner, None, self.legend)  # an algorithm may not pickle


@attrs.frozen
class Unfinished(Generic[G]):
    """A generation that is not whole yet: what it began from, and the results that are back."""

    before: "State[G, RandomSource] | None"
    guesses: Population[G] | None  # which are its first candidates
    results: Scored[G]
    unasked: Scored[G] | None = None  # that have come meanwhile, and count again once it is told
    waits: bool = False  # whether `ask` goes on with it; after an exception, only `run` does


@attrs.frozen(repr=False)
class State(Generic[G, S_co]):
    """A run between two steps. With the algorithm, it decides all that follows.

    `best` is the best chromosome ever scored, and `scored` is the population with its scores.
    `evaluations` counts the calls so far. With several goals, `best`, `top` and `scores` follow the
    first, and `front` has the trade-offs.
    """

    space: Space[G]
    scored: Scored[G]
    source: S_co
    best: Best[G]
    generation: int
    evaluations: int  # chromosomes handed to the objective so far
    stagnant: int  # generations since a child beat all the elders; counted only with a patience
    idle: int  # generations since the objective was last called
    memory: Memory[G] | None = attrs.field(default=None, kw_only=True, eq=by_content)
    _maker: Maker = attrs.field(default=Maker(), kw_only=True)
    _archive: Archive[G] = attrs.field(default=EMPTY_ARCHIVE, kw_only=True)
    _unfinished: Unfinished[G] | None = attrs.field(default=None, kw_only=True)

    def __attrs_post_init__(self) -> None:
        set_field(self, "scored", with_legend(self.scored, self._maker.legend))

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
        if self._archive.front:
            return with_legend(self._archive.front.members, self._maker.legend)
        top = self.top(1)
        return top.take(undominated(top))

    def top(self, count: int, *, apart: float = 0.0) -> Scored[G]:
        """Give the best different chromosomes so far, best first: at most 100.

        Fewer are kept of very long ones, and a plain `Algorithm` knows only its best and its
        population. With `apart`, each differs from all the better ones by at least that share of
        the space: the mean difference of the genes, each as a share of its range, where unlike
        symbols or choices count 1. So there may be fewer than `count`, and a later one need not be
        an optimum.
        """
        count, best = whole_number("count", count, 1), top_of(self).ranked()
        rows = list(range(min(count, len(best))))
        if apart := share("apart", apart):
            from genfold.core.archive.niches import best_apart, ranked_together

            if niches := self._archive.niches:  # the top stays first, for it may hold means
                best = joined(best, ranked_together(*niches.queue, self.scored))
            rows = best_apart(self.space, best, count, apart)
        return with_legend(best, self._maker.legend).take(np.array(rows))

    def __repr__(self) -> str:
        front = front_of(self)
        return (
            f"State(generation={self.generation}, evaluations={self.evaluations}, "
            f"size={len(self.population)}, best score={self.best.score}{breach_of(self.best)}, "
            f"best genes={described(self.space, self.best.genes)}"
            f"{'' if front is None else f', front of {len(front.scores)}'})"
        )

    def _repr_html_(self) -> str:
        front = front_of(self)
        caption = (
            f"Generation {self.generation:,}, after {self.evaluations:,} calls. "
            f"Best score {figure(self.best.score)}{breach_of(self.best)}. "
        )
        if front is not None and len(front.scores):
            caption, shown = f"{caption}The front has {len(front.scores)} members:", front
        else:
            caption, shown = f"{caption}The best so far:", self.top(_ROWS_SHOWN)
        return table_of(self.space, caption, shown)


def is_ordinary(problem: Problem[G], state: State[G, S], guesses: Guesses[G]) -> bool:
    """Tell whether it is a whole generation of this very problem, and comes with no guesses."""
    is_whole = state._unfinished is None and guesses is _NO_GUESSES
    return is_whole and state.space is problem.space and not other_direction(state.scored, problem)


def check_state(problem: Problem[G], state: State[G, S], guesses: Guesses[G] = _NO_GUESSES) -> None:
    """Refuse a state that belongs to another problem, and guesses that come too late."""
    if not isinstance(state, State):
        raise BadValueError(f"state must be a State, as from start(...), not {brief(state)}")
    if state.space is not problem.space and state.space != problem_in(problem, state.space).space:
        raise BadValueError(f"the state is from {contrast(state.space, problem.space)}")
    if direction := other_direction(state.scored, problem):
        raise BadValueError(f"the state is from a problem with {direction}")
    if guesses is not _NO_GUESSES and not _is_empty(guesses):
        raise BadValueError("guesses belong to generation 0: give them with the source")


def _is_empty(guesses: object) -> bool:
    return isinstance(guesses, Iterable) and not list(islice(rows_of(guesses), 1))


# The private parts of a state, for the rest of genfold.


def archive_of(state: State[G, S]) -> Archive[G]:
    return state._archive


def maker_of(state: State[G, S]) -> Maker:
    return state._maker


def memory_for(maker: Maker, state: State[G, S]) -> Memory[G] | None:
    """Give the state's memory, unless another learner made it."""
    return state.memory if state._maker.learner == maker.learner else None


def terms_of(state: State[G, S]) -> Terms:
    return state._maker.terms


def unfinished_of(state: State[G, S]) -> Unfinished[G] | None:
    return state._unfinished


def key_of_best(state: State[G, S]) -> Key:
    return key_of(state.best.score, state.best.violation, state.scored.maximize)


def front_of(state: State[G, S]) -> Scored[G] | None:
    """Give the members of the front, if the problem has several goals."""
    return state._archive.front.members if state._archive.front else None


def top_of(state: State[G, S]) -> Top[G]:
    """Give the state's top. If it kept none, then the best and the population are all we know."""
    if state._archive.top:
        return state._archive.top
    best = population_of(state.best, state.space)
    return Top.of(joined(Scored(best, [state.best.score], state.scored.maximize), state.scored))
