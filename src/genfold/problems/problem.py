"""A problem: what to search, how to score it, and which way is better."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Generic, NoReturn, SupportsFloat, TypeAlias, cast, get_args

import attrs
import numpy as np

from genfold.arrays.frozen import set_field
from genfold.checks.errors import BadValueError, brief
from genfold.checks.settings import flag, plain, real_number
from genfold.problems.identity import objective_key
from genfold.problems.naming import GeneNames, by_name
from genfold.reading.cells import choice_in, number_in_cell, read_cell
from genfold.reading.labels import Frame, named
from genfold.records.details import Goal, NamedGoals, goal_names
from genfold.records.population import Chromosome, G, Population
from genfold.records.ranking import key_of
from genfold.records.readings import Readings, Result, as_scored
from genfold.records.scored import Scored, details_of, goals_of
from genfold.spaces import Mixed, Reals, Shares, Space, Symbols
from genfold.spaces.base import names_in

Guess: TypeAlias = Iterable[G] | Chromosome[G]
Guesses: TypeAlias = Iterable[Guess[G] | Mapping[str, object]] | Frame
Objective: TypeAlias = Callable[[tuple[G, ...]], SupportsFloat]
Verdict: TypeAlias = bool | np.bool_
Where: TypeAlias = Callable[[tuple[G, ...]], Verdict]
Repair: TypeAlias = Callable[[tuple[G, ...]], Iterable[G]]


def no_objective(genes: object) -> NoReturn:
    """Stand in for the objective of a problem whose scores come from outside."""
    raise BadValueError(
        "this problem has no objective, so genfold cannot score it. Give it one, or take the "
        "candidates from ask(algorithm, state) and hand their scores to tell(algorithm, brood, ...)"
    )


@attrs.frozen(init=False)
class Problem(Generic[G]):
    """What to search, how to score it, which way is better, and which score is good enough.

    The objective takes a tuple of genes, and returns a number or an `Outcome`. NaN is a failure.
    Leave it out if the scores come through `tell` or `observe`. `goals` has "min" or "max" for each
    of several scores, or is a dictionary that names one score or more.

    `where` is a cheap test of the genes. What fails it is never asked for: such a guess is refused,
    and such an earlier result is left out. Before that, `repair` gets each chromosome's genes, and
    gives those that are to be scored and kept in their place.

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
    where: Where[G] | None = attrs.field(default=None, kw_only=True, eq=objective_key, repr=False)
    repair: Repair[G] | None = attrs.field(default=None, kw_only=True, eq=objective_key, repr=False)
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
        where: Where[G] | None = None,
        repair: Repair[G] | None = None,
        goal_names: tuple[str, ...] = (),  # only so that `attrs.evolve` keeps them
    ) -> None:
        later = {"goals": goals, "where": where, "repair": repair, "goal_names": goal_names}
        self.__attrs_init__(space, objective, maximize, target, **later)  # type: ignore[arg-type]  # checked next

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.space, Space):
            raise BadValueError(f"space must be a space such as Integers, not {brief(self.space)}")
        if not callable(self.objective):
            raise BadValueError(f"objective must be a function, not {brief(self.objective)}")
        for name, function in ("where", self.where), ("repair", self.repair):
            if not (function is None or callable(function)):
                raise BadValueError(f"{name} must be a function, not {brief(function)}")
        set_field(self, "maximize", flag("maximize", self.maximize))
        set_field(self, "target", _checked_target(plain(self.target)))
        goals, names = _checked_goals(self.goals, self._goal_names)
        if len(goals) == 1 and not (self.maximize and goals == ("min",)):  # it is only a name
            set_field(self, "maximize", goals == ("max",))
            goals = ()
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
        return names_in(self.space)

    def _values_of(self, genes: tuple[G, ...]) -> Sequence[object]:
        """Give what a table shows for a chromosome: a value for each name, or for each gene."""
        return genes

    def _genes_in(self, row: Mapping[str, object]) -> Sequence[object]:
        """Undo that, for a row that may have been through a CSV file."""
        read: Callable[[object], object]
        if isinstance(space := self.space, Symbols):
            read = partial(choice_in, choices=space.symbols, labels=space.symbols)
        else:
            read = partial(number_in_cell, whole=not isinstance(space, Reals | Shares | Mixed))
        return [read_cell(row, column, read) for column in gene_columns(self)]

    def _genes_of(self, given: object) -> object:
        """Let a kind of problem accept chromosomes in its own form."""
        names = self._gene_names()
        values = named(given) if names else None
        return given if values is None else list(by_name(values, names).values())

    def _genes_of_guess(self, guess: object) -> object:
        """Let it be more lenient with one that has no score yet."""
        return self._genes_of(guess)

    def _lenient(self) -> "Problem[G]":
        """Let it give a copy that reads a number between two steps as the nearest."""
        return self

    def _earlier(self) -> "Problem[G] | None":
        """Let it say that earlier releases searched another space, in which old runs go on."""
        return None

    def _hangs_on_rounding(self, genes: tuple[G, ...]) -> bool:
        """Let it say that earlier releases may have scored a chromosome wrongly, by rounding."""
        return False


