"""Failures and plain scores beside constraints."""

import math

import pytest

import genfold as gf

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

INFEASIBLE = gf.Outcome(5, violations=[3])


def told_in_turn(results, batch, **settings):
    algorithm = gf.recommended(gf.Problem(gf.Integers(0, 10**6, 1), **settings), batch=batch)
    state = gf.Seeded(1)
    for first in range(0, len(results), batch):
        state = gf.tell(algorithm, gf.ask(algorithm, state), results[first : first + batch])
    return state, algorithm


@pytest.mark.parametrize("batch", [1, 2])
@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("failure", "maximize"), [(math.nan, False), (math.inf, False), (-math.inf, True)]
)
def test_a_failure_beside_constraints_is_not_feasible(failure, maximize, order, batch, tmp_path):
    state, algorithm = told_in_turn([failure, INFEASIBLE][::order], batch, maximize=maximize)
    assert (state.best.score, state.best.feasible, len(state.front.scores)) == (5, False, 0)
    assert state.top(1).scores.tolist() == [5]
    gf.save(state, tmp_path / "run.json")
    assert gf.load(tmp_path / "run.json", algorithm) == state


@pytest.mark.parametrize("batch", [1, 2])
@pytest.mark.parametrize("order", [1, -1])
def test_a_bare_number_beside_constraints_gets_a_warning(order, batch):
    with pytest.warns(UserWarning, match="counts as feasible"):
        assert told_in_turn([1e12, INFEASIBLE][::order], batch)[0].best.score == 1e12
    assert told_in_turn([gf.Outcome(9), INFEASIBLE][::order], batch)[0].best.score == 9


@pytest.mark.parametrize("budget", [150, 1500])
def test_among_nans_the_smaller_violation_leads_the_way(budget):
    def in_a_small_ball(genes):
        outside = sum((gene - 2) ** 2 for gene in genes) - 1
        return gf.Outcome(math.nan if outside > 0 else sum(genes), violations=[outside])

    problem = gf.Problem(gf.Reals(-5, 5, 6), in_a_small_ball, target=math.inf)
    assert all(gf.solve(problem, seed, budget=budget).best.feasible for seed in range(3))


def test_named_constraints_keep_the_order_in_which_the_run_first_saw_them():
    first, later = (gf.Outcome(1, violations=it) for it in ({"b": 0, "a": 1}, {"a": 0, "b": 2}))
    state, algorithm = told_in_turn([first, later], batch=1)
    observed = gf.observe(algorithm, state, [((5,), gf.Outcome(0, violations={"a": 3, "b": 0}))])
    for each in state.scored, observed.scored, observed.top(3):
        assert list(gf.rows(algorithm.problem, each)[0])[2:] == ["violation.b", "violation.a"]
