"""`run` as users call it: the fold's own, between a check of its arguments and a safety net.

The fold is not changed for this. It gets an objective that notes each result, and a stop that
notes each state, so that an exception or Ctrl-C can hand over the run so far.
"""

import copy
from collections import defaultdict, deque
from collections.abc import Callable, Iterable
from typing import Generic, cast, overload

import attrs
import numpy as np

from genfold.core import fold
from genfold.core.algorithm import Algorithm, checked_state, roles_of
from genfold.core.arrays import set_field
from genfold.core.bookkeeping import Family, next_state, resized
from genfold.core.errors import BadValueError, notes_of
from genfold.core.guesses import Guess, read_guesses
from genfold.core.learning import FORGETFUL
from genfold.core.outcomes import Outcome, Result, Sealed, as_results, as_scored
from genfold.core.population import G, Population, adopt, gene_tuples
from genfold.core.problem import Problem, maximizes, no_objective
from genfold.core.randomness import RandomSource, S
from genfold.core.scored import Scored, joined
from genfold.core.scoring import Answers, Bulk, Heard, call
from genfold.core.state import State, Unfinished, books_of
from genfold.core.stopping import Spent, Stop, UsedUp, check_stop, needs_target


def run(algorithm: Algorithm[G], state: State[G, S], until: Stop) -> State[G, S]:
    """Step until the stop is reached, which may be at once.

    >>> import genfold as gf
    >>> algorithm = gf.hermawanto(gf.equation("a + 2b + 3c + 4d = 30"))
    >>> run(algorithm, gf.start(algorithm, gf.Seeded(7)), until=gf.Generations(50)).evaluations
    306
    """
    return Logbook(algorithm, checked_state(algorithm, state).source, state).run(until)


@overload
def last_state(error: BaseException) -> State[int | float | str, RandomSource] | None: ...
@overload
def last_state(error: BaseException, problem: Problem[G]) -> State[G, RandomSource] | None: ...
def last_state(error: BaseException, problem: Problem[G] | None = None) -> object:
    """Give the run that this exception or Ctrl-C ended in `solve` or `run`, if it had a score.

    Give the `problem` too, and a type checker knows the genes.
    """
    notes = [note for note in getattr(error, "__notes__", ()) if isinstance(note, _Note)]
    states = [note.state for note in notes if problem is None or note.space == problem.space]
    return states[-1] if states else None


class _Note(str):
    """The note on an exception. It carries the state, for an exception may have no room for it."""

    state: object
    space: object

    def __reduce__(self) -> tuple[object, ...]:
        return str, (str(self),)


