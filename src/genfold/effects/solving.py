"""`solve`, the front door: an algorithm in the shell, with whatever the user asks for around it."""

import math
from collections.abc import Callable
from operator import length_hint
from pathlib import Path
from sys import maxsize

import attrs

from genfold.checks.errors import BadValueError, brief
from genfold.checks.settings import flag, optional_count, real_number
from genfold.core.algorithm import Algorithm, plan_of
from genfold.core.fold import ask
from genfold.core.resuming.earlier import algorithm_for
from genfold.core.state import State
from genfold.core.stops import Solved, Stop, Until, check_stop
from genfold.effects.checkpoints.checkpoint import Checkpoint
from genfold.effects.checkpoints.claims import Claims
from genfold.effects.files import FilePath, check_writable
from genfold.effects.log.calls import KeepWriting, Log
from genfold.effects.log.file import LogFile
from genfold.effects.log.resuming import taken_up
from genfold.effects.loop.callbacks import Clock, TimeLimit, Watch
from genfold.effects.loop.calls import Caller
from genfold.effects.loop.catching import Errors, FailureCount, checked_errors
from genfold.effects.loop.running import Callback, Run
from genfold.effects.loop.signals import CTRL_C, ENDINGS, Signals
from genfold.effects.sheets.reading import opened
from genfold.effects.showing.progress import Progress, calls_and_best
from genfold.effects.workers.pool import OnWorkers, batch_for
from genfold.observing.observe import knowing
from genfold.problems.columns import FlatRow, check_columns
from genfold.problems.observations import Observations, read_observations
from genfold.problems.problem import Guesses, Problem
from genfold.recipes.recommended import recommended
from genfold.recipes.stopping import usual_stop
from genfold.records.details import Constraints
from genfold.records.population import G
from genfold.sources.seeded import Seeded


def solve(
    problem: Problem[G] | Algorithm[G],
    seed: int = 0,
    until: Until[G, Seeded] | None = None,
    *,
    size: int | None = None,
    noisy: bool = False,
    guesses: Guesses[G] = (),
    known: Observations[G] | FilePath | None = None,
    budget: int | None = None,
    batch: int | None = None,
    seconds: float | None = None,
    progress: bool = False,
    checkpoint: FilePath | None = None,
    check_scores: bool = True,
    watch: Callable[[State[G, Seeded]], object] | None = None,
    log: Callable[[FlatRow], object] | FilePath | None = None,
    catch: Errors = (),
    workers: int | None = None,
    call_seconds: float | None = None,
) -> State[G, Seeded]:
    """Search until the problem is solved, progress ends or a limit is reached. Give the state.

    A problem is searched by `recommended`, which gets `size`, `noisy`, `budget` (the calls in all)
    and `batch` (the calls in each generation). An `Algorithm` runs as it is, but for those last
    two.

    - `until`: a `Stop`, or a function of the state.
    - `guesses`: chromosomes or records to score first. They must fit into one generation.
    - `known`: earlier results, in any form that `observe` takes. They spend no budget, and are
      believed: none is scored again, so they must be from this very objective.
    - `seconds`: a time limit. Scoring that is under way is finished first.
    - `progress`: show a bar with the best so far.
    - `checkpoint`: a file to save to as the run goes, and to resume from. A few saved chromosomes
      are scored again to check the objective, unless `check_scores` is false.
    - `watch`: a function that gets each state, from generation 0 or from the one that is resumed.
    - `log`: a function that gets a dictionary for each call, or the path of a CSV file.
    - `catch`: the exceptions for which a call scores NaN, and the run goes on.
    - `workers`: the processes to score on. They share the cores between their NumPys. Give a
      `batch` too, if the run must not depend on their number.
    - `call_seconds`: end any call that takes longer, as a `LostCallError`. This uses a worker.

    >>> import genfold as gf
    >>> solve(gf.equation("a + 2b + 3c + 4d = 30"), seed=7).best.score
    0.0
    """
    workers, errors = optional_count("workers", workers), checked_errors(catch)
    if batch is None and workers and workers > 1 and not isinstance(problem, Algorithm):
        batch = batch_for(workers, optional_count("budget", budget), length_hint(guesses, maxsize))
    algorithm = _algorithm(problem, size, noisy, budget, batch)
    source, until = Seeded(seed), _stop(algorithm, until)
    callbacks = _callbacks(watch, seconds, progress, counts_failures=bool(errors))
    save_to, log_to = _fixed(checkpoint), None if callable(log) else _fixed(log)
    with (
        Signals(CTRL_C + ENDINGS if save_to or workers else CTRL_C) as signals,
        Claims(save_to, log_to),
        OnWorkers(algorithm.problem, workers, call_seconds) as on_workers,
    ):
        caller = Caller(on_workers, signals, errors)
        saved = Checkpoint.read(save_to, algorithm, source) if save_to else None
        file, resumed = _log_and_state(log_to, algorithm, saved)
        if flag("check_scores", check_scores) and saved and resumed:
            saved.check_objective(resumed, algorithm, caller)
        origin = resumed or _beginning(algorithm, source, known, guesses)
        run = Run(algorithm, origin, until, guesses)
        if file:
            log, callbacks = file.put, [KeepWriting(file, bool(saved)), *callbacks]
        if callable(log):
            check_columns(run.algorithm.problem, of_calls=True)
            callbacks.insert(0, Log(log, resumed.evaluations if resumed else 0))
        if saved:
            return saved.run_and_save(run, caller, callbacks, file)
        return run.to_the_end(caller, callbacks)


