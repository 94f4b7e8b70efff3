"""Run the fold, and know at every moment how far it has come."""

from collections.abc import Callable, Iterable
from typing import Generic

from genfold.core import fold
from genfold.core.algorithm import Algorithm, checked_state, roles_of
from genfold.core.errors import BadValueError
from genfold.core.guesses import Guess, read_guesses
from genfold.core.outcomes import Result, Sealed
from genfold.core.population import G, Population
from genfold.core.problem import no_objective
from genfold.core.randomness import S
from genfold.core.running.handover import attach
from genfold.core.running.listeners import Announced, Watcher, with_objective
from genfold.core.running.unfinished import (
    answered_so_far,
    call_unpaid,
    cut_short,
    is_asked_again,
    state_before,
)
from genfold.core.scored import Scored
from genfold.core.scoring import Bulk, Heard, call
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


class Logbook(Bulk[G], Generic[G, S]):
    """Follows one run. It is the only record in the core that changes."""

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
            self._objective = Announced(self._objective, on_call)
        try:
            return self._run(ending)
        except BaseException as error:
            self.hand_over(error)
            raise

    def ending(self, until: Stop) -> Stop:
        """Refuse a stop that could never come, and end a wait that has become hopeless."""
        check_stop(until)
        quota = roles_of(self._algorithm).quota
        if quota and quota.budget:
            return until | Spent(quota) | UsedUp()
        if needs_target(until) and self._algorithm.problem.target is None:
            raise BadValueError(f"until={until} would never stop, for the problem has no target")
        return until | UsedUp() if needs_target(until) else until

    def hand_over(self, error: BaseException) -> State[G, S] | None:
        """Give the run so far, and note it on the exception for `last_state`."""
        if state := self.so_far():
            attach(state, error)
        return state

    def last_whole_state(self) -> State[G, S] | None:
        return self._page[0]

    def so_far(self) -> State[G, S] | None:
        """Give the last whole state, with a best that counts every result since."""
        whole, heard = self._page
        try:
            answered = answered_so_far(self._algorithm.problem, heard)
        except BadValueError:  # these results are what ended the run
            return whole
        if answered is None:
            return whole if self._paid is None else self._given
        unfinished = Unfinished(whole, None if whole else self._guesses, answered)
        return cut_short(self._algorithm, unfinished, self._source)

    def call(self, population: Population[G], heard: Heard) -> Sealed:
        """Stand in for the objective, so that the results land on our own page."""
        if self._paid is None:
            return call(self._objective, population, self._page[1])
        return call_unpaid(self._objective, population, self._paid, self._page[1])

    def _run(self, until: Stop) -> State[G, S]:
        self._reopen()
        algorithm, state = with_objective(self._algorithm, self), self.last_whole_state()
        if state is None:
            state = fold.start(algorithm, self._source, guesses=self._guesses or ())
        last = fold.run(algorithm, state, Watcher(self._algorithm.problem, self._turn_page, until))
        return last if self._paid is None else self._given or last

    def _reopen(self) -> None:
        """Go back to the start of an unfinished generation, if the algorithm asks the same."""
        unfinished = self._given and books_of(self._given).unfinished
        if unfinished and is_asked_again(self._algorithm, unfinished, self._source):
            self._page = state_before(unfinished, self._source), []
            self._guesses, self._paid = unfinished.guesses, unfinished.answered

    def _turn_page(self, state: State[G, S]) -> None:
        if state is not self._page[0]:
            self._page, self._paid = (state, []), None
        if self._on_state:
            self._on_state(state)
