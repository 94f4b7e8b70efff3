"""When to stop, as data. Conditions join with `|` (either) and `&` (both)."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TypeAlias

import attrs

from genfold.arrays.frozen import set_field
from genfold.checks.errors import BadValueError, brief, warn
from genfold.checks.settings import whole_number
from genfold.core.budget import Budget
from genfold.core.learning import has_converged
from genfold.core.state import State, archive_of
from genfold.problems.identity import takes
from genfold.problems.problem import Problem, Verdict
from genfold.records.population import G
from genfold.sources.source import S

_MOST_IDLE = 1000  # generations


class Stop(ABC):
    """A condition on a state. Join stops with `|` and `&`, also to plain functions of the state.

    For one of your own, write a subclass that defines `reached(problem, state)`.

    >>> Generations(50) | Solved()
    (Generations(count=50) | Solved())
    """

    __slots__ = ()

    @abstractmethod
    def reached(self, problem: Problem[G], state: State[G, S]) -> bool:
        """Tell whether a run of this problem should stop at this state."""

    def __or__(self, other: "Until[G, S]") -> "Stop":
        return Either(self, check_stop(other)) if _is_meant_as_a_stop(other) else NotImplemented

    def __and__(self, other: "Until[G, S]") -> "Stop":
        return Both(self, check_stop(other)) if _is_meant_as_a_stop(other) else NotImplemented

    def __ror__(self, other: "Until[G, S]") -> "Stop":
        return check_stop(other) | self if _is_meant_as_a_stop(other) else NotImplemented

    def __rand__(self, other: "Until[G, S]") -> "Stop":
        return check_stop(other) & self if _is_meant_as_a_stop(other) else NotImplemented

    def __bool__(self) -> bool:
        warn(
            "a stop is always true, so `a or b` and `a and b` drop one of the two: join stops "
            "with | and &, and test for a missing one with `is None`"
        )
        return True


Until: TypeAlias = Stop | Callable[[State[G, S]], Verdict]


@attrs.frozen
class _When(Stop):
    """A plain function of the state, as a stop."""

    holds: Callable[..., object]

    def reached(self, problem: Problem[G], state: State[G, S]) -> bool:
        if not isinstance(verdict := self.holds(state), Verdict):
            raise BadValueError(f"the stop returned {brief(verdict)}: return True or False")
        return bool(verdict)


@attrs.frozen
class _Counted(Stop):
    count: int

    def __attrs_post_init__(self) -> None:
        set_field(self, "count", whole_number(f"the count of {type(self).__name__}", self.count, 0))


@attrs.frozen
class Generations(_Counted):
    """Stop at this generation, counted from generation 0."""

    def reached(self, problem: Problem[G], state: State[G, S]) -> bool:
        """Tell whether the state is that far on."""
        return state.generation >= self.count


@attrs.frozen
class Evaluations(_Counted):
    """Stop once this many chromosomes have been scored, or once no new ones turn up.

    The last generation may pass the count. For costly calls, give a `budget` instead.
    """

    def reached(self, problem: Problem[G], state: State[G, S]) -> bool:
        """Tell whether so many calls have been made, or the space is used up."""
        return state.evaluations >= self.count or UsedUp().reached(problem, state)


@attrs.frozen
class Stalled(_Counted):
    """Stop when neither the best nor the front has improved for this many generations."""

    def reached(self, problem: Problem[G], state: State[G, S]) -> bool:
        """Tell whether the last progress is that old."""
        front = archive_of(state).front
        progress = max(state.best.generation, front.generation if front else 0)
        return state.generation - progress >= self.count


@attrs.frozen
class StalledForShare(Stop):
    """Stop when the best has not improved for this share of the run so far."""

    share: float

    def reached(self, problem: Problem[G], state: State[G, S]) -> bool:
        return state.generation - state.best.generation >= self.share * state.generation


@attrs.frozen
class Converged(Stop):
    """Stop when the learner says that its search is done, with so many times its usual evidence."""

    times: int

    def reached(self, problem: Problem[G], state: State[G, S]) -> bool:
        return has_converged(state.memory, self.times)


@attrs.frozen
class Solved(Stop):
    """Stop when the best breaks no constraint, and reaches the problem's target.

    With no target it never holds, so `run` refuses a stop that waits for it.
    """

    def reached(self, problem: Problem[G], state: State[G, S]) -> bool:
        """Tell whether the target is met. In a noisy run, that must be beyond doubt."""
        best, doubt = state.best, archive_of(state).top.doubt()
        cautious = best.score - doubt if problem.maximize else best.score + doubt
        return best.feasible and problem.is_solved_by(cautious)


@attrs.frozen
class UsedUp(Stop):
    """Stop when nothing new has turned up for so long that nothing will."""

    def reached(self, problem: Problem[G], state: State[G, S]) -> bool:
        return state.idle >= _MOST_IDLE


@attrs.frozen
class Spent(Stop):
    """Stop when a run has no call left in its budget, or no chromosome left in its space."""

    budget: Budget

    def reached(self, problem: Problem[G], state: State[G, S]) -> bool:
        # Nobody has counted those that pass `where`. But a generation goes without a call only
        # after far more random draws than such a small space has chromosomes.
        is_narrowed = problem.where or problem.repair
        has_none_left = is_narrowed and state.idle and self.budget.chromosomes < math.inf
        return bool(has_none_left) or not self.budget.calls_left(state)


@attrs.frozen(repr=False)
class Either(Stop):
    first: Stop
    second: Stop

    def reached(self, problem: Problem[G], state: State[G, S]) -> bool:
        return self.first.reached(problem, state) or self.second.reached(problem, state)

    def __repr__(self) -> str:
        return f"({self.first} | {self.second})"


@attrs.frozen(repr=False)
class Both(Stop):
    first: Stop
    second: Stop

    def reached(self, problem: Problem[G], state: State[G, S]) -> bool:
        return self.first.reached(problem, state) and self.second.reached(problem, state)

    def __repr__(self) -> str:
        return f"({self.first} & {self.second})"


def _is_meant_as_a_stop(until: object) -> bool:
    return isinstance(until, Stop) or callable(until)


def check_stop(until: Until[G, S]) -> Stop:
    if isinstance(until, Stop):
        return until
    if not callable(until) or isinstance(until, type) or not takes(until, 1):
        raise BadValueError(
            "until must be a stop such as Generations(50), or a function of the state alone, "
            f"not {brief(until)}"
        )
    return _When(until)


def sure_to_come(given: Until[G, S], problem: Problem[G], budget: Budget) -> Stop:
    """Refuse a stop that could never come, and end a wait that has become hopeless."""
    until = check_stop(given)
    if budget.calls < math.inf:
        return until | Spent(budget) | UsedUp()
    if _needs_target(until) and problem.target is None:
        raise BadValueError(f"until={until} would never stop, for the problem has no target")
    return until | UsedUp() if _needs_target(until) or _has_function(until) else until


def _has_function(stop: Stop) -> bool:
    """Nobody knows what a function waits for. In a used-up space it may never come."""
    if isinstance(stop, Either | Both):
        return _has_function(stop.first) or _has_function(stop.second)
    return isinstance(stop, _When)


def _needs_target(stop: Stop) -> bool:
    """Tell whether the condition can only be reached by a problem that has a target."""
    match stop:
        case Either(first, second):
            return _needs_target(first) and _needs_target(second)
        case Both(first, second):
            return _needs_target(first) or _needs_target(second)
        case _:
            return isinstance(stop, Solved)
