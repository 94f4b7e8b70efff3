"""Rules and several goals: what "better" means, and that every part of a run agrees on it."""

import itertools
import math
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import genfold as gf
from genfold import operators as op
from genfold.records import better
from genfold.records.ranking import best_row, by_first_goal, key_of, sort_keys
from genfold.records.scored import goal_losses, losses, violations_of
from tests.operators.catalogue import named
from tests.strategies import after, algorithms, problems, rich, rows, sources, with_objective

NAN = math.nan
numbers = st.integers(-2, 4).map(float)


def told(results, **settings):
    """The state whose chromosome (i,) has result i."""
    algorithm = gf.hermawanto(gf.Problem(gf.Integers(0, 10**5, 1), **settings), len(results))
    brood = gf.ask(algorithm, gf.Seeded(1), guesses=np.arange(len(results)).reshape(-1, 1))
    return gf.tell(algorithm, brood, results)


def dominates(one, other):
    return one != other and all(a <= b for a, b in zip(one, other, strict=True))


def test_feasible_comes_first_then_the_smaller_violation_then_the_score():
    results = [(NAN, [0]), (0, [NAN]), (1, [2, 1]), (3, [-9, 2]), (2, [2]), (9, [0]), (8, [])]
    state = told([gf.Outcome(score, violations=rules) for score, rules in results])
    assert state.scored.ranking().tolist() == [6, 5, 4, 3, 2, 1, 0]
    assert state.scores[1:].tolist() == [0, 1, 3, 2, 9, 8]
    assert (state.best.score, state.best.feasible) == (8, True)


def test_a_best_that_breaks_a_rule_says_so_and_is_never_solved():
    problem = gf.Problem(
        gf.Integers(0, 3, 1), lambda x: gf.Outcome(x[0], violations=[5 - x[0], -1]), target=9
    )
    final = gf.solve(problem)
    assert (final.best.genes, final.best.feasible, final.best.violation) == ((3,), False, 2)
    assert not gf.Solved().reached(problem, final)
    assert all(
        "infeasible" in text for text in (repr(final), repr(final.best), final._repr_html_())
    )
    assert "breaks constraints" in repr(final.top(1))
    assert (gf.history([final])[0].feasible, len(final.front.population)) == (False, 0)


@given(st.integers(2, 4).flatmap(lambda k: st.lists(st.tuples(*[numbers] * k), min_size=1)))
def test_the_ranking_puts_each_front_before_the_next(points):
    ranking = told(points, goals=["min"] * len(points[0])).scored.ranking().tolist()
    while ranking:
        first = {i for i in ranking if not any(dominates(points[j], points[i]) for j in ranking)}
        assert set(ranking[: len(first)]) == first
        ranking = ranking[len(first) :]


@given(st.integers(2, 3), st.integers(0, 1), st.integers(0, 99))
def test_the_front_of_a_small_space_is_that_of_brute_force(goals, rules, seed):
    objective, signs = partial(rich, goals=goals, rules=rules), np.array([-1, 1, -1][:goals])
    problem = gf.Problem(gf.Integers(0, 5, 3), objective, goals=("max", "min", "max")[:goals])
    everyone = gf.hermawanto(problem, 216)
    scored = gf.start(
        everyone, gf.Seeded(0), gf.Population.of(itertools.product(range(6), repeat=3))
    ).scored
    points = set(map(tuple, (signs * scored.objectives)[(scored.violations <= 0).all(axis=1)]))
    expected = sorted(p for p in points if not any(dominates(q, p) for q in points))
    final = gf.solve(problem, seed, batch=54)
    assert list(map(tuple, signs * final.front.objectives)) == expected
    assert final.best.chromosome == final.front.population[0]


def test_a_front_is_bounded_even_and_keeps_its_ends():
    line = np.sort(np.random.default_rng(1).random(3000))
    state = told([(0.0, 1000.0)] * 5, goals=("min", "min"))
    algorithm = gf.hermawanto(gf.Problem(state.space, goals=("min", "min")))
    algorithm = attrs.evolve(
        algorithm, select=partial(op.roulette_selection, count=3000), survive=op.best_survival
    )
    front = gf.tell(algorithm, gf.ask(algorithm, state), gf.Outcome(line, 1000 - 1000 * line)).front
    gaps = np.diff(front.scores)
    assert (len(front.scores), front.scores[0], front.scores[-1]) == (200, 0, line[-1])
    assert gaps.max() < 4 * gaps.min()


def test_the_scale_of_a_goal_does_not_matter():
    def front(scale):
        def goals(x):
            return x[0] ** 2 + x[1] ** 2, scale * ((x[0] - 2) ** 2 + x[1] ** 2)

        return gf.solve(
            gf.Problem(gf.Reals(-5, 5, 2), goals, goals=("min", "min")), budget=1500
        ).front

    assert front(1).population == front(1024).population


def test_nan_in_any_goal_ranks_last():
    state = told([(0, NAN), (5, 5), NAN, (6, 6)], goals=("min", "min"))
    assert state.scored.ranking().tolist()[:2] == [1, 3]
    assert (state.front.objectives.tolist(), state.best.score) == ([[5, 5]], 5)


def test_a_front_that_improves_is_no_stall_and_survives_restarts():
    problem = gf.Problem(gf.Integers(0, 10**6, 1), lambda x: (x[0], -x[0]), goals=("min", "min"))
    algorithm = attrs.evolve(gf.hermawanto(problem, 2, 0, 1), patience=1)
    final = gf.run(algorithm, gf.start(algorithm, gf.Seeded(1), guesses=[[0]]), gf.Stalled(5))
    assert (final.best.generation, len(final.front.scores)) == (0, 200)


