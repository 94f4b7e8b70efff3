"""The paper's step 1: the settings of a run, and the plan that they make."""

from collections.abc import Callable
from functools import cached_property
from typing import Generic, get_args

import attrs

from genfold.arrays.frozen import set_field
from genfold.checks.errors import BadValueError, brief
from genfold.checks.settings import optional_count
from genfold.core.archiving import keepers_for
from genfold.core.learning import ByLearner, Learner, by_breeding, learner_key, learner_name
from genfold.core.plan import Plan
from genfold.core.stages import Scoring, stages_for
from genfold.core.state import Maker
from genfold.core.tuning import Tuning
from genfold.problems.foreign import legend_for
from genfold.problems.identity import operator_key, operator_name
from genfold.problems.problem import Problem, check_problem, no_objective
from genfold.records.population import G
from genfold.roles.guards import guarded
from genfold.roles.shapes import Crossover, Mutation, Selection, Survival
from genfold.spaces import check_size


@attrs.frozen
class Algorithm(Generic[G]):
    """A problem, a population size and one operator for each role: settings, and no state.

    `scoring` says whom a generation scores: the "children", only the "new" ones among them, or
    "all", elders too. After `patience` generations in which no child beats all the elders, the
    run starts afresh from a random population. A `learner` gives the search a memory.
    """

    problem: Problem[G]
    size: int
    select: Selection[G] = attrs.field(eq=operator_key, repr=operator_name)
    cross: Crossover[G] = attrs.field(eq=operator_key, repr=operator_name)
    mutate: Mutation[G] = attrs.field(eq=operator_key, repr=operator_name)
    survive: Survival[G] = attrs.field(eq=operator_key, repr=operator_name)
    scoring: Scoring = attrs.field(default="children", kw_only=True)
    patience: int | None = attrs.field(default=None, kw_only=True)
    learner: Learner[G] | None = attrs.field(
        default=None, kw_only=True, eq=operator_key, repr=learner_name
    )
    _tuning: Tuning = attrs.field(default=Tuning(), kw_only=True, repr=False)

    def __attrs_post_init__(self) -> None:
        set_field(self, "size", check_size(check_problem(self.problem).space, self.size))
        set_field(self, "patience", optional_count("patience", self.patience))
        if self.scoring not in get_args(Scoring):
            raise BadValueError(f"scoring is one of {get_args(Scoring)}, not {brief(self.scoring)}")
        if not (self.learner is None or callable(self.learner)):
            raise BadValueError(f"learner must be a function, not {brief(self.learner)}")

    @cached_property
    def _plan(self) -> Plan[G]:
        return _planned(self)


def plan_of(algorithm: Algorithm[G]) -> Plan[G]:
    """Give an algorithm's plan. The first call makes it, and refuses an operator that is unfit."""
    if not isinstance(algorithm, Algorithm):
        raise BadValueError(
            f"wanted an Algorithm such as recommended(problem) first, not {brief(algorithm)}"
        )
    return algorithm._plan


def tuned(algorithm: Algorithm[G], tuning: Tuning) -> Algorithm[G]:
    """Give an algorithm a tuning, which is for the learner and the operators that it has now."""
    for_these = attrs.evolve(tuning, learner=algorithm.learner, operators=_operators(algorithm))
    return attrs.evolve(algorithm, tuning=for_these)


def recipe_of(algorithm: Algorithm[G]) -> Callable[[Problem[G]], object] | None:
    """Give what would make this algorithm for another problem, unless the user has changed it."""
    recipe = algorithm._tuning.recipe
    return recipe if recipe and recipe(algorithm.problem) == algorithm else None


def _operators(algorithm: Algorithm[G]) -> tuple[object, ...]:
    """List what, once it is swapped, means that the user wants to do the breeding."""
    return (
        algorithm.select,
        algorithm.cross,
        algorithm.mutate,
        algorithm.survive,
        algorithm.patience,
    )


def _as_it_runs(algorithm: Algorithm[G]) -> Algorithm[G]:
    """Whoever swaps an operator of `recommended` expects all the children to come from it."""
    tuning = algorithm._tuning
    has_our_learner = tuning.is_for_learner(algorithm.learner)
    if not tuning.is_for_operators(_operators(algorithm)):
        learner = None if has_our_learner else algorithm.learner
        return attrs.evolve(algorithm, learner=learner, tuning=tuning.for_other_operators())
    if has_our_learner:  # which restarts by itself
        return attrs.evolve(algorithm, patience=None)
    return algorithm


def _planned(given: Algorithm[G]) -> Plan[G]:
    algorithm = _as_it_runs(given)
    problem, learner, tuning = algorithm.problem, algorithm.learner, algorithm._tuning
    has_cache = tuning.has_cache(problem.space, algorithm.scoring)
    budget = tuning.limits(problem.space, has_cache)
    is_for_lab = problem.objective is no_objective
    proposer = None if learner is None else ByLearner(learner, learner_key(learner))
    return Plan(
        problem=problem,
        size=algorithm.size,
        first_size=tuning.batch or min(tuning.first_size or algorithm.size, algorithm.size),
        select=guarded("select", algorithm.select, problem.space),
        cross=guarded("cross", algorithm.cross, problem.space),
        mutate=guarded("mutate", algorithm.mutate, problem.space),
        survive=guarded("survive", algorithm.survive, problem.space),
        propose=proposer or by_breeding,
        learner=learner,
        maker=Maker(
            proposer.name if proposer else None, given if is_for_lab else None, legend_for(problem)
        ),
        patience=algorithm.patience,
        budget=budget,
        stages=stages_for(problem, proposer or by_breeding, algorithm.scoring, budget),
        keepers=keepers_for(
            top=tuning.keeps_top,
            noisy=tuning.is_noisy and not problem.goals,
            cache=has_cache,
            front=bool(problem.goals),
            best_guess=bool(proposer),
        ),
    )
