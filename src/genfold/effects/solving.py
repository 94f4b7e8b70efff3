"""`solve`, the front door: `recommended` in the shell."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import cast

from genfold.core.algorithm import Algorithm, roles_of
from genfold.core.display import figure
from genfold.core.errors import BadValueError, GenfoldError, brief, notes_of
from genfold.core.guesses import Guess
from genfold.core.population import G
from genfold.core.problem import Problem
from genfold.core.randomness import Seeded
from genfold.core.running.logbook import Logbook
from genfold.core.settings import flag, real_number
from genfold.core.state import State, books_of
from genfold.core.stopping import Evaluations, Solved, Spent, Stalled, Stop, check_stop
from genfold.effects.files import FilePath, check_writable, is_stream, quoted
from genfold.effects.saving import read_document, save, state_of
from genfold.effects.shell import Shell
from genfold.effects.signals import ending_gently
from genfold.recipes.recommended import recommended

_STALL, _STALL_SHORT_OF_TARGET = 1_000, 10_000  # generations
_MOST_CALLS, _MOST_CALLS_PER_MEMBER = 200_000, 1_000
_CALLS_TO_RECOGNISE = 2  # the objective of a checkpoint, which may be dear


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
    if not (watch is None or callable(watch)):
        raise BadValueError(f"watch must be a function of a state, not {brief(watch)}")
    shell = Shell[G, Seeded](
        seconds=None if seconds is None else real_number("seconds", seconds, 0),
        watch=watch,
        status=_status if flag("progress", progress) else None,
    )
    if checkpoint is None:
        return shell.run(Logbook(algorithm, source, None, guesses), until)
    check_writable(checkpoint)
    logbook = Logbook(algorithm, source, _saved(checkpoint, algorithm, source), guesses)
    shell.save = None if is_stream(checkpoint) else partial(save, path=checkpoint)
    return ending_gently(
        partial(_saving_at_the_end, shell, logbook, until, checkpoint), then_end=True
    )


def _stop(algorithm: Algorithm[G], until: Stop | None) -> Stop:
    quota = roles_of(algorithm).quota
    if quota and quota.budget:  # every run ends when its budget is spent
        return Solved() if until is None else check_stop(until) | Solved()
    if until is not None:
        return check_stop(until)
    stall = _STALL if algorithm.problem.target is None else _STALL_SHORT_OF_TARGET
    calls = max(_MOST_CALLS, _MOST_CALLS_PER_MEMBER * algorithm.size)
    return (
        Solved()
        | Stalled(max(stall, 2 * (algorithm.patience or 0)))
        | Evaluations(calls)
        | Spent(quota)
    )


def _saved(path: FilePath, algorithm: Algorithm[G], source: Seeded) -> State[G, Seeded] | None:
    """Give the run in a checkpoint, or None if there is none yet."""
    if is_stream(path) or not Path(path).exists() or not Path(path).stat().st_size:
        return None
    calls = 0 if algorithm.scoring == "all" else _CALLS_TO_RECOGNISE
    advice = ". Give another checkpoint"
    state = state_of(read_document(path), path, algorithm, calls, advice, may_vary=True)
    if not (isinstance(state.source, Seeded) and state.source.seed == source.seed):
        raise BadValueError(
            f"{quoted(path)} holds a run from {state.source}, not from seed {brief(source.seed)}: "
            "give that seed, or another checkpoint"
        )
    return cast(State[G, Seeded], state)  # as was just checked


def _saving_at_the_end(
    shell: Shell[G, Seeded], logbook: Logbook[G, Seeded], until: Stop, path: FilePath
) -> State[G, Seeded]:
    try:
        final = shell.run(logbook, until)
        save(final, path)
    except BaseException as error:
        try:
            if state := logbook.hand_over(error):
                save(state, path)
        except GenfoldError as failure:  # it must not hide the first error
            notes_of(error).append(f"The checkpoint was not saved: {failure}")
        raise
    return final


def _status(state: State[G, Seeded]) -> str:
    front, best = books_of(state).front, state.best
    breach = "" if best.feasible else f" (infeasible by {figure(best.violation)})"
    members = "" if front is None else f", front of {len(front.scores)}"
    return f"{state.evaluations:,} calls, best {figure(best.score)}{breach}{members}"
