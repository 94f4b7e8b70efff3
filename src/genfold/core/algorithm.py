"""The paper's step 1: the settings of a run, and the plan that they make."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Generic, get_args

import attrs

from genfold.arrays.frozen import set_field
from genfold.checks.errors import BadValueError, brief
from genfold.checks.settings import optional_count
from genfold.core.archiving import keepers_for
from genfold.core.brood import by_breeding
from genfold.core.budget import Budget, cache_pays
from genfold.core.learning import ByLearner, Learner
from genfold.core.own_learners import (
    check_fit,
    checked_learner,
    learner_key,
    learner_text,
    needs_restarts,
)
from genfold.core.plan import Plan
from genfold.core.stages import Scoring, stages_for
from genfold.core.state import Maker, Terms
from genfold.core.tuning import Tuning
from genfold.problems.identity import operator_key, operator_name
from genfold.problems.problem import Problem, check_problem, legend_for, no_objective
from genfold.records.population import G
from genfold.roles.guards import for_any_number, guarded
from genfold.roles.shapes import Crossover, Mutation, Selection, Survival
from genfold.spaces import check_size

_OPERATORS = "select", "cross", "mutate", "survive"
_BREEDING = {*_OPERATORS, "patience"}
_SETTINGS = "learner", "budget", "batch", "size", *_OPERATORS, "scoring", "patience"


@attrs.frozen(repr=False)
class Algorithm(Generic[G]):
    """A problem, a population size and one operator for each role: settings, and no state.

    `scoring` says whom a generation scores: the "children", only the "new" ones among them, or
    "all", elders too. After `patience` generations in which no child beats all the elders, the
    run starts afresh from a random population. A `learner` gives the search a memory. A run makes
    at most `budget` calls in all, and exactly `batch` in each generation.

    Bind an operator's settings with `functools.partial`, and run the algorithm with `solve`.
    """

    problem: Problem[G]
    size: int
    select: Selection[G] = attrs.field(eq=operator_key)
    cross: Crossover[G] = attrs.field(eq=operator_key)
    mutate: Mutation[G] = attrs.field(eq=operator_key)
    survive: Survival[G] = attrs.field(eq=operator_key)
    scoring: Scoring = attrs.field(default="children", kw_only=True)
    patience: int | None = attrs.field(default=None, kw_only=True)
    learner: Learner[G] | None = attrs.field(default=None, kw_only=True, eq=operator_key)
    budget: int | None = attrs.field(default=None, kw_only=True)
    batch: int | None = attrs.field(default=None, kw_only=True)
    _tuning: Tuning = attrs.field(default=Tuning(), kw_only=True)

    def __attrs_post_init__(self) -> None:
        set_field(self, "size", check_size(check_problem(self.problem).space, self.size))
        for name in "patience", "budget", "batch":
            set_field(self, name, optional_count(name, getattr(self, name)))
        check_size(self.problem.space, self.batch or 1)
        if self.scoring not in get_args(Scoring):
            raise BadValueError(f"scoring is one of {get_args(Scoring)}, not {brief(self.scoring)}")
        if self.learner is not None:
            checked_learner("learner", self.learner)
        if swapped := self._tuning.swapped_in(self):
            self._follow(swapped)

    def _follow(self, swapped: set[str]) -> None:
        """Revise what `recommended` chose, now that `attrs.evolve` has swapped these settings."""
        if recipe := recipe_of(self):  # it chooses by the budget and the batch
            remade = recipe(self.problem)
            for name in *_SETTINGS, "_tuning":
                set_field(self, name, getattr(remade, name))
        elif swapped & _BREEDING and "learner" not in swapped:  # the user expects those to breed
            settings = {**self._tuning.settings, "learner": None}
            set_field(self, "learner", None)
            set_field(self, "_tuning", attrs.evolve(self._tuning, settings=settings))

    def __repr__(self) -> str:
        """Show what will really run."""
        running = _as_it_runs(self)
        shown = {name: repr(getattr(running, name)) for name in ("problem", *_SETTINGS)}
        shown |= {name: _written(getattr(running, name)) for name in _OPERATORS}
        shown["learner"] = learner_text(running.learner)
        return f"Algorithm({', '.join(f'{name}={text}' for name, text in shown.items())})"

    @cached_property
    def _plan(self) -> Plan[G]:
        return _planned(self)


def plan_of(algorithm: Algorithm[G]) -> Plan[G]:
    """Give an algorithm's plan. The first call makes it, and refuses a part that is unfit."""
    if not isinstance(algorithm, Algorithm):
        raise BadValueError(
            f"wanted an Algorithm such as recommended(problem) first, not {brief(algorithm)}"
        )
    return algorithm._plan


