"""`budget` and `batch` mean the same for every algorithm."""

from itertools import pairwise

import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

import genfold as gf
from tests.strategies import Counted, problems, scatter, sizes

limits = st.fixed_dictionaries({}, optional={"budget": st.integers(9, 400), "batch": sizes})
PLAIN = gf.hermawanto(gf.Problem(gf.Reals(0, 1, 5), scatter), 6, mutation_rate=0.5)


@given(problems(), st.booleans(), limits, limits)
def test_limits_that_are_set_later_give_what_is_recommended_for_them(problem, noisy, old, new):
    evolved = attrs.evolve(gf.recommended(problem, noisy=noisy, **old), **new)
    assert evolved == gf.recommended(problem, noisy=noisy, **old | new)


@given(
    st.integers(1, 60),
    st.none() | st.integers(1, 15),
    st.sampled_from(["children", "new", "all"]),
    st.sampled_from([gf.operators.generational_survival, gf.operators.pairwise_survival]),
)
def test_an_algorithm_built_by_hand_keeps_to_them(budget, batch, scoring, survive):
    objective, states = Counted(), []
    problem = attrs.evolve(PLAIN.problem, objective=objective)
    algorithm = attrs.evolve(PLAIN, problem=problem, scoring=scoring, survive=survive)
    final = gf.solve(algorithm, budget=budget, batch=batch, watch=states.append)
    assert final.evaluations == len(objective.calls) == budget
    assert {len(state.population) for state in states} == {6}
    calls = [b - a for a, b in pairwise([0, *(state.evaluations for state in states)])]
    assert not batch or set(calls[:-1]) <= {batch}


def test_a_budget_changes_nothing_until_it_is_spent():
    limited, until = attrs.evolve(PLAIN, budget=60), gf.Generations(9)
    assert gf.solve(limited, until=gf.Generations(99)) == gf.solve(PLAIN, until=until)


@pytest.mark.parametrize("name", ["budget", "batch"])
def test_a_bad_limit_is_named(name):
    with pytest.raises(gf.BadValueError, match=f"{name} must be at least 1"):
        attrs.evolve(PLAIN, **{name: 0})
    with pytest.raises(gf.BadValueError, match=f"{name} must be at least 1"):
        gf.solve(PLAIN, **{name: 0})
