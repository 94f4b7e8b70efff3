"""The shell: a plain loop of ask, score, tell, which knows at every moment how far it has come."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import Generic, NamedTuple

from genfold.checks.errors import BadValueError
from genfold.core.algorithm import Algorithm, plan_of
from genfold.core.fold import ask, tell
from genfold.core.state import State, Unfinished, check_state, unfinished_of
from genfold.core.stops import Stop, sure_to_come
from genfold.core.trials import Trials, cut_short, is_asked_again, state_before
from genfold.effects.calls import Arrival, arrived, call_noting
from genfold.effects.last_state import attach
from genfold.problems.guesses import read_guesses
from genfold.problems.problem import Guess, maximizes
from genfold.records.outcomes import as_scored
from genfold.records.population import G, Population
from genfold.records.scored import Scored, joined
from genfold.sources.source import S


def run(algorithm: Algorithm[G], state: State[G, S], until: Stop) -> State[G, S]:
    """Step until the stop is reached, which may be at once.

    >>> import genfold as gf
    >>> algorithm = gf.hermawanto(gf.equation("a + 2b + 3c + 4d = 30"))
    >>> run(algorithm, gf.start(algorithm, gf.Seeded(7)), until=gf.Generations(50)).evaluations
    306
    """
    check_state(plan_of(algorithm).problem, state)
    return Run(algorithm, state, until).to_the_end()


class Callback(Generic[G, S]):
    """Something that happens beside the search, such as a clock, a checkpoint or a progress bar."""

    def on_state(self, run: Run[G, S], state: State[G, S]) -> None:
        """Called with each whole state, the first too."""

    def before_call(self, run: Run[G, S]) -> None:
        """Called before each call of the objective, or each batch. It may raise `EndEarly`."""

    def on_end(self, run: Run[G, S]) -> None:
        """Called once, however the run has ended."""


class EndEarly(BaseException):
    """Ends a run with what it has. No `except Exception` on its way out may take it for a fault."""


class _Position(NamedTuple, Generic[G, S]):
    """How far a run has come. It is one value, so that Ctrl-C cannot find it half changed."""

    whole: State[G, S] | None  # the state that this generation began from
    arrivals: list[Arrival[G]]  # the results that have come back since
    guesses: Population[G] | None = None  # of generation 0
    resumed: State[G, S] | None = None  # this generation, as an earlier run left it
    paid: Scored[G] | None = None  # the results that it had then


class Run(Generic[G, S]):
    """One run as it goes, from a state, or from a source and perhaps guesses."""

    def __init__(
        self,
        algorithm: Algorithm[G],
        origin: State[G, S] | S,
        until: Stop,
        guesses: Iterable[Guess[G]] = (),
    ) -> None:
        plan, first = plan_of(algorithm), read_guesses(algorithm.problem, guesses)
        self.algorithm: Algorithm[G] = algorithm
        self.until: Stop = sure_to_come(until, plan.problem, plan.budget)
        self._position: _Position[G, S]
        if isinstance(origin, State):
            self._source, self._position = origin.source, _Position(origin, [])
        else:
            self._source, self._position = origin, _Position(None, [], first)

    def to_the_end(self, callbacks: Sequence[Callback[G, S]] = ()) -> State[G, S]:
        """Give the last state. An exception carries the run so far, for `last_state`."""
        try:
            with suppress(EndEarly):
                self._reopen()
                self._loop(callbacks)
        except BaseException as error:
            self.attach_to(error)
            raise
        finally:
            for callback in callbacks:
                callback.on_end(self)
        final = self.so_far()
        assert final  # no run ends before its first result
        return final

    def _loop(self, callbacks: Sequence[Callback[G, S]]) -> None:
        before_call = [partial(callback.before_call, self) for callback in callbacks]
        while not self._is_over(callbacks):
            state, guesses = self._position.whole, self._position.guesses
            brood = ask(self.algorithm, state or self._source, guesses=guesses or ())
            results = self._score(brood.candidates, before_call)
            self._position = _Position(tell(self.algorithm, brood, results), [])

    def _is_over(self, callbacks: Sequence[Callback[G, S]]) -> bool:
        if (state := self._position.whole) is None:
            return False
        for callback in callbacks:
            callback.on_state(self, state)
        return self.until.reached(self.algorithm.problem, state)

    def _score(
        self, candidates: Population[G], before_call: Sequence[Callable[[], object]]
    ) -> Scored[G]:
        """Call the objective, for all but the candidates that an earlier run has paid for."""
        if self._position.paid is None:
            return self._call(candidates, before_call)
        trials = Trials.of(candidates, self._position.paid)
        self._position = self._position._replace(resumed=None, paid=trials.results)
        return trials.completed(self._call(trials.waiting, before_call))

    def _call(
        self, population: Population[G], before_call: Sequence[Callable[[], object]]
    ) -> Scored[G]:
        problem = self.algorithm.problem
        results = call_noting(problem.objective, population, self._position.arrivals, before_call)
        return as_scored(population, results, maximizes(problem), problem.goals)

    def _reopen(self) -> None:
        """Go back to the start of an unfinished generation, if the algorithm asks the same."""
        given = self._position.whole
        unfinished = unfinished_of(given) if given else None
        if unfinished and is_asked_again(self.algorithm, unfinished, self._source):
            before = state_before(unfinished, self._source)
            self._position = _Position(before, [], unfinished.guesses, given, unfinished.results)

    def last_whole_state(self) -> State[G, S] | None:
        return self._position.whole

    def so_far(self) -> State[G, S] | None:
        """Give the last whole state, with a best that counts every result since."""
        whole, arrivals, guesses, resumed, paid = self._position
        try:
            results = [*([paid] if paid else []), *arrived(self.algorithm.problem, arrivals)]
        except BadValueError:  # these results are what ended the run
            return whole
        if resumed or not results:
            return resumed or whole
        return cut_short(self.algorithm, Unfinished(whole, guesses, joined(*results)), self._source)

    def attach_to(self, error: BaseException) -> State[G, S] | None:
        """Give the run so far, and note it on the exception for `last_state`."""
        if state := self.so_far():
            attach(state, error)
        return state
