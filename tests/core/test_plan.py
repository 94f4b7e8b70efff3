"""Which parts an algorithm's settings give it."""

from typing import Annotated, NamedTuple

import attrs
import pytest

import genfold as gf
from genfold.core.algorithm import plan_of
from genfold.core.archiving import keep_cache, keep_favourites, keep_top
from genfold.learners.combining.then import is_early

REALS = gf.Problem(gf.Reals(0, 1, 2), sum)


class Optional(NamedTuple):
    rate: Annotated[float, gf.Between(0, 1)] | None


@pytest.mark.parametrize(
    ("problem", "settings", "has_cache"),
    [
        (REALS, {}, False),
        (REALS, {"batch": 4}, True),
        (REALS, {"budget": 10_000}, True),
        (REALS, {"budget": 10_001}, False),
        (REALS, {"batch": 4, "noisy": True}, False),
        (gf.Problem(gf.Integers(0, 9, 4)), {}, True),
        (gf.typed(Optional), {}, True),
    ],
)
def test_results_are_remembered_just_where_the_manual_says(problem, settings, has_cache):
    assert (keep_cache in plan_of(gf.recommended(problem, **settings)).keepers) == has_cache


def swapped(**settings):
    algorithm = gf.recommended(gf.Problem(gf.Integers(0, 9, 4), sum), **settings)
    return plan_of(attrs.evolve(algorithm, mutate=gf.operators.unchanged))


def test_a_swapped_operator_leaves_what_the_user_asked_for_and_the_top():
    assert swapped(budget=50).budget.calls == 50
    assert swapped(batch=5).budget.batch == 5
    assert keep_favourites in swapped(noisy=True).keepers
    plan = swapped()
    assert (plan.learner, plan.first_size) == (None, plan.size)
    assert keep_top in plan.keepers
    assert keep_cache not in plan.keepers


@pytest.mark.parametrize(("violation", "last"), [(0, 59), (1, 19)])
def test_our_opening_ends_after_its_calls_or_a_third_of_them_if_nothing_is_feasible(
    violation, last
):
    then, state = gf.recommended(REALS, budget=60).learner, gf.solve(REALS, budget=2)
    state = attrs.evolve(state, best=attrs.evolve(state.best, violation=violation))
    are_early = [is_early(then, attrs.evolve(state, evaluations=it)) for it in (last, last + 1)]
    assert are_early == [True, False]
    assert is_early(
        gf.learners.Then(then.first, 60, then.second), attrs.evolve(state, evaluations=59)
    )


def test_a_memory_serves_whatever_the_budget():
    names = {plan_of(gf.recommended(REALS, budget=it)).maker.learner for it in (None, 50)}
    assert len(names) == 1
