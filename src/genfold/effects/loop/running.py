"""The shell: a plain loop of ask, score, tell, which knows at every moment how far it has come."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import ExitStack, suppress
from functools import partial
from typing import Generic, TypeAlias

import attrs

from genfold.core.algorithm import Algorithm, plan_of
from genfold.core.brood import Brood
from genfold.core.fold import ask, tell
from genfold.core.resuming.earlier import algorithm_for
from genfold.core.state import State, check_state
from genfold.core.stops import Stop, Until, sure_to_come
from genfold.core.unfinished import cut_short, reopened
from genfold.effects.loop.calls import Arrival, Caller, good_results
from genfold.effects.loop.last_state import attach
from genfold.effects.loop.signals import CTRL_C, Signals
from genfold.problems.problem import Guesses
from genfold.records.population import G
from genfold.sources.source import S


def run(algorithm: Algorithm[G], state: State[G, S], until: Until[G, S]) -> State[G, S]:
    """Step until the stop is reached, which may be at once.

    It also ends when the algorithm's budget is spent, or its space is used up.

    >>> import genfold as gf
    >>> algorithm = gf.hermawanto(gf.equation("a + 2b + 3c + 4d = 30"))
    >>> run(algorithm, gf.start(algorithm, gf.Seeded(7)), until=gf.Generations(50)).evaluations
    306
    """
    check_state(plan_of(algorithm).problem, state)
    with Signals(CTRL_C) as signals:
        return Run(algorithm, state, until).to_the_end(Caller(algorithm.problem, signals))


class Callback(Generic[G, S]):
    """Something that happens beside the search, such as a clock, a checkpoint or a progress bar."""

    def on_state(self, run: Run[G, S], state: State[G, S]) -> None:
        """Called with each whole state, the first too."""

    def before_call(self, run: Run[G, S]) -> None:
        """Called before each call of the objective, or each batch. It may raise `EndEarly`."""

    def after_call(self, run: Run[G, S], arrival: Arrival) -> None:
        """Called with each result, or batch of results, once it counts."""

    def on_finish(self, run: Run[G, S]) -> None:
        """Called if the run ends without an exception."""

    def on_end(self, run: Run[G, S]) -> None:
        """Called once, however the run has ended."""


class EndEarly(BaseException):
    """Ends a run with what it has. No `except Exception` on its way out may take it for a fault."""


# How far a run has come, as one value, so that Ctrl-C cannot find it half changed: the latest
# state, the generation that is under way, and its results, to which the `Caller` adds as they come.
_Position: TypeAlias = tuple[State[G, S] | None, Brood[G, S] | None, list[Arrival]]


class Run(Generic[G, S]):
    """One run as it goes, from a state, or from a source and perhaps guesses."""

    def __init__(
        self,
        algorithm: Algorithm[G],
        origin: State[G, S] | S,
        until: Until[G, S],
        guesses: Guesses[G] = (),
    ) -> None:
        algorithm = algorithm_for(algorithm, origin)
        plan = plan_of(algorithm)
        self.algorithm: Algorithm[G] = algorithm
        self.until: Stop = sure_to_come(until, plan.problem, plan.budget)
        self._position: _Position[G, S]
        if isinstance(origin, State):
            self._first_source = origin.source
            self._position = origin, reopened(algorithm, origin), []
        else:
            self._first_source = origin
            self._position = None, ask(algorithm, origin, guesses=guesses), []

    def to_the_end(
        self, caller: Caller[G], callbacks: Sequence[Callback[G, S]] = ()
    ) -> State[G, S]:
        """Give the last state. An exception carries the run so far, for `last_state`."""
        try:
            with ExitStack() as endings:  # each one comes, even if another raises
                for callback in callbacks:
                    endings.callback(callback.on_end, self)
                with suppress(EndEarly):
                    self._loop(caller, callbacks)
                for callback in callbacks:
                    callback.on_finish(self)
        except BaseException as error:
            self.attach_to(error)
            raise
        final = self.so_far()
        assert final  # no run ends before its first result
        return final

    def _loop(self, caller: Caller[G], callbacks: Sequence[Callback[G, S]]) -> None:
        algorithm = self.algorithm
        before_call = [partial(callback.before_call, self) for callback in callbacks]
        after_call = [partial(callback.after_call, self) for callback in callbacks]
        caller = attrs.evolve(caller, before_call=before_call, after_call=after_call)
        while not self._is_over(callbacks):
            state, brood, arrivals = self._position
            brood = brood or ask(algorithm, state or self._first_source)
            self._position = state, brood, arrivals
            results = caller.score(brood.candidates, arrivals)
            self._position = tell(algorithm, brood, results), None, []

    def _is_over(self, callbacks: Sequence[Callback[G, S]]) -> bool:
        if (state := self.last_whole_state()) is None:
            return False
        for callback in callbacks:
            callback.on_state(self, state)
        return self.until.reached(self.algorithm.problem, state)

    def last_whole_state(self) -> State[G, S] | None:
        state, brood, _ = self._position
        return brood.before if brood else state

    def under_way(self) -> Brood[G, S] | None:
        """Give the generation that is being scored."""
        return self._position[1]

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
