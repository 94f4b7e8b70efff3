"""A problem: what to search, how to score it, and which way is better."""

from collections.abc import Callable, Iterable, Sequence
from typing import Generic, NoReturn, SupportsFloat, TypeAlias, cast, get_args

import attrs

from genfold.arrays.frozen import set_field
from genfold.checks.errors import BadValueError, brief
from genfold.checks.settings import flag, plain, real_number
from genfold.problems.identity import objective_key
from genfold.problems.naming import by_name
from genfold.records.labels import named
from genfold.records.population import Chromosome, G
from genfold.records.ranking import key_of
from genfold.records.readings import Result
from genfold.records.scored import Goal, Scored, goals_of
from genfold.spaces import Space

Guess: TypeAlias = Iterable[G] | Chromosome[G]
Objective: TypeAlias = Callable[[tuple[G, ...]], SupportsFloat]


def no_objective(genes: object) -> NoReturn:
    """Stand in for the objective of a problem whose scores come from outside."""
    raise BadValueError(
        "this problem has no objective, so genfold cannot score it. Give it one, or take the "
        "candidates from ask(algorithm, state) and hand their scores to tell(algorithm, brood, ...)"
    )


@attrs.frozen(init=False)
class Problem(Generic[G]):
    """What to search, how to score it, which way is better, and which score is good enough.

    >>> from genfold import Integers
    >>> problem = Problem(Integers(0, 1, length=8), sum, maximize=True, target=8)
    >>> problem.is_solved_by(7), problem.is_solved_by(8)
    (False, True)
    """

    space: Space[G]
    objective: Objective[G] = attrs.field(default=no_objective, eq=objective_key)
    maximize: bool = False
    target: float | None = None
    goals: tuple[Goal, ...] = attrs.field(default=(), kw_only=True)

    # Written out, so that it can take an objective that returns a tuple of scores.
    def __init__(
        self,
        space: Space[G],
        objective: Callable[[tuple[G, ...]], Result] = no_objective,
        maximize: bool = False,
        target: float | None = None,
        *,
        goals: Sequence[Goal] = (),
    ) -> None:
        self.__attrs_init__(space, objective, maximize, target, goals=goals)  # type: ignore[arg-type]  # checked next

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.space, Space):
            raise BadValueError(f"space must be a space such as Integers, not {brief(self.space)}")
        if not callable(self.objective):
            raise BadValueError(f"objective must be a function, not {brief(self.objective)}")
        set_field(self, "maximize", flag("maximize", self.maximize))
        set_field(self, "target", _checked_target(plain(self.target)))
        set_field(self, "goals", _checked_goals(self.goals))
        if self.goals and self.maximize:
            raise BadValueError("goals say which way each score goes: drop maximize=True")
        if self.goals and self.target is not None:
            raise BadValueError("several goals have a front, and no target: drop the target")

    def is_solved_by(self, score: float) -> bool:
        """Tell whether the score reaches the target. With no target, none does."""
        if self.target is None:
            return False
        return key_of(score, 0, self.maximize) <= key_of(self.target, 0, self.maximize)

    def _gene_names(self) -> tuple[str, ...]:
        """Let a kind of problem give its genes names."""
        return ()

    def _genes_of(self, guess: object) -> object:
        """Let a kind of problem accept guesses in its own form."""
        names = self._gene_names()
        values = named(guess) if names else None
        return guess if values is None else list(by_name(values, names).values())


def gene_names_of(problem: Problem[G]) -> tuple[str, ...]:
    return problem._gene_names()


def genes_of(problem: Problem[G], guess: object) -> object:
    """Give the genes of a guess, which may be in the problem's own form."""
    return problem._genes_of(guess)


def maximizes(problem: Problem[G]) -> bool:
    """Tell whether a higher score is better in the first goal, or in the only one."""
    return problem.goals[0] == "max" if problem.goals else problem.maximize


def other_direction(scored: Scored[G], problem: Problem[G]) -> str | None:
    """Name the way in which the scores go, if it is not the problem's."""
    if problem.goals or goals_of(scored):
        return None if goals_of(scored) == problem.goals else f"goals={goals_of(scored)}"
    return None if scored.maximize == problem.maximize else f"maximize={scored.maximize}"


def check_problem(problem: Problem[G]) -> Problem[G]:
    if not isinstance(problem, Problem):
        raise BadValueError(f"problem must be a Problem or an equation(...), not {brief(problem)}")
    return problem


def _checked_target(target: object) -> object:
    if target is not None:
        real_number("target", target)
    if isinstance(target, int) and abs(target) >= 2**53:
        raise BadValueError(
            f"target {brief(target)} is too large for scores, which are floats, "
            "to reach it exactly: subtract it inside the objective"
        )
    return target


def _checked_goals(goals: object) -> tuple[Goal, ...]:
    if not isinstance(goals, list | tuple) or not all(goal in get_args(Goal) for goal in goals):
        raise BadValueError(f"goals are a list of 'min' and 'max', not {brief(goals)}")
    if len(goals) == 1:
        raise BadValueError("goals are for two scores or more; for one, use maximize=True or False")
    return cast(tuple[Goal, ...], tuple(goals))  # each was just checked
