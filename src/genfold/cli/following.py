"""Run a search in the library's shell, and collect its solutions on the way."""

from genfold.cli.search import Search, check_solutions, save_search
from genfold.core.algorithm import roles_of
from genfold.core.population import G, Population, gene_tuples
from genfold.core.problem import Problem
from genfold.core.randomness import RandomSource, S
from genfold.core.running.logbook import Logbook
from genfold.core.state import State
from genfold.core.stopping import Generations, Spent, Stop, UsedUp
from genfold.effects.files import is_stream
from genfold.effects.history import Row, row_of
from genfold.effects.progress import has_terminal
from genfold.effects.shell import Shell
from genfold.effects.signals import signal_of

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

    shell = Shell[int, RandomSource](
        watch=watch, status=_status if has_terminal() else None, bar_after=_BAR_AFTER
    )
    if save_to is not None and not is_stream(save_to):
        shell.on_failed_save = lambda message: None  # the last save reports it
        shell.save = lambda state: save_search(at(state), save_to)
    algorithm = request.algorithm(len(search.state.population))
    logbook = Logbook(algorithm, search.state.source, search.state)
    swept = Spent(roles_of(algorithm).quota)
    try:
        return at(
            shell.run(logbook, solutions | Generations(request.generations) | UsedUp() | swept)
        )
    except KeyboardInterrupt as interrupt:
        return at(logbook.last_whole_state() or search.state, signal_of(interrupt))


def _status(state: State[int, RandomSource]) -> str:
    return f"generation {state.generation:,}, best misses by {state.best.score:.6g}"
