"""The paper's step 1: the settings of a run, and the plan that they make."""

import math
from functools import cached_property
from typing import Generic, get_args

import attrs

from genfold.arrays.frozen import set_field
from genfold.checks.errors import BadValueError, brief
from genfold.checks.settings import optional_count
from genfold.core.archive.cache import MOST_CACHED
from genfold.core.archiving import (
    folds_for,
)
from genfold.core.budget import Budget
from genfold.core.learning import ByLearner, Learner, by_breeding, learner_name
from genfold.core.plan import Plan
from genfold.core.stages import Scoring, stages_for
from genfold.problems.identity import operator_key, operator_name
from genfold.problems.problem import Problem, check_problem
from genfold.records.population import G
from genfold.roles.guards import guarded
from genfold.roles.shapes import Crossover, Mutation, Selection, Survival
from genfold.spaces import check_size, count_up_to


@attrs.frozen(kw_only=True)
class Tuning:
    """What `recommended` chooses beyond an algorithm's public fields. The paper's needs none."""

    budget: int | None = None
    batch: int | None = None
    first_size: int | None = None  # chromosomes in the first brood, if fewer than the size
    keeps_top: bool = False
    may_cache: bool = False
    tuned_for: tuple[object, ...] = attrs.field(default=(), eq=False)  # see `_tuned_parts`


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
        return _planned(_as_it_runs(self))


def plan_of(algorithm: Algorithm[G]) -> Plan[G]:
    """Give an algorithm's plan. The first call makes it, and refuses an operator that is unfit."""
    if not isinstance(algorithm, Algorithm):
        raise BadValueError(
            f"wanted an Algorithm such as recommended(problem) first, not {brief(algorithm)}"
        )
    return algorithm._plan


def tuned(algorithm: Algorithm[G], tuning: Tuning) -> Algorithm[G]:
    """Give an algorithm a tuning, which goes with the learner and the operators that it has now."""
    return attrs.evolve(algorithm, tuning=attrs.evolve(tuning, tuned_for=_tuned_parts(algorithm)))


def _planned(algorithm: Algorithm[G]) -> Plan[G]:
    problem, learner, tuning = algorithm.problem, algorithm.learner, algorithm._tuning
    budget, has_cache = _budget_and_cache(algorithm)
    proposer = None if learner is None else ByLearner(learner, learner_name(learner))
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
        learner_name=proposer.name if proposer else None,
        patience=algorithm.patience,
        budget=budget,
        stages=stages_for(algorithm.scoring, budget, has_cache),
        folds=folds_for(
            top=tuning.keeps_top,
            cache=has_cache,
            front=bool(problem.goals),
            best_guess=bool(proposer),
        ),
    )


def _budget_and_cache(algorithm: Algorithm[G]) -> tuple[Budget, bool]:
    """A cache pays where calls are dear, or where it can hold the whole space."""
    tuning = algorithm._tuning
    budget = Budget(tuning.budget or math.inf, tuning.batch or math.inf)
    if not (tuning.may_cache and algorithm.scoring == "new"):
        return budget, False
    if chromosomes := count_up_to(algorithm.problem.space, MOST_CACHED):
        return attrs.evolve(budget, chromosomes=chromosomes), True
    return budget, tuning.batch is not None or budget.calls <= MOST_CACHED


def _as_it_runs(algorithm: Algorithm[G]) -> Algorithm[G]:
    """Settle what becomes of a tuning and its learner, once the user may have swapped a part."""
    tuning = algorithm._tuning
    if not tuning.tuned_for:
        return algorithm
    learner, *operators = map(operator_key, _tuned_parts(algorithm))
    tuned_learner, *tuned_operators = map(operator_key, tuning.tuned_for)
    is_our_learner = algorithm.learner is not None and learner == tuned_learner
    if operators == tuned_operators:  # our learners restart by themselves
        return attrs.evolve(algorithm, patience=None) if is_our_learner else algorithm
    # Whoever swaps an operator expects the children to come from it, and from nowhere else.
    return attrs.evolve(
        algorithm,
        learner=None if is_our_learner else algorithm.learner,
        tuning=tuning if tuning.budget or tuning.batch else Tuning(keeps_top=True),
    )


def _tuned_parts(algorithm: Algorithm[G]) -> tuple[object, ...]:
    operators = algorithm.select, algorithm.cross, algorithm.mutate, algorithm.survive
    return algorithm.learner, *operators, algorithm.patience
