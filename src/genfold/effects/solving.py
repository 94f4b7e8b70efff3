"""`solve`, the front door: an algorithm in the shell, with whatever the user asks for around it."""

import math
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from genfold.checks.errors import BadValueError, brief
from genfold.checks.settings import flag, optional_count, real_number
from genfold.core.algorithm import Algorithm, plan_of
from genfold.core.fold import ask
from genfold.core.observing import knowing
from genfold.core.state import State
from genfold.core.stops import Evaluations, Solved, Spent, Stalled, Stop, check_stop
from genfold.effects.callbacks import Clock, TimeLimit, Watch
from genfold.effects.calls import Caller
from genfold.effects.catching import Errors, FailureCount, checked_errors
from genfold.effects.checkpoints import resumed_state, run_and_save
from genfold.effects.csv_log import CsvLog
from genfold.effects.files import Claim, FilePath, are_one_file, check_writable, is_stream
from genfold.effects.log import Log
from genfold.effects.pool import OnWorkers, batch_for
from genfold.effects.progress import Progress, calls_and_best
from genfold.effects.running import Callback, Run
from genfold.effects.signals import CTRL_C, ENDINGS, Signals
from genfold.problems.columns import FlatRow, check_columns
from genfold.problems.observations import Observations, read_observations
from genfold.problems.problem import Guess, Problem
from genfold.recipes.recommended import recommended
from genfold.records.population import G
from genfold.sources.seeded import Seeded

_STALL, _STALL_SHORT_OF_TARGET = 1_000, 10_000  # generations
_MOST_CALLS, _MOST_CALLS_PER_MEMBER = 200_000, 1_000


def solve(
    problem: Problem[G] | Algorithm[G],
    seed: int = 0,
    until: Stop | None = None,
    *,
    size: int | None = None,
    noisy: bool = False,
    guesses: Iterable[Guess[G]] = (),
    known: Observations[G] | None = None,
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
    """Search until the problem is solved, progress ends or a limit is reached.

    A problem is searched by `recommended`, and an `Algorithm` as it is.

    >>> import genfold as gf
    >>> solve(gf.equation("a + 2b + 3c + 4d = 30"), seed=7).best.score
    0.0
    """
    workers, check_scores = optional_count("workers", workers), flag("check_scores", check_scores)
    algorithm = _algorithm(problem, size, noisy, budget, batch, workers)
    source, until, errors = Seeded(seed), _stop(algorithm, until), checked_errors(catch)
    callbacks = [*_callbacks(watch, seconds, progress), *[FailureCount[G, Seeded]()] * bool(errors)]
    checkpoint, log_file = _files(checkpoint, None if callable(log) else log)
    if log is not None:
        check_columns(algorithm.problem, of_calls=True)
    with (
        Signals(CTRL_C + ENDINGS if checkpoint or workers else CTRL_C) as signals,
        _claimed(checkpoint),
        _claimed(log_file),
        OnWorkers(algorithm.problem, workers, call_seconds) as on_workers,
    ):
        caller, resumed = Caller(on_workers, signals, errors), None
        if checkpoint:
            resumed = resumed_state(checkpoint, algorithm, source, caller if check_scores else None)
        run = (
            Run(algorithm, resumed, until)
            if resumed
            else _new_run(algorithm, source, until, known, guesses)
        )
        write = CsvLog.opened(log_file, algorithm.problem, resumed).write if log_file else log
        if callable(write):
            callbacks.insert(0, Log(write, run.evaluations()))
        if checkpoint:
            return run_and_save(run, caller, callbacks, checkpoint)
        return run.to_the_end(caller, callbacks)


def _algorithm(
    problem: Problem[G] | Algorithm[G],
    size: int | None,
    noisy: bool,
    budget: int | None,
    batch: int | None,
    workers: int | None,
) -> Algorithm[G]:
    if not isinstance(problem, Algorithm):
        if batch is None and workers and workers > 1:
            batch = batch_for(workers)
        return recommended(problem, size, noisy=noisy, budget=budget, batch=batch)
    given = {"size": size, "noisy": noisy or None, "budget": budget, "batch": batch}
    for name, value in given.items():
        if value is not None:
            other_way = ", or stop with until=Evaluations(...)" * (name == "budget")
            raise BadValueError(
                f"{name} is a setting of recommended, and this Algorithm is built already: "
                f"set it where you build that{other_way}"
            )
    return problem


def _new_run(
    algorithm: Algorithm[G],
    source: Seeded,
    until: Stop,
    known: Observations[G] | None,
    guesses: Iterable[Guess[G]],
) -> Run[G, Seeded]:
    earlier = None if known is None else read_observations(algorithm.problem, known)
    if earlier is None:
        return Run(algorithm, source, until, guesses)
    given = ask(algorithm, source, guesses=guesses).guesses
    return Run(algorithm, knowing(algorithm, source, earlier, given), until)


def _files(checkpoint: FilePath | None, log: FilePath | None) -> tuple[Path | None, Path | None]:
    """Check both paths, and fix them now, for the objective may change the working folder."""
    for path in checkpoint, log:
        if path is not None:
            check_writable(path)
    if checkpoint and log and not is_stream(log) and are_one_file(checkpoint, log):
        raise BadValueError("checkpoint and log name the same file: give each its own")
    return Path(checkpoint).absolute() if checkpoint else None, Path(
        log
    ).absolute() if log else None


def _claimed(path: Path | None) -> AbstractContextManager[None]:
    return Claim(path) if path else nullcontext()


def _callbacks(
    watch: Callable[[State[G, Seeded]], object] | None, seconds: float | None, progress: bool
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
    return callbacks


def _stop(algorithm: Algorithm[G], until: Stop | None) -> Stop:
    budget = plan_of(algorithm).budget
    if budget.calls < math.inf:  # every run ends when its budget is spent
        return Solved() if until is None else check_stop(until) | Solved()
    if until is not None:
        return check_stop(until)
    stall = _STALL if algorithm.problem.target is None else _STALL_SHORT_OF_TARGET
    calls = max(_MOST_CALLS, _MOST_CALLS_PER_MEMBER * algorithm.size)
    return (
        Solved()
        | Stalled(max(stall, 2 * (algorithm.patience or 0)))
        | Evaluations(calls)
        | Spent(budget)
    )
