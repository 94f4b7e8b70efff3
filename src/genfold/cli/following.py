"""Run a search in the library's shell, and collect its solutions on the way."""

from collections.abc import Sized
from functools import partial

from genfold.cli.search import Search, save_search
from genfold.core.algorithm import plan_of
from genfold.core.state import State
from genfold.core.stops import Converged, Generations, Spent, Stop, UsedUp
from genfold.effects.checkpoints.autosave import Autosave
from genfold.effects.files import is_stream
from genfold.effects.loop.callbacks import Clock
from genfold.effects.loop.calls import Caller
from genfold.effects.loop.running import Callback, Run
from genfold.effects.loop.signals import Signals, signal_of
from genfold.effects.showing.bars import has_terminal
from genfold.effects.showing.history import Row, row_of
from genfold.effects.showing.progress import Progress
from genfold.records.population import G, Population
from genfold.sources.source import RandomSource

_BAR_AFTER = 0.5  # seconds
_TIMES_THE_EVIDENCE = 3  # that restarts agree; a formula is cheap to work out


class _Following(Callback[G, RandomSource]):
    """Collects the different solutions of each state, and perhaps a row for it."""

    def __init__(self, search: Search[G], rows: list[Row] | None) -> None:
        self.solutions: dict[tuple[G, ...], None] = dict.fromkeys(search.solutions)
        self._search: Search[G] = search
        self._rows = rows
        self._candidates: Population[G] | None = None  # that lead to the next state

    def before_call(self, run: Run[G, RandomSource]) -> None:
        brood = run.under_way()
        self._candidates = brood.candidates if brood else None

    def on_state(self, run: Run[G, RandomSource], state: State[G, RandomSource]) -> None:
        self._collect(state, self._candidates)
        self._candidates = None
        if self._rows is not None:
            self._rows.append(row_of(state))

    def search_at(self, state: State[G, RandomSource], signal: int | None = None) -> Search[G]:
        self._collect(state, None)
        return Search(self._search.request, self._search.seed, state, tuple(self.solutions), signal)

    def _collect(self, state: State[G, RandomSource], candidates: Population[G] | None) -> None:
        request = self._search.request
        new = request.task.new_solutions(self.solutions, request.wanted, state, candidates)
        self.solutions.update(dict.fromkeys(new))


def followed(search: Search[G], save_to: str | None, rows: list[Row] | None) -> Search[G]:
    """Run the search to its end, or until a signal comes. Add a row for each state to `rows`."""
    request, following = search.request, _Following(search, rows)
    callbacks: list[Callback[G, RandomSource]] = [following]
    if save_to is not None and not is_stream(save_to):
        callbacks.append(_autosave(following, save_to))
    if has_terminal():
        status = partial(_status, request.task.score_words)
        callbacks.append(Progress(status, Clock(), delay=_BAR_AFTER))
    algorithm = request.algorithm(len(search.state.population))
    limits = Generations(request.generations) | UsedUp() | Spent(plan_of(algorithm).budget)
    run = Run(algorithm, search.state, _done(following.solutions, request.wanted) | limits)
    try:
        return following.search_at(run.to_the_end(Caller(algorithm.problem, Signals()), callbacks))
    except KeyboardInterrupt as interrupt:
        return following.search_at(run.last_whole_state() or search.state, signal_of(interrupt))


def _done(solutions: Sized, wanted: int) -> Stop:
    """Restarts that agree end a search only while it has no root: they say nothing of others."""
    have_agreed = Converged(_TIMES_THE_EVIDENCE) & (lambda state: not solutions)
    return have_agreed | (lambda state: len(solutions) >= wanted)


def _autosave(following: _Following[G], path: str) -> Autosave[G, RandomSource]:
    """A save that fails on the way is not reported, for the last one will be."""
    return Autosave(lambda state: save_search(following.search_at(state), path), lambda _: None)


def _status(words: str, state: State[G, RandomSource]) -> str:
    return f"generation {state.generation:,}, {words} {state.best.score:.6g}"
