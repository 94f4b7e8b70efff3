"""A problem: what to search, how to score it, and which way is better."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Generic, NoReturn, SupportsFloat, TypeAlias, cast, get_args

import attrs

from genfold.arrays.frozen import set_field
from genfold.checks.errors import BadValueError, brief
from genfold.checks.settings import flag, plain, real_number
from genfold.problems.identity import objective_key
from genfold.problems.naming import by_name
from genfold.records.cells import choice_in, number_in_cell
from genfold.records.details import Goal, NamedGoals
from genfold.records.labels import Frame, named
from genfold.records.population import Chromosome, G, Population
from genfold.records.ranking import key_of
from genfold.records.readings import Readings, Result, as_scored
from genfold.records.scored import Scored, details_of, goals_of
from genfold.spaces import Mixed, Reals, Space, Symbols

Guess: TypeAlias = Iterable[G] | Chromosome[G]
Guesses: TypeAlias = Iterable[Guess[G] | Mapping[str, object]] | Frame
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
    _goal_names: tuple[str, ...] = attrs.field(default=(), kw_only=True, repr=False)

    # Written out, so that it can take an objective that returns a tuple of scores.
    def __init__(
        self,
        space: Space[G],
        objective: Callable[[tuple[G, ...]], Result] = no_objective,
        maximize: bool = False,
        target: float | None = None,
        *,
        goals: Sequence[Goal] | Mapping[str, Goal] = (),
        goal_names: tuple[str, ...] = (),  # only so that `attrs.evolve` keeps them
    ) -> None:
        self.__attrs_init__(space, objective, maximize, target, goals=goals, goal_names=goal_names)  # type: ignore[arg-type]  # checked next

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.space, Space):
            raise BadValueError(f"space must be a space such as Integers, not {brief(self.space)}")
        if not callable(self.objective):
            raise BadValueError(f"objective must be a function, not {brief(self.objective)}")
        set_field(self, "maximize", flag("maximize", self.maximize))
        set_field(self, "target", _checked_target(plain(self.target)))
        goals, names = _checked_goals(self.goals, self._goal_names)
        set_field(self, "goals", goals)
        set_field(self, "_goal_names", names)
        if self.goals and self.maximize:
            raise BadValueError("goals say which way each score goes: drop maximize=True")
        if self.goals and self.target is not None:
            raise BadValueError("several goals have a front, and no target: drop the target")

    def is_solved_by(self, score: float) -> bool:
        """Tell whether the score reaches the target. With no target, none does."""
        if self.target is None:
            return False
        return key_of(score, 0, self.maximize) <= key_of(self.target, 0, self.maximize)

    def _is_equation(self) -> bool:
        """Let a kind of problem say that its score is how far an equation is missed."""
        return False

    def _gene_names(self) -> tuple[str, ...]:
        """Let a kind of problem give its genes names."""
        return ()

    def _values_of(self, genes: tuple[G, ...]) -> Sequence[object]:
        """Give what a table shows for a chromosome: a value for each name, or for each gene."""
        return genes

    def _gene_in(self, place: int, cell: object) -> object:
        """Undo that, for one value that may have been through a CSV file."""
        if isinstance(self.space, Symbols):
            return choice_in(cell, self.space.symbols, self.space.symbols)
        return number_in_cell(cell, whole=not isinstance(self.space, Reals | Mixed))

    def _genes_of(self, guess: object) -> object:
        """Let a kind of problem accept guesses in its own form."""
        names = self._gene_names()
        values = named(guess) if names else None
        return guess if values is None else list(by_name(values, names).values())


def is_equation(problem: Problem[G]) -> bool:
    return problem._is_equation()


def gene_names_of(problem: Problem[G]) -> tuple[str, ...]:
    return problem._gene_names()


def genes_of(problem: Problem[G], guess: object) -> object:
    """Give the genes of a guess, which may be in the problem's own form."""
    return problem._genes_of(guess)


def named_goals(problem: Problem[G]) -> tuple[Goal, ...]:
    """Give the goals as results carry them: with their names, if they have any."""
    return (
        NamedGoals.of(problem.goals, problem._goal_names) if problem._goal_names else problem.goals
    )


def scored_for(problem: Problem[G], population: Population[G], readings: Readings) -> Scored[G]:
    """Put chromosomes and their results together, as those of this problem."""
    if not problem.goals:
        return as_scored(population, readings, problem.maximize, ())
    return as_scored(population, readings, maximizes(problem), named_goals(problem))


def values_of(problem: Problem[G], genes: tuple[G, ...]) -> Sequence[object]:
    return problem._values_of(genes)


def gene_in_cell(problem: Problem[G], place: int, cell: object) -> object:
    return problem._gene_in(place, cell)


def maximizes(problem: Problem[G]) -> bool:
    """Tell whether a higher score is better in the first goal, or in the only one."""
    return problem.goals[0] == "max" if problem.goals else problem.maximize


def other_direction(scored: Scored[G], problem: Problem[G]) -> str | None:
    """Name the way in which the scores go, if it is not the problem's."""
    if problem.goals or (details_of(scored) and goals_of(scored)):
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


def _checked_goals(
    goals: object, names: tuple[str, ...]
) -> tuple[tuple[Goal, ...], tuple[str, ...]]:
    if isinstance(goals, Mapping):
        if not all(isinstance(name, str) and name for name in goals):
            raise BadValueError(
                f"a goal's name is a string, as in {{'cost': 'min'}}: {brief(goals)}"
            )
        goals, names = tuple(goals.values()), tuple(goals)
    if not isinstance(goals, list | tuple) or not all(goal in get_args(Goal) for goal in goals):
        raise BadValueError(f"goals are a list of 'min' and 'max', not {brief(goals)}")
    if len(goals) == 1:
        raise BadValueError("goals are for two scores or more; for one, use maximize=True or False")
    checked = cast(tuple[Goal, ...], tuple(goals))  # each was just checked
    return checked, names if len(names) == len(checked) else ()
