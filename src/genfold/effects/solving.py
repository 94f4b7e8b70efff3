"""`solve`, the front door: `recommended` in the shell."""

import math
from collections.abc import Callable, Iterable
from pathlib import Path

from genfold.checks.errors import BadValueError, brief
from genfold.checks.settings import flag, real_number
from genfold.core.algorithm import Algorithm, plan_of
from genfold.core.state import State
from genfold.core.stops import Evaluations, Solved, Spent, Stalled, Stop, check_stop
from genfold.effects.callbacks import Clock, TimeLimit, Watch
from genfold.effects.checkpoints import resumed_state, run_and_save
from genfold.effects.files import Claim, FilePath, check_writable
from genfold.effects.progress import Progress, calls_and_best
from genfold.effects.running import Callback, Run
from genfold.effects.signals import CTRL_C, ENDINGS, Signals
from genfold.problems.problem import Guess, Problem
from genfold.recipes.recommended import recommended
from genfold.records.population import G
from genfold.sources.seeded import Seeded

_STALL, _STALL_SHORT_OF_TARGET = 1_000, 10_000  # generations
_MOST_CALLS, _MOST_CALLS_PER_MEMBER = 200_000, 1_000


def solve(
    problem: Problem[G],
    seed: int = 0,
    until: Stop | None = None,
    *,
    size: int | None = None,
    noisy: bool = False,
    guesses: Iterable[Guess[G]] = (),
    budget: int | None = None,
    batch: int | None = None,
    seconds: float | None = None,
    progress: bool = False,
    checkpoint: FilePath | None = None,
    check_scores: bool = True,
    watch: Callable[[State[G, Seeded]], object] | None = None,
) -> State[G, Seeded]:
    """Run `recommended` until the problem is solved, progress ends or a limit is reached.

    >>> import genfold as gf
    >>> solve(gf.equation("a + 2b + 3c + 4d = 30"), seed=7).best.score
    0.0
    """
    algorithm = recommended(problem, size, noisy=noisy, budget=budget, batch=batch)
    source = Seeded(seed)
    until = _stop(algorithm, until)
    callbacks = _callbacks(watch, seconds, progress)
    check_scores = flag("check_scores", check_scores)
    if checkpoint is None:
        with Signals(CTRL_C) as signals:
            return Run(algorithm, source, until, guesses).to_the_end(callbacks, signals)
    check_writable(checkpoint)
    path = Path(checkpoint).absolute()  # the objective may change the working folder
    with Signals(CTRL_C + ENDINGS) as signals, Claim(path):
        origin = resumed_state(path, algorithm, source, check_scores) or source
        return run_and_save(Run(algorithm, origin, until, guesses), callbacks, signals, path)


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
