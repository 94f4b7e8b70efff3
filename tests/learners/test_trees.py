"""Searching lists and trees. The shared laws run over them too."""

import random
from functools import partial
from typing import Annotated

import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

import genfold as gf
from genfold import learners
from genfold import operators as op
from tests.strategies import after, scatter, sources
from tests.typed_records.tree_types import (
    Add,
    Const,
    Expr,
    Folder,
    Layer,
    Mul,
    Network,
    X,
    miss,
    size_of,
    value_of,
)

PARABOLA = gf.typed(Annotated[Expr, gf.Size(15)], miss, target=1e-9)


def koza(problem, size=30):
    return gf.Algorithm(
        problem,
        size,
        select=partial(op.tournament_selection, entrants=4),
        cross=partial(op.subtree_crossover, space=problem.space),
        mutate=partial(op.subtree_mutation, space=problem.space, rate=0.3),
        survive=op.elitist_survival,
    )


def values(problem, population):
    return list(map(problem.decode, population))


@pytest.mark.parametrize("recipe", [gf.recommended, koza])
def test_an_exact_formula_is_found(recipe):
    final = gf.solve(recipe(PARABOLA), budget=3000)
    assert value_of(PARABOLA.decode(final.best), 10) == pytest.approx(110)


def test_the_numbers_of_the_best_shape_are_tuned_to_the_last_digits():
    def error(factors):
        def fit(x):
            return sum(factor * x**power for power, factor in enumerate(factors))

        return sum((fit(x) - (2.345 * x - 1.1)) ** 2 for x in range(-3, 4)) + len(factors) - 2

    kind = Annotated[list[Annotated[float, gf.Between(-5, 5)]], gf.Length(1, 4)]
    problem = gf.typed(kind, error, target=1e-12)
    best = problem.decode(gf.solve(problem, budget=1500).best)
    assert best == pytest.approx([-1.1, 2.345], abs=1e-6)


def test_a_list_finds_its_length_and_its_items():
    wanted = [3, 1, 4, 1, 5, 9]

    def error(digits):
        return 10 * abs(len(digits) - 6) + sum(a != b for a, b in zip(digits, wanted, strict=False))

    problem = gf.typed(
        Annotated[list[Annotated[int, gf.Between(0, 9)]], gf.Length(0, 12)], error, target=0
    )
    assert problem.decode(gf.solve(problem).best) == wanted


def test_a_tree_of_lists_grows_deep():
    def depth(it):
        return 1 + max(map(depth, it.inside), default=0) if isinstance(it, Folder) else 0

    assert gf.solve(gf.typed(Folder, depth, maximize=True, target=25), budget=1500).best.score >= 25


def test_crossover_exchanges_subtrees_and_mutation_replaces_one():
    one, other = Add(Const(1.0), Const(2.0)), Mul(Const(3.0), Const(4.0))
    parents = gf.Population.of([PARABOLA.encode(it) for it in (one, other)] * 100)
    children, _ = op.subtree_crossover(parents, gf.Seeded(1), space=PARABOLA.space, rate=1)
    firsts, seconds = (values(PARABOLA, children)[it::2] for it in (0, 1))
    parts = other, other.left, other.right
    assert set(firsts) == {
        it for part in parts for it in (part, Add(part, one.right), Add(one.left, part))
    }
    assert {size_of(a) + size_of(b) for a, b in zip(firsts, seconds, strict=True)} == {6}
    mutants = values(PARABOLA, op.subtree_mutation(parents, gf.Seeded(1), space=PARABOLA.space)[0])
    kept = [
        (getattr(it, "left", 0) == one.left, getattr(it, "right", 0) == one.right)
        for it in mutants[::2]
    ]
    assert set(kept) == {(False, False), (False, True), (True, False)}


