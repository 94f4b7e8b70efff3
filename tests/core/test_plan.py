"""Which parts an algorithm's settings give it."""

from typing import Annotated, NamedTuple

import attrs
import pytest

import genfold as gf
from genfold.core.algorithm import plan_of
from genfold.core.archiving import keep_cache, keep_favourites, keep_top
from genfold.core.learning import Opening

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
def test_an_opening_ends_after_its_calls_or_a_third_of_them_if_nothing_is_feasible(violation, last):
    opening, state = Opening(lambda _: "first", 60, lambda _: "main"), gf.solve(REALS, budget=2)
    state = attrs.evolve(state, best=attrs.evolve(state.best, violation=violation))
    learners = [opening(attrs.evolve(state, evaluations=calls)) for calls in (last, last + 1)]
    assert learners == ["first", "main"]


def test_an_opening_goes_by_the_name_of_the_learner_that_follows_it():
    names = [plan_of(gf.recommended(REALS, budget=it)).maker.learner for it in (None, 50)]
    assert names == ["number_learner(batch=0, least=1)"] * 2