def _log_and_state(
    path: Path | None, algorithm: Algorithm[G], saved: Checkpoint[G] | None
) -> tuple[LogFile | None, State[G, Seeded] | None]:
    """Give the log's file and the state to go on from, each brought up to the other."""
    state = saved.state if saved else None
    if path is None:
        return None, state
    algorithm = algorithm_for(algorithm, state)
    file, rows = LogFile.opened(path, algorithm.problem)
    return file, taken_up(file, rows, algorithm, state, saved.bookmark) if saved and state else None


def _algorithm(
    problem: Problem[G] | Algorithm[G],
    size: int | None,
    noisy: bool,
    budget: int | None,
    batch: int | None,
) -> Algorithm[G]:
    if not isinstance(problem, Algorithm):
        return recommended(problem, size, noisy=noisy, budget=budget, batch=batch)
    if size is not None or noisy:
        raise BadValueError(
            f"{'noisy' if noisy else 'size'} is a setting of recommended, and this Algorithm is "
            "built already: set it where you build that"
        )
    if budget is None and batch is None:
        return problem
    budget, batch = optional_count("budget", budget), optional_count("batch", batch)
    return attrs.evolve(problem, budget=budget or problem.budget, batch=batch or problem.batch)


def _beginning(
    algorithm: Algorithm[G],
    source: Seeded,
    known: Observations[G] | FilePath | None,
    guesses: Guesses[G],
) -> State[G, Seeded] | Seeded:
    """Give the state that earlier results make, or with none the source."""
    if known is None:
        return source
    problem = algorithm.problem
    earlier = read_observations(problem, opened(known, problem, Constraints()), Constraints())
    if earlier is None:
        return source
    return knowing(algorithm, source, earlier, ask(algorithm, source, guesses=guesses).guesses)


def _fixed(path: FilePath | None) -> Path | None:
    """Check a path, and make it absolute, for the objective may change the working folder."""
    if path is None:
        return None
    check_writable(path)
    return Path(path).absolute()


def _callbacks(
    watch: Callable[[State[G, Seeded]], object] | None,
    seconds: float | None,
    progress: bool,
    counts_failures: bool,
) -> list[Callback[G, Seeded]]:
    callbacks: list[Callback[G, Seeded]] = []
    clock = Clock()
    if watch is not None:
        if not callable(watch):
            raise BadValueError(f"watch must be a function of a state, not {brief(watch)}")
        callbacks.append(Watch(watch))
    if seconds is not None:
        seconds = real_number("seconds", seconds, 0)
        callbacks.append(TimeLimit(seconds, clock))
    if flag("progress", progress):
        callbacks.append(Progress(calls_and_best, clock, seconds))
    if counts_failures:
        callbacks.append(FailureCount())
    return callbacks


def _stop(algorithm: Algorithm[G], until: Until[G, Seeded] | None) -> Stop:
    budget = plan_of(algorithm).budget
    if budget.calls < math.inf:  # every run ends when its budget is spent
        return Solved() if until is None else check_stop(until) | Solved()
    return usual_stop(algorithm) if until is None else check_stop(until)
