"""`recommended` and `solve`."""

import itertools
import math
import random

import pytest
from hypothesis import given

import genfold as gf
from tests.strategies import ONE_OF_EACH, PAPER, after, rows, scatter, sources, spaces

RING = [
    (math.cos(turn), math.sin(turn)) for turn in (math.tau * (7 * i % 16) / 16 for i in range(16))
]


def tour_length(order):
    return sum(math.dist(RING[order[i - 1]], RING[order[i]]) for i in range(16))


def rastrigin(genes):
    return sum((x - 1) ** 2 + 10 - 10 * math.cos(math.tau * (x - 1)) for x in genes)


@pytest.mark.parametrize(
    ("problem", "mean_calls"),
    [
        (gf.equation(PAPER), 90),
        (gf.equation("17a + 29b + 43c + 71d + 113f = 12345", high=1000), 500),
        (
            gf.Problem(gf.Integers(-99, 99, 8), lambda x: sum((g - 7) ** 2 for g in x), target=0),
            1000,
        ),
        (gf.Problem(gf.Integers(0, 1, 40), sum, maximize=True, target=40), 1000),
        (gf.Problem(gf.Reals(-5, 5, 4), lambda x: sum((g - 1) ** 2 for g in x), target=1e-8), 900),
        (gf.Problem(gf.Reals(-5, 5, 3), rastrigin, target=1e-4), 2500),
        (gf.Problem(gf.Symbols("ACGT", 12), lambda x: x.count("G"), maximize=True, target=12), 200),
        (
            gf.Problem(gf.Permutations(16), tour_length, target=32 * math.sin(math.pi / 16) + 1e-9),
            1200,
        ),
    ],
)
def test_solve_finds_the_answer_in_few_calls(problem, mean_calls):
    finals = [gf.solve(problem, seed=seed) for seed in range(5)]
    assert all(problem.is_solved_by(final.best.score) for final in finals)
    assert sum(final.evaluations for final in finals) < 5 * mean_calls


def test_solve_is_recommended_run_from_the_seed():
    problem = gf.equation(PAPER)
    algorithm = gf.recommended(problem, 30, noisy=True)
    until = gf.Generations(9)
    assert gf.solve(problem, 3, until, size=30, noisy=True) == after(algorithm, gf.Seeded(3), 9)
    assert gf.solve(problem) == gf.solve(problem, seed=0)


def test_solve_with_no_target_ends_when_progress_does():
    final = gf.solve(gf.Problem(gf.Integers(0, 30, 3), sum))
    assert final.best.score == 0
    assert final.generation == final.best.generation + 1000


@given(spaces, sources)
def test_no_survivor_and_no_copy_is_scored_again(space, source):
    calls = []
    algorithm = gf.recommended(
        gf.Problem(space, lambda genes: calls.append(repr(genes)) or scatter(genes))
    )
    known, total = set(), 0
    for state in itertools.islice(gf.evolve(algorithm, gf.start(algorithm, source)), 12):
        total += len(calls)
        assert len(set(calls)) == len(calls)
        assert not known & set(calls)
        assert state.evaluations == total
        known = set(map(repr, rows(state.population)))
        calls.clear()


def test_a_noisy_objective_has_everything_scored_afresh():
    noise, latest, calls = random.Random(1), {}, []

    def objective(genes):
        calls.append(noise.random())
        latest.setdefault(genes, []).append(calls[-1])
        return calls[-1]

    algorithm = gf.recommended(gf.Problem(gf.Integers(0, 30, 4), objective), noisy=True)
    state = gf.start(algorithm, gf.Seeded(1))
    for _ in range(20):
        latest.clear()
        state = gf.step(algorithm, state)
        assert all(
            score in latest[genes]
            for genes, score in zip(rows(state.population), state.scores, strict=True)
        )
        assert state.evaluations == len(calls)


@pytest.mark.parametrize(
    ("space", "count"),
    [
        (gf.Integers(5, 5, 3), 1),
        (gf.Integers(0, 1, 3), 8),
        (gf.Integers(0, 30, 1), 31),
        (gf.Reals(2, 2, 2), 1),
        (gf.Symbols("ab", 2), 4),
        (gf.Permutations(1), 1),
        (gf.Permutations(3), 6),
    ],
)
def test_a_tiny_space_is_used_up_and_the_run_ends(space, count):
    final = gf.solve(gf.Problem(space, scatter), seed=1, until=gf.Evaluations(10**9))
    assert final.evaluations == count == len(set(rows(final.population)))
    assert final.idle == 1000


@pytest.mark.parametrize("space", ONE_OF_EACH)
def test_a_larger_size_gives_the_workers_more_children(space):
    algorithm = gf.recommended(gf.Problem(space, scatter), size=400)
    state = gf.start(algorithm, gf.Seeded(1))
    parents, source = algorithm.select(state.scored, state.source)
    assert len(state.population) == 400
    assert len(algorithm.cross(parents, source)[0]) > 100


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ({"size": 0}, "size.* 0"),
        ({"size": 2.5}, "size.* 2.5"),
        ({"size": True}, "size.* True"),
        ({"size": 10**12}, "1000000000000.*too large"),
        ({"crossover_rate": 10}, "crossover_rate.* 10"),
        ({"crossover_rate": "0.1"}, "crossover_rate.* '0.1'"),
        ({"mutation_rate": math.nan}, "mutation_rate.* nan"),
        ({"mutation_rate": -0.1}, "mutation_rate.* -0.1"),
        ({"mutation_rate": 10**400}, "mutation_rate is too large"),
    ],
)
def test_a_bad_setting_is_named(settings, named):
    for recipe in [gf.hermawanto, gf.recommended] if "size" in settings else [gf.hermawanto]:
        with pytest.raises(gf.BadValueError, match=named):
            recipe(gf.equation(PAPER), **settings)


@pytest.mark.parametrize("recipe", [gf.hermawanto, gf.recommended, gf.solve])
def test_a_text_is_not_a_problem(recipe):
    with pytest.raises(gf.BadValueError, match="problem must be"):
        recipe(PAPER)


def test_a_needle_in_a_tiny_space_is_found():
    problem = gf.Problem(
        gf.Integers(0, 1, 7), lambda bits: -1 if all(bits) else sum(bits), target=-1
    )
    assert {gf.solve(problem, seed).best.score for seed in range(30)} == {-1}


def test_waiting_for_a_solution_ends_on_a_used_up_space():
    assert (
        gf.solve(gf.Problem(gf.Integers(0, 3, 2), sum, target=-1), until=gf.Solved()).evaluations
        == 16
    )