@given(st.sampled_from([gf.recommended, koza]), sources, st.booleans())
def test_of_two_with_one_score_the_smaller_is_the_best(recipe, source, has_goals):
    seen = []

    def coarse(expr):
        seen.append(
            (scores := (scatter(expr) % 2, scatter([expr]) % 2)[: 1 + has_goals], size_of(expr))
        )
        return scores if has_goals else scores[0]

    problem = gf.typed(Expr, coarse, goals=("min", "min") if has_goals else ())
    final = after(recipe(problem), source, 3)
    assert size_of(problem.decode(final.best)) == min(seen)[1]
    for scored in (final.front, final.top(1)):
        for scores, expr in zip(
            scored.objectives.tolist(), values(problem, scored.population), strict=True
        ):
            assert size_of(expr) == min(size for them, size in seen if list(them) == scores)
    top = final.top(100)
    keys = list(
        zip(top.objectives.tolist(), map(size_of, values(problem, top.population)), strict=True)
    )
    assert keys == sorted(keys)


def test_the_smaller_wins_among_earlier_results_too():
    problem = gf.typed(Expr)
    algorithm, large = gf.recommended(problem), Add(Mul(X(), X()), X())
    state = gf.observe(algorithm, gf.Seeded(1), [(large, 1), (large.left, 1)])
    assert problem.decode(state.best) == large.left
    assert problem.decode(gf.observe(algorithm, state, [(X(), 1)]).best) == X()


def test_where_repair_and_constraints_hold():
    def objective(network):
        assert len(network.layers) != 2
        assert sorted(network.layers, key=lambda it: it.width) == list(network.layers)
        return gf.Outcome(-len(network.layers), violations=[sum(w for w, _ in network.layers) - 60])

    def repair(network):
        return attrs.evolve(network, layers=tuple(sorted(network.layers, key=lambda it: it.width)))

    problem = gf.typed(Network, objective, where=lambda it: len(it.layers) != 2, repair=repair)
    best = gf.solve(problem, budget=400).best
    assert (best.feasible, best.score) == (True, -5)


def test_noise_does_not_fool_it():
    noise = random.Random(1)
    kind = Annotated[tuple[Layer, ...], gf.Length(1, 6)]
    problem = gf.typed(kind, lambda layers: abs(len(layers) - 4) + noise.gauss(0, 0.7))
    assert len(problem.decode(gf.solve(problem, budget=500, noisy=True).best)) == 4


def test_the_front_of_error_against_size():
    problem = gf.typed(Expr, lambda it: (size_of(it), miss(it)), goals=("min", "min"))
    front = gf.solve(problem, budget=1500).front.objectives
    assert front[:, 0].tolist() == [1, 3, 5]
    assert front[-1, 1] == 0


def test_workers_and_a_checkpoint_give_the_same_run(tmp_path):
    problem, path = gf.typed(Expr, miss), tmp_path / "run.json"
    gf.solve(problem, until=gf.Generations(25), batch=8, workers=2, checkpoint=path)
    resumed = gf.solve(problem, until=gf.Generations(50), batch=8, checkpoint=path)
    assert resumed == gf.solve(problem, until=gf.Generations(50), batch=8)
    with pytest.raises(gf.BadValueError, match="another problem"):
        gf.load(path, gf.recommended(gf.typed(Annotated[Expr, gf.Size(29)], miss)))


def test_trees_far_apart():
    problem = gf.typed(Expr)
    near, trees = Add(X(), Const(1.1)), [Add(X(), Const(1.0)), Add(X(), Const(4.0)), Mul(X(), X())]
    state = gf.observe(
        gf.recommended(problem), gf.Seeded(1), list(zip([*trees, near], [0, 2, 3, 1], strict=True))
    )
    assert values(problem, state.top(9, apart=0.1).population) == trees
    assert values(problem, state.top(9, apart=0.5).population) == trees[::2]


@pytest.mark.parametrize("learner", [learners.CmaEs(), learners.Walk(), learners.GaussianProcess()])
def test_a_learner_of_columns_refuses_trees(learner):
    with pytest.raises(gf.BadValueError, match="cannot search the trees"):
        gf.solve(attrs.evolve(gf.recommended(PARABOLA), learner=learner))