def test_sorting_needs_no_quadratic_memory():
    scored = told(np.random.default_rng(1).random((4000, 3)), goals=["min"] * 3).scored
    tracemalloc.start()
    scored.ranking()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4000**2 / 3


@given(algorithms(), sources)
def test_a_users_operators_get_plain_scores_and_give_the_same_run(algorithm, source):
    def select(scored, source):
        plain = gf.Scored(scored.population, scored.scores, scored.maximize)
        return op.tournament_selection(plain, source)

    def survive(*both):
        return op.best_survival(*(gf.Scored(s.population, s.scores, s.maximize) for s in both))

    ours = attrs.evolve(algorithm, select=op.tournament_selection, survive=op.best_survival)
    theirs = attrs.evolve(algorithm, select=select, survive=survive)
    assert after(theirs, source, 3) == after(ours, source, 3)


@pytest.mark.parametrize("name", named("select", "survive"))
@given(problem=problems(), source=sources)
def test_every_operator_keeps_outcomes_with_their_chromosomes(name, problem, source):
    quiet = gf.Algorithm(
        problem, 5, op.rank_selection, op.unchanged, op.unchanged, op.best_survival
    )
    role = "select" if name in named("select") else "survive"
    mutate = partial(op.immigrant_mutation, space=problem.space, rate=0.5)
    state = after(attrs.evolve(quiet, mutate=mutate, **{role: getattr(op, name)}), source, 2)
    assert state.scored == gf.start(quiet, source, state.population).scored


def test_a_survival_that_changes_places_is_refused():
    algorithm = attrs.evolve(
        gf.hermawanto(gf.Problem(gf.Integers(0, 9, 2), partial(rich, goals=1, rules=1))),
        survive=lambda elders, children: gf.Scored(children.population, children.scores + 0.5),
    )
    with pytest.raises(gf.BadValueError, match="the score that it came with"):
        after(algorithm, gf.Seeded(1), 1)


@given(algorithms(), sources)
def test_batches_and_workers_give_the_plain_run(algorithm, source):
    objective, expected = algorithm.problem.objective, after(algorithm, source, 2)
    batch = gf.batched(lambda table: [objective(tuple(genes)) for genes in table.tolist()])
    with ThreadPoolExecutor(2) as pool:
        for other in batch, gf.parallel(objective, pool), gf.parallel(batch, pool):
            assert after(with_objective(algorithm, other), source, 2) == expected


def test_one_outcome_of_arrays_is_a_list_of_outcomes():
    cost, rule = np.array([3, 1, 2]), np.array([-1, 2, 0])
    expected = told([gf.Outcome(c, violations=[r]) for c, r in zip(cost, rule, strict=True)])
    problem = gf.Problem(expected.space)
    algorithm = gf.hermawanto(problem, 3)
    brood = gf.ask(algorithm, gf.Seeded(1), guesses=rows(expected.population))
    for violations in [rule], rule, rule[np.newaxis]:
        assert gf.tell(algorithm, brood, gf.Outcome(cost, violations=violations)) == expected
    with pytest.raises(gf.BadValueError, match="one result for each"):
        gf.tell(algorithm, brood, gf.Outcome(cost, violations=np.zeros((3, 2))))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: told([(1, 2)]), r"goals=\('min', 'min'\)"),
        (lambda: told([1], goals=("min", "max")), "has 2 goals"),
        (lambda: told([(1, 2, 3)], goals=("min", "max")), "has 2 goals"),
        (lambda: told([1], goals=("min", "max"), maximize=True), "drop maximize"),
        (lambda: told([1], goals=("min", "max"), target=0), "drop the target"),
        (lambda: told([1], goals=("min",)), "two scores or more"),
        (lambda: told([1], goals=("min", "most")), "'min' and 'max'"),
        (lambda: gf.Outcome(1, violations=["a"]), "holds numbers"),
        (lambda: gf.Outcome(1, violations={1, 2}), "in a list"),
    ],
)
def test_a_mistake_is_named(call, message):
    with pytest.raises(gf.BadValueError, match=message):
        call()


@given(
    st.lists(st.lists(numbers | st.just(NAN), min_size=3, max_size=3), min_size=1),
    st.booleans(),
    st.booleans(),
)
def test_every_way_of_comparing_agrees_with_the_rule_as_written(table, maximize, has_rules):
    def key(row):
        score, *rules = row[: 3 if has_rules else 1]
        broken = sum(math.inf if math.isnan(rule) else max(rule, 0) for rule in rules)
        return (
            (True, broken, 0)
            if math.isnan(score)
            else (False, broken, -score if maximize else score)
        )

    results = [gf.Outcome(score, violations=rules * has_rules) for score, *rules in table]
    scored, keys = told(results, maximize=maximize).scored, list(map(key, table))
    expected = sorted(range(len(table)), key=keys.__getitem__)
    values = np.hstack((goal_losses(scored), scored.violations))
    assert sort_keys(scored) == keys
    for order in scored.ranking(), by_first_goal(scored), better.best_first(values):
        assert order.tolist() == expected
    assert best_row(scored)[0] == expected[0]
    standings = list(zip(scored.scores.tolist(), violations_of(scored).tolist(), strict=True))
    for (one, first), (other, second) in itertools.product(
        zip(standings, keys, strict=True), repeat=2
    ):
        assert (key_of(*one, maximize) < key_of(*other, maximize)) == (first < second)
    if has_rules:
        places = [
            NAN if own[0] and own == max(keys) else sum(other < own for other in keys)
            for own in keys
        ]
        assert np.array_equal(losses(scored), places, equal_nan=True)
