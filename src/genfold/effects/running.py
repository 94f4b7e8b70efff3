"""The shell: a plain loop of ask, score, tell, which knows at every moment how far it has come."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import Generic, NamedTuple

from genfold.core.algorithm import Algorithm, plan_of
from genfold.core.brood import Brood
from genfold.core.fold import ask, tell
from genfold.core.resuming import cut_short, reopened
from genfold.core.state import State, check_state
from genfold.core.stops import Stop, sure_to_come
from genfold.effects.calls import Arrival, Caller, good_results
from genfold.effects.last_state import attach
from genfold.effects.signals import CTRL_C, Signals
from genfold.problems.problem import Guess
from genfold.records.population import G
from genfold.sources.source import S


def run(algorithm: Algorithm[G], state: State[G, S], until: Stop) -> State[G, S]:
    """Step until the stop is reached, which may be at once.

    >>> import genfold as gf
    >>> algorithm = gf.hermawanto(gf.equation("a + 2b + 3c + 4d = 30"))
    >>> run(algorithm, gf.start(algorithm, gf.Seeded(7)), until=gf.Generations(50)).evaluations
    306
    """
    check_state(plan_of(algorithm).problem, state)
    with Signals(CTRL_C) as signals:
        return Run(algorithm, state, until).to_the_end((), signals)


class Callback(Generic[G, S]):
    """Something that happens beside the search, such as a clock, a checkpoint or a progress bar."""

    def on_state(self, run: Run[G, S], state: State[G, S]) -> None:
        """Called with each whole state, the first too."""

    def before_call(self, run: Run[G, S]) -> None:
        """Called before each call of the objective, or each batch. It may raise `EndEarly`."""

    def after_call(self, run: Run[G, S]) -> None:
        """Called once more results have come back."""

    def on_end(self, run: Run[G, S]) -> None:
        """Called once, however the run has ended."""


class EndEarly(BaseException):
    """Ends a run with what it has. No `except Exception` on its way out may take it for a fault."""


class _Position(NamedTuple, Generic[G, S]):
    """How far a run has come. It is one value, so that Ctrl-C cannot find it half changed."""

    state: State[G, S] | None  # the latest; there is none until generation 0 is told
    brood: Brood[G, S] | None  # the generation that is under way
    arrivals: list[Arrival]  # its results, to which the `Caller` adds each as it comes


class Run(Generic[G, S]):
    """One run as it goes, from a state, or from a source and perhaps guesses."""

    def __init__(
        self,
        algorithm: Algorithm[G],
        origin: State[G, S] | S,
        until: Stop,
        guesses: Iterable[Guess[G]] = (),
    ) -> None:
        plan = plan_of(algorithm)
        self.algorithm: Algorithm[G] = algorithm
        self.until: Stop = sure_to_come(until, plan.problem, plan.budget)
        self._position: _Position[G, S]
        if isinstance(origin, State):
            self._first_source = origin.source
            self._position = _Position(origin, reopened(algorithm, origin), [])
        else:
            self._first_source = origin
            self._position = _Position(None, ask(algorithm, origin, guesses=guesses), [])

    def to_the_end(self, callbacks: Sequence[Callback[G, S]], signals: Signals) -> State[G, S]:
        """Give the last state. An exception carries the run so far, for `last_state`."""
        try:
            with suppress(EndEarly):
                self._loop(callbacks, signals)
        except BaseException as error:
            self.attach_to(error)
            raise
        finally:
            for callback in callbacks:
                callback.on_end(self)
        final = self.so_far()
        assert final  # no run ends before its first result
        return final

    def _loop(self, callbacks: Sequence[Callback[G, S]], signals: Signals) -> None:
        algorithm = self.algorithm
        before_call = [partial(callback.before_call, self) for callback in callbacks]
        after_call = [partial(callback.after_call, self) for callback in callbacks]
        caller = Caller(algorithm.problem, signals, before_call, after_call)
        while not self._is_over(callbacks):
            state, brood, arrivals = self._position
            brood = brood or ask(algorithm, state or self._first_source)
            self._position = _Position(state, brood, arrivals)
            results = caller.score(brood.candidates, arrivals)
            self._position = _Position(tell(algorithm, brood, results), None, [])

    def _is_over(self, callbacks: Sequence[Callback[G, S]]) -> bool:
        if (state := self.last_whole_state()) is None:
            return False
        for callback in callbacks:
            callback.on_state(self, state)
        return self.until.reached(self.algorithm.problem, state)

    def last_whole_state(self) -> State[G, S] | None:
        state, brood, _ = self._position
        return brood.before if brood else state

    def so_far(self) -> State[G, S] | None:
        """Give the last whole state, with a best that counts every result since."""
        state, brood, arrivals = self._position
        if brood and (results := good_results(brood.problem, brood.candidates, arrivals)):
            return cut_short(self.algorithm, brood, results, self._first_source)
        return state

    def evaluations(self) -> int:
        """Count the results so far. It is much quicker than `so_far`."""
        state, _, arrivals = self._position
        return (state.evaluations if state else 0) + sum(len(each.results) for each in arrivals[:])

    def attach_to(self, error: BaseException) -> State[G, S] | None:
        """Give the run so far, and note it on the exception for `last_state`."""
        if state := self.so_far():
            attach(state, error)
        return state
