"""What a progress bar can say of a stop: how near it is, and why it holds."""

from genfold.core.budget import Budget
from genfold.core.state import State
from genfold.core.stops import (
    Both,
    Converged,
    Either,
    Evaluations,
    Generations,
    Solved,
    Spent,
    Stalled,
    StalledForShare,
    Stop,
    UsedUp,
)
from genfold.problems.problem import Problem
from genfold.records.population import G
from genfold.sources.source import S


def share_done(stop: Stop, state: State[G, S]) -> float | None:
    """Tell how near the state is to a count that ends the run, from 0 to 1, if there is one."""
    match stop:
        case Either(first, second) | Both(first, second):
            shares = [share_done(first, state), share_done(second, state)]
            known = [share for share in shares if share is not None]
            return (max if isinstance(stop, Either) else min)(known, default=None)
        case Generations(count):
            return min(state.generation, count) / max(count, 1)
        case Evaluations(count) | Spent(Budget(calls=int(count))):
            return min(state.evaluations, count) / max(count, 1)
        case _:
            return None


def reason(stop: Stop, problem: Problem[G], state: State[G, S]) -> str:
    """Say in plain words why a stop that has been reached holds."""
    match stop:
        case Either(first, second):
            return reason(first if first.reached(problem, state) else second, problem, state)
        case Both(first, _):
            return reason(first, problem, state)
        case Solved():
            return "the target is met"
        case Converged():
            return "the front no longer gains" if problem.goals else "independent restarts agree"
        case Stalled() | StalledForShare():
            return "there has been no progress for a long time"
        case Spent(Budget(calls=count)) if state.evaluations >= count:
            return "the budget is spent"
        case Evaluations(count) if state.evaluations >= count:
            return "the limit on calls is reached"
        case Spent() | Evaluations() | UsedUp():
            return "there is nothing new to try"
        case Generations():
            return "the last generation is reached"
        case _:
            return "your stop holds"
