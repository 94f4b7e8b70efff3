import math

import attrs
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import genfold as gf
from genfold.spaces import has_at_most
from tests.strategies import Counted, algorithms, rows, scatter, with_objective


def mostly(genes):
    return scatter([genes]) > 2


@given(algorithms(), st.integers(0, 99))
def test_what_fails_is_never_asked_for_and_spends_no_budget(algorithm, seed):
    assume(not has_at_most(algorithm.problem.space, 50))
    objective = Counted(algorithm.problem.objective)
    algorithm = attrs.evolve(algorithm, problem=attrs.evolve(algorithm.problem, where=mostly))
    final = gf.solve(with_objective(algorithm, objective), seed, gf.Generations(8))
    assert all(map(mostly, [*objective.calls, *rows(final.population)]))
    assert final.evaluations == len(objective.calls)


@pytest.mark.parametrize(("budget", "error"), [(60, 0.02), (1000, 1e-6)])
def test_an_optimum_on_the_edge_is_found(budget, error):
    space, squares = gf.Reals(-5, 5, length=3), lambda it: sum(x * x for x in it)
    final = gf.solve(gf.Problem(space, squares, where=lambda it: sum(it) >= 3), 1, budget=budget)
    assert final.evaluations == budget
    assert 3 <= final.best.score + 1e-12 < 3 + error


def test_a_batch_is_full_and_asked_for_again_alike():
    problem = gf.Problem(gf.Shares(4), where=lambda it: it[0] + it[1] < 0.2)
    algorithm, state = gf.recommended(problem, batch=6), gf.Seeded(1)
    for _ in range(8):
        asked = rows(gf.ask(algorithm, state).candidates)
        assert len(set(asked)) == 6
        assert all(map(problem.where, asked))
        state = gf.observe(algorithm, state, [(genes, -genes[0]) for genes in asked[3:]])
        assert rows(gf.ask(algorithm, state).candidates) == asked[:3]
        state = gf.observe(algorithm, state, [(genes, -genes[0]) for genes in asked[:3]])


def test_a_small_space_is_used_up():
    problem = gf.Problem(gf.Integers(0, 9, length=2), sum, where=lambda it: it[0] == it[1])
    assert gf.solve(problem, budget=50).evaluations == 10


def test_if_almost_nothing_passes_it_says_so_and_a_guess_is_a_way_in():
    problem = gf.Problem(gf.Reals(0, 1, length=9), sum, where=lambda it: max(it) < 0.01)
    with pytest.raises(gf.BadValueError, match=r"random chromosomes passes where.*violations"):
        gf.solve(problem)
    with pytest.warns(UserWarning, match="violations"):
        assert gf.solve(problem, guesses=[[0.005] * 9], budget=400).best.score < 0.02


def test_what_the_user_gives_must_pass(tmp_path):
    free = gf.Problem(gf.Integers(0, 9, length=2), sum)
    problem = attrs.evolve(free, where=lambda it: it[0] > 4)
    with pytest.raises(gf.BadValueError, match=r"guess 1: .* fails where"):
        gf.solve(problem, guesses=[(0, 0)])
    with pytest.warns(UserWarning, match="fails where"):
        assert gf.solve(problem, known=[((0, 0), 0), ((5, 0), 5)], budget=1).best.score == 5
    gf.solve(free, budget=30, checkpoint=tmp_path / "run.json")
    with pytest.raises(gf.BadValueError, match=r"fail where.*known="):
        gf.load(tmp_path / "run.json", gf.recommended(problem))


@pytest.mark.parametrize(("where", "cause"), [(3, "must be a function"), (sum, "True or False")])
def test_it_must_be_a_test(where, cause):
    with pytest.raises(gf.BadValueError, match=cause):
        gf.solve(gf.Problem(gf.Integers(0, 9, length=2), sum, where=where))


def test_a_learner_whose_children_all_fail_hears_so_and_proposes_again():
    @attrs.frozen
    class Counting:
        count: int
        failures: int = 0

        def propose(self, state, breed):
            return gf.Population.of([[self.count]]), self, state.source.uniforms(1)[1]

        def learn(self, children):
            return Counting(self.count + 1, self.failures + math.isnan(children.scores[0]))

    problem = gf.Problem(gf.Integers(0, 99, length=1), sum, where=lambda it: it[0] >= 3)
    algorithm = attrs.evolve(gf.recommended(problem, size=2), learner=lambda state: Counting(0))
    first = gf.start(algorithm, gf.Seeded(1))
    state = gf.step(algorithm, first)
    assert (state.best.genes, state.memory) == ((3,), Counting(4, failures=3))
    assert state.source.position == first.source.position + 4


def test_a_learner_hears_which_of_its_children_failed():
    heard = []

    @attrs.frozen
    class Listening:
        def propose(self, state, breed):
            return gf.Population.of([[0], [50], [1], [60], [2]]), self, state.source

        def learn(self, children):
            heard.append(
                list(zip(rows(children.population), map(str, children.scores), strict=True))
            )
            return self

    problem = gf.Problem(gf.Integers(0, 999, length=1), sum, where=lambda it: it[0] >= 3)
    for budget in 99, 3:  # which cuts the brood short before its last child
        algorithm = attrs.evolve(
            gf.recommended(problem, 2, budget=budget), learner=lambda _: Listening()
        )
        gf.step(algorithm, gf.start(algorithm, gf.Seeded(1)))
    whole = [((0,), "nan"), ((50,), "50.0"), ((1,), "nan"), ((60,), "60.0"), ((2,), "nan")]
    assert heard == [whole, whole[:3]]


def test_a_restart_that_draws_nothing_that_passes_keeps_what_is_known_to():
    problem = gf.Problem(gf.Reals(0, 1, length=1), sum, where=lambda it: it[0] == 0.5)
    algorithm = attrs.evolve(gf.hermawanto(problem, 1), patience=1)
    first = gf.start(algorithm, gf.Seeded(1), gf.Population.of([[0.5]]))
    with pytest.warns(UserWarning, match="none of 20,"):
        final = gf.run(algorithm, first, gf.Generations(2))
    assert rows(final.population) == [(0.5,)]
    assert final.source.position > 20_000