class Logbook(Bulk[G], Generic[G, S]):
    """Follows one run, and knows at every moment how far it has come."""

    def __init__(
        self,
        algorithm: Algorithm[G],
        source: S,
        state: State[G, S] | None,
        guesses: Iterable[Guess[G]] = (),
    ) -> None:
        self._on_state: Callable[[State[G, S]], object] | None = None
        self._objective: Callable[[tuple[G, ...]], Result] = algorithm.problem.objective
        self._algorithm, self._source, self._given = algorithm, source, state
        self._guesses = read_guesses(algorithm.problem, guesses)
        # The last whole state and what has come back since, as one value: Ctrl-C cannot part them.
        self._page: tuple[State[G, S] | None, Heard] = state, []
        self._paid: Scored[G] | None = None  # results from before an interruption

    def run(
        self,
        until: Stop,
        on_state: Callable[[State[G, S]], object] | None = None,
        on_call: Callable[[], object] | None = None,
    ) -> State[G, S]:
        """Run the fold. `on_call` comes before each call of the objective, or each batch."""
        ending, self._on_state = self.ending(until), on_state
        if on_call and self._objective is not no_objective:
            self._objective = _Announced(self._objective, on_call)
        try:
            return self._run(ending)
        except BaseException as error:
            self.hand_over(error)
            raise

    def ending(self, until: Stop) -> Stop:
        """Refuse a stop that could never come, and end a wait that has become hopeless."""
        check_stop(until)
        economy = roles_of(self._algorithm).economy
        if economy.budget:
            return until | Spent(economy) | UsedUp()
        if needs_target(until) and self._algorithm.problem.target is None:
            raise BadValueError(f"until={until} would never stop, for the problem has no target")
        return until | UsedUp() if needs_target(until) else until

    def hand_over(self, error: BaseException) -> State[G, S] | None:
        """Give the run so far, and note it on the exception for `last_state`."""
        if state := self.so_far():
            note = _Note(
                f"genfold.last_state(error) gives the run so far: generation {state.generation}, "
                f"after {state.evaluations} calls"
            )
            note.state, note.space = state, state.space
            notes = notes_of(error)
            notes[:] = [*(each for each in notes if not isinstance(each, _Note)), note]
        return state

    def last_whole_state(self) -> State[G, S] | None:
        return self._page[0]

    def so_far(self) -> State[G, S] | None:
        """Give the last whole state, with a best that counts every result since."""
        whole, heard = self._page
        try:
            answered = _scored(self._algorithm.problem, heard)
        except BadValueError:  # these results are what ended the run
            return whole
        if answered is None:
            return whole if self._paid is None else self._given
        size = len(whole.population) if whole else self._algorithm.size
        family: Family[G, S] = Family(None, answered, answered, whole, FORGETFUL, self._source)
        told = next_state(self._algorithm, family, resized(answered, size), None)
        books = attrs.evolve(
            books_of(told),
            learner=books_of(whole).learner if whole else None,
            unfinished=Unfinished(whole, None if whole else self._guesses, answered),
        )
        return attrs.evolve(
            whole or told, best=told.best, evaluations=told.evaluations, books=books
        )

    def _run(self, until: Stop) -> State[G, S]:
        self._reopen()
        algorithm, (state, _) = _listening(self._algorithm, self), self._page
        if state is None:
            state = fold.start(algorithm, self._source, guesses=self._guesses or ())
        last = fold.run(algorithm, state, _Watcher(self._algorithm.problem, self._turn_page, until))
        return last if self._paid is None else self._given or last

    def _reopen(self) -> None:
        """Go back to the start of an unfinished generation, if the algorithm asks the same."""
        unfinished = self._given and books_of(self._given).unfinished
        if not unfinished:
            return
        before = cast(State[G, S] | None, unfinished.before)  # a run keeps its kind of source
        brood = fold.ask(self._algorithm, before or self._source, guesses=unfinished.guesses or ())
        if set(gene_tuples(unfinished.answered.population)) <= set(gene_tuples(brood.candidates)):
            self._page, self._guesses, self._paid = (
                (before, []),
                unfinished.guesses,
                unfinished.answered,
            )

    def _turn_page(self, state: State[G, S]) -> None:
        if state is not self._page[0]:
            self._page, self._paid = (state, []), None
        if self._on_state:
            self._on_state(state)

    def call(self, population: Population[G], heard: Heard) -> Sealed:
        """Call the objective, for all but the chromosomes that were paid for already."""
        heard = self._page[1]
        if self._paid is None:
            return call(self._objective, population, heard)
        waiting: dict[tuple[G, ...], deque[float | Outcome]] = defaultdict(deque)
        for genes, result in zip(
            gene_tuples(self._paid.population), as_results(self._paid), strict=True
        ):
            waiting[genes].append(result)
        old = [
            waiting[genes].popleft() if waiting[genes] else None
            for genes in gene_tuples(population)
        ]
        is_new = np.array([result is None for result in old])
        heard.append(Answers(population.array[~is_new], [each for each in old if each is not None]))
        new = iter(call(self._objective, population.take(is_new.nonzero()[0]), heard))
        return [next(new) if result is None else result for result in old]


@attrs.frozen
class _Announced(Bulk[G]):
    objective: Callable[[tuple[G, ...]], Result]
    announce: Callable[[], object]

    def call(self, population: Population[G], heard: Heard) -> Sealed:
        if not isinstance(self.objective, Bulk):
            return call(self._one, population, heard)
        self.announce()
        return call(self.objective, population, heard)

    def _one(self, genes: tuple[G, ...]) -> Result:
        self.announce()
        return self.objective(genes)


@attrs.frozen
class _Watcher(Stop, Generic[G, S]):
    problem: Problem[G]  # the user's own, not the one that listens
    see: Callable[[State[G, S]], None]
    until: Stop

    def reached(self, problem: Problem[G], state: State[G, S]) -> bool:  # type: ignore[override]  # one G
        self.see(state)
        return self.until.reached(self.problem, state)


def _listening(algorithm: Algorithm[G], listener: Bulk[G]) -> Algorithm[G]:
    """Copy an algorithm with another objective. `evolve` would check all its operators again."""
    problem, twin = copy.copy(algorithm.problem), copy.copy(algorithm)
    set_field(problem, "objective", listener)
    set_field(twin, "problem", problem)
    set_field(twin, "_roles", roles_of(algorithm))
    return twin


def _scored(problem: Problem[G], heard: Heard) -> Scored[G] | None:
    parts: list[Scored[G]] = [
        as_scored(adopt(genes[: len(results)]), results, maximizes(problem), problem.goals)
        for genes, results in heard
        if len(results)
    ]
    return joined(*parts) if parts else None
