"""Run a search in the library's shell, and collect its solutions on the way."""

from genfold.cli.search import Search, check_solutions, save_search
from genfold.core.algorithm import plan_of
from genfold.core.state import State
from genfold.core.stops import Generations, Spent, Stop, UsedUp
from genfold.effects.bars import has_terminal
from genfold.effects.callbacks import Clock, Watch
from genfold.effects.calls import Caller
from genfold.effects.checkpoints import Autosave
from genfold.effects.files import is_stream
from genfold.effects.history import Row, row_of
from genfold.effects.progress import Progress
from genfold.effects.running import Callback, Run
from genfold.effects.signals import Signals, signal_of
from genfold.problems.problem import Problem
from genfold.records.population import G, Population, gene_tuples
from genfold.sources.source import RandomSource, S

_BAR_AFTER = 0.5  # seconds


class _Solutions(Stop):
    """Collects the solutions, and holds once there are enough."""

    def __init__(self, search: Search) -> None:
        self.request, self.found = search.request, dict.fromkeys(search.solutions)

    def collect(self, state: State[int, RandomSource]) -> None:
        if state.best.score == 0:
            solvers = state.population.take((state.scores == 0).nonzero()[0])
            new = [g for g in (state.best.genes, *gene_tuples(solvers)) if g not in self.found]
            if new:
                check_solutions(self.request.problem, Population.of(new))
                self.found |= dict.fromkeys(new)

    def reached(self, problem: Problem[G], state: State[G, S]) -> bool:
        return len(self.found) >= self.request.wanted


def followed(search: Search, save_to: str | None, rows: list[Row] | None) -> Search:
    """Run the search to its end, or until a signal comes. Add a row for each state to `rows`."""
    request, solutions = search.request, _Solutions(search)

    def at(state: State[int, RandomSource], signal: int | None = None) -> Search:
        solutions.collect(state)
        return Search(request, search.seed, state, tuple(solutions.found), signal)

    def watch(state: State[int, RandomSource]) -> None:
        solutions.collect(state)
        if rows is not None:
            rows.append(row_of(state))

    callbacks: list[Callback[int, RandomSource]] = [Watch(watch)]
    if save_to is not None and not is_stream(save_to):
        # A save that fails on the way is not reported, for the last one will be.
        callbacks.append(Autosave(lambda state: save_search(at(state), save_to), lambda _: None))
    if has_terminal():
        callbacks.append(Progress(_status, Clock(), delay=_BAR_AFTER))
    algorithm = request.algorithm(len(search.state.population))
    until = (
        solutions | Generations(request.generations) | UsedUp() | Spent(plan_of(algorithm).budget)
    )
    run = Run(algorithm, search.state, until)
    try:
        return at(run.to_the_end(Caller(algorithm.problem, Signals()), callbacks))
    except KeyboardInterrupt as interrupt:
        return at(run.last_whole_state() or search.state, signal_of(interrupt))


def _status(state: State[int, RandomSource]) -> str:
    return f"generation {state.generation:,}, best misses by {state.best.score:.6g}"
