"""A run that an earlier release began in a smaller space goes on in that space."""

from functools import partial
from typing import TypeVar, cast

import attrs

from genfold.core.algorithm import Algorithm, plan_of, recipe_of
from genfold.core.brood import Brood
from genfold.core.plan import Plan
from genfold.problems.problem import problem_in
from genfold.records.population import G

_Setting = TypeVar("_Setting")


def plan_to_resume(algorithm: Algorithm[G], run: object) -> Plan[G]:
    return plan_of(algorithm_for(algorithm, run))


def algorithm_for(algorithm: Algorithm[G], run: object) -> Algorithm[G]:
    """Give the algorithm that goes on from a state or a brood. Nearly always, it is this one."""
    problem = plan_of(algorithm).problem
    space = run.problem.space if isinstance(run, Brood) else getattr(run, "space", problem.space)
    return algorithm if space is problem.space else algorithm_in(algorithm, space)


def algorithm_in(algorithm: Algorithm[G], space: object) -> Algorithm[G]:
    """Give the same settings for the problem's earlier space, if that is this space."""
    if (problem := problem_in(algorithm.problem, space)) is algorithm.problem:
        return algorithm
    if recipe := recipe_of(algorithm):
        return cast(Algorithm[G], recipe(problem))  # it is for any problem
    return attrs.evolve(
        algorithm,
        problem=problem,
        cross=_bound_to(problem.space, algorithm.cross),
        mutate=_bound_to(problem.space, algorithm.mutate),
    )


def _bound_to(space: object, operator: _Setting) -> _Setting:
    if not isinstance(operator, partial):
        return operator
    parts = (_bound_to(space, part) for part in operator.args)  # as `in_turn` has
    settings = operator.keywords | ({"space": space} if "space" in operator.keywords else {})
    return cast(_Setting, partial(operator.func, *parts, **settings))  # of the same shape