def hangs_on_rounding(problem: Problem[G], genes: tuple[G, ...]) -> bool:
    return problem._hangs_on_rounding(genes)


def is_equation(problem: Problem[G]) -> bool:
    return problem._is_equation()


def gene_names_of(problem: Problem[G]) -> tuple[str, ...]:
    return problem._gene_names()


def gene_columns(problem: Problem[G]) -> Sequence[str]:
    return gene_names_of(problem) or [f"gene.{place}" for place in range(problem.space.length)]


def genes_of(problem: Problem[G], given: object) -> object:
    """Give the genes of a chromosome, which may be in the problem's own form."""
    return problem._genes_of(given)


def genes_of_guess(problem: Problem[G], guess: object) -> object:
    return problem._genes_of_guess(guess)


def lenient(problem: Problem[G]) -> Problem[G]:
    return problem._lenient()


def earlier_of(problem: Problem[G]) -> Problem[G] | None:
    return problem._earlier()


def problem_in(problem: Problem[G], space: object) -> Problem[G]:
    """Give the problem as earlier releases saw it, if this was its space then. Else keep it."""
    earlier = None if space == problem.space else problem._earlier()
    return earlier if earlier and earlier.space == space else problem


def named_goals(problem: Problem[G]) -> tuple[Goal, ...]:
    """Give the goals as results carry them: with their names, if they have any."""
    names = problem._goal_names
    return NamedGoals.of(problem.goals, names) if names else problem.goals


def goal_names_of(problem: Problem[G]) -> tuple[str, ...]:
    return problem._goal_names


def scored_for(problem: Problem[G], population: Population[G], readings: Readings) -> Scored[G]:
    """Put chromosomes and their results together, as those of this problem."""
    return as_scored(population, readings, maximizes(problem), named_goals(problem))


def legend_for(problem: Problem[G]) -> GeneNames | None:
    names = gene_names_of(problem)
    return GeneNames(names, problem.space) if names else None


def values_of(problem: Problem[G], genes: tuple[G, ...]) -> Sequence[object]:
    return problem._values_of(genes)


def genes_in_row(problem: Problem[G], row: Mapping[str, object]) -> Sequence[object]:
    return problem._genes_in(row)


def maximizes(problem: Problem[G]) -> bool:
    """Tell whether a higher score is better in the first goal, or in the only one."""
    return problem.goals[0] == "max" if problem.goals else problem.maximize


def other_direction(scored: Scored[G], problem: Problem[G]) -> str | None:
    """Name the way in which the scores go, if it is not the problem's."""
    if problem.goals or (details_of(scored) and goals_of(scored)):
        names, ours = goal_names(goals_of(scored)), problem._goal_names
        if names != ours and sorted(names) == sorted(ours):
            return f"its goals in the order {brief(names)}"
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
    is_named = isinstance(goals, Mapping)
    if isinstance(goals, Mapping):
        if not all(isinstance(name, str) and name for name in goals):
            raise BadValueError(
                f"a goal's name is a string, as in {{'cost': 'min'}}: {brief(goals)}"
            )
        goals, names = tuple(goals.values()), tuple(goals)
    if not isinstance(goals, list | tuple) or not all(goal in get_args(Goal) for goal in goals):
        raise BadValueError(f"goals are a list of 'min' and 'max', not {brief(goals)}")
    if len(goals) == 1 and not is_named:
        raise BadValueError(
            "a list of goals is for two scores or more; for one, use maximize=True or False, or "
            "name it, as in {'yield': 'max'}"
        )
    checked = cast(tuple[Goal, ...], tuple(goals))  # each was just checked
    return checked, names if len(names) == (len(checked) or 1) else ()
