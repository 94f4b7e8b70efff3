"""Run a search in the library's shell, and collect its solutions on the way."""

from collections.abc import Callable
from functools import partial

from genfold.cli.search import Search, save_search
from genfold.cli.solutions import Solutions
from genfold.core.algorithm import plan_of
from genfold.core.state import State
from genfold.core.stops import Converged, Generations, Spent, UsedUp
from genfold.effects.bars import has_terminal
from genfold.effects.callbacks import Clock
from genfold.effects.calls import Caller
from genfold.effects.checkpoints import Autosave
from genfold.effects.files import is_stream
from genfold.effects.history import Row, row_of
from genfold.effects.progress import Progress
from genfold.effects.running import Callback, Run
from genfold.effects.signals import Signals, signal_of
from genfold.records.population import G, Population
from genfold.sources.source import RandomSource

_BAR_AFTER = 0.5  # seconds
_TIMES_THE_EVIDENCE = 3  # that restarts agree; a formula is cheap to work out


class _Following(Callback[G, RandomSource]):
    """Hands each state to `watch`, with the candidates that led to it."""

    def __init__(
        self, watch: Callable[[State[G, RandomSource], Population[G] | None], None]
    ) -> None:
        self.watch = watch
        self.candidates: Population[G] | None = None

    def before_call(self, run: Run[G, RandomSource]) -> None:
        brood = run.under_way()
        self.candidates = brood.candidates if brood else None

    def on_state(self, run: Run[G, RandomSource], state: State[G, RandomSource]) -> None:
        self.watch(state, self.candidates)
        self.candidates = None


def followed(search: Search[G], save_to: str | None, rows: list[Row] | None) -> Search[G]:
    """Run the search to its end, or until a signal comes. Add a row for each state to `rows`."""
    request = search.request
    solutions = Solutions(request.problem, request.wanted, search.solutions)

    def at(state: State[G, RandomSource], signal: int | None = None) -> Search[G]:
        solutions.collect(state)
        return Search(request, search.seed, state, tuple(solutions.found), signal)

    def watch(state: State[G, RandomSource], candidates: Population[G] | None) -> None:
        solutions.collect(state, candidates)
        if rows is not None:
            rows.append(row_of(state))

    callbacks: list[Callback[G, RandomSource]] = [_Following(watch)]
    if save_to is not None and not is_stream(save_to):
        # A save that fails on the way is not reported, for the last one will be.
        callbacks.append(Autosave(lambda state: save_search(at(state), save_to), lambda _: None))
    if has_terminal():
        status = partial(_status, "best value" if request.is_for_an_optimum else "best misses by")
        callbacks.append(Progress(status, Clock(), delay=_BAR_AFTER))
    algorithm = request.algorithm(len(search.state.population))
    # Restarts that agree on one root say nothing of the others.
    done = solutions | (Converged(_TIMES_THE_EVIDENCE) & (lambda state: not solutions.found))
    until = done | Generations(request.generations) | UsedUp() | Spent(plan_of(algorithm).budget)
    run = Run(algorithm, search.state, until)
    try:
        return at(run.to_the_end(Caller(algorithm.problem, Signals()), callbacks))
    except KeyboardInterrupt as interrupt:
        return at(run.last_whole_state() or search.state, signal_of(interrupt))


def _status(words: str, state: State[G, RandomSource]) -> str:
    return f"generation {state.generation:,}, {words} {state.best.score:.6g}"