def tuned(algorithm: Algorithm[G], tuning: Tuning) -> Algorithm[G]:
    """Give an algorithm a tuning, which is for the settings that it has now."""
    settings = {name: getattr(algorithm, name) for name in _SETTINGS}
    return attrs.evolve(algorithm, tuning=attrs.evolve(tuning, settings=settings))


def recipe_of(algorithm: Algorithm[G]) -> Callable[[Problem[G]], object] | None:
    """Give what would make this algorithm for any problem, unless the user has swapped a part."""
    tuning = algorithm._tuning
    if tuning.recipe is None or tuning.swapped_in(algorithm) - {"budget", "batch"}:
        return None
    return partial(tuning.recipe, budget=algorithm.budget, batch=algorithm.batch)


def _written(operator: object) -> str:
    parts = list(filter(callable, getattr(operator, "args", ())))  # as `in_turn` has
    return operator_name(operator) + f"({', '.join(map(_written, parts))})" * bool(parts)


def _as_it_runs(algorithm: Algorithm[G]) -> Algorithm[G]:
    """Settle which of the choices of `recommended` still hold. Any other runs as it was built."""
    tuning, learner, patience = algorithm._tuning, algorithm.learner, algorithm.patience
    if tuning.recipe is None:
        return algorithm
    swapped = tuning.swapped_in(algorithm)
    if swapped & _BREEDING and not (algorithm.budget or algorithm.batch):
        tuning = Tuning(keeps_top=True, is_noisy=tuning.is_noisy)
    if learner is not None and not needs_restarts(learner) and "patience" not in swapped:
        patience = None
    settled = attrs.evolve(tuning, recipe=None, settings={})
    return attrs.evolve(algorithm, patience=patience, tuning=settled)


def _planned(given: Algorithm[G]) -> Plan[G]:
    algorithm = _as_it_runs(given)
    problem, learner, tuning = algorithm.problem, algorithm.learner, algorithm._tuning
    check_fit(learner, problem.space, bool(problem.goals))
    has_cache, maker = _has_cache(algorithm), _maker(algorithm, given)
    budget = Budget.of(problem.space, algorithm.budget, algorithm.batch, has_cache)
    propose = by_breeding if learner is None else ByLearner(learner, maker)
    return Plan(
        problem=problem,
        size=algorithm.size,
        first_size=algorithm.batch or min(tuning.first_size or algorithm.size, algorithm.size),
        select=guarded("select", algorithm.select, problem.space),
        cross=guarded("cross", algorithm.cross, problem.space),
        mutate=guarded("mutate", algorithm.mutate, problem.space),
        survive=_survival(algorithm),
        propose=propose,
        learner=learner,
        maker=maker,
        patience=algorithm.patience,
        budget=budget,
        stages=stages_for(problem, tuning, propose, algorithm.scoring, budget, maker),
        keepers=keepers_for(problem, tuning, has_cache=has_cache, has_learner=learner is not None),
    )


def _has_cache(algorithm: Algorithm[G]) -> bool:
    budget, batch = algorithm.budget, algorithm.batch
    may_cache = algorithm.scoring == "new" and bool(algorithm._tuning.may_cache or budget or batch)
    return may_cache and cache_pays(algorithm.problem.space, budget, batch)


def _survival(algorithm: Algorithm[G]) -> Survival[G]:
    survive = guarded("survive", algorithm.survive, algorithm.problem.space)
    children_vary = algorithm.budget or algorithm.batch or algorithm.learner is not None
    return partial(for_any_number, survive) if children_vary else survive


def _maker(algorithm: Algorithm[G], given: Algorithm[G]) -> Maker:
    problem, learner, batch = algorithm.problem, algorithm.learner, algorithm.batch or 0
    if algorithm.scoring == "all" and batch > algorithm.size:  # the elders have their calls first
        batch -= algorithm.size
    least = batch or algorithm._tuning.least_children
    terms = Terms(learner, batch, least, problem, algorithm.budget or 0)
    for_lab = given if problem.objective is no_objective else None
    name = None if learner is None else learner_key(terms)
    return Maker(name, for_lab, legend_for(problem), terms)
