"""`top(count, apart=...)` gives good chromosomes that differ."""

import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import genfold as gf
from genfold.spaces.distance import distances
from tests.strategies import TYPED, Counted, after, algorithms, populations, rows, sources, spaces

OPTIMA = (3, 2), (-2.805, 3.131), (-3.779, -3.283), (3.584, -1.848)


def distance(space, one, other):
    return distances(space, np.array(one), np.array([other])).item()


@given(spaces, st.data())
def test_a_distance_is_a_share_and_the_same_both_ways(space, data):
    one, other = rows(data.draw(populations(space, size=2)))
    assert distance(space, one, one) == 0
    assert 0 <= distance(space, one, other) == pytest.approx(distance(space, other, one))
    assert distance(space, one, other) <= 1 + 1e-9


@pytest.mark.parametrize(
    ("space", "one", "other", "share"),
    [
        (gf.Integers([0, 0, 7], [10, 100, 7]), (0, 0, 7), (5, 10, 7), 0.3),
        (gf.Symbols("ab", 4), tuple("aabb"), tuple("abbb"), 0.25),
        (gf.Permutations(4), (0, 1, 2, 3), (1, 0, 2, 3), 0.5),
        (gf.Subsets(9, 4), (0, 1, 2, 3), (1, 2, 3, 8), 0.25),
        (gf.Shares(3), (0.5, 0.5, 0.0), (0.5, 0.2, 0.3), 0.3),
        (TYPED[0].space, (1e-5, 1, 0.1, 0, 0, 0), (1e-3, 1, 0.5, 1, 0, 0), (0.4 + 0.5 + 1) / 6),
    ],
)
def test_the_distance_in_each_space(space, one, other, share):
    assert distance(space, one, other) == pytest.approx(share)


@given(algorithms(), sources, st.floats(0, 1))
def test_they_lie_apart_begin_with_the_best_and_outlive_a_file(tmp_path, algorithm, source, apart):
    state = after(algorithm, source, 4)
    top = state.top(5, apart=apart)
    assert top.population[0] == state.top(1).population[0]
    pairs = combinations(rows(top.population), 2)
    assert all(distance(state.space, *pair) >= apart - 1e-9 for pair in pairs)
    gf.save(state, tmp_path / "run.json")
    assert gf.load(tmp_path / "run.json", algorithm).top(5, apart=apart) == top


def himmelblau(x):
    return (x[0] ** 2 + x[1] - 11) ** 2 + (x[0] + x[1] ** 2 - 7) ** 2


def optima_among(points):
    return {it for it in OPTIMA if any(math.dist(it, point) < 0.05 for point in points)}


@pytest.mark.parametrize("seed", range(3))
def test_they_cover_every_optimum_that_the_run_found_even_if_it_was_resumed(seed, tmp_path):
    problem = gf.Problem(gf.Reals(-5, 5, 2), objective := Counted(himmelblau))
    straight = gf.solve(problem, seed, gf.Evaluations(1500)).top(4, apart=0.1)
    assert optima_among(rows(straight.population)) == optima_among(objective.calls)
    assert len(optima_among(objective.calls)) > 1
    for calls in 700, 1500:
        resumed = gf.solve(problem, seed, gf.Evaluations(calls), checkpoint=tmp_path / "run.json")
    assert resumed.top(4, apart=0.1) == straight


def test_earlier_results_count_too():
    crowd = [((3 + n / 1e6, 2.0), 0.0) for n in range(150)]
    lab = gf.recommended(gf.Problem(gf.Reals(-5, 5, 2)))
    state = gf.observe(lab, gf.Seeded(1), [*crowd, (OPTIMA[1], 1.0)])
    assert rows(state.top(9, apart=0.1).population) == [(3, 2), OPTIMA[1]]


def test_a_noisy_run_keeps_them_too():
    problem = gf.Problem(gf.Reals(-5, 5, 2), objective := Counted(himmelblau))
    top = gf.solve(problem, 1, budget=3000, noisy=True).top(4, apart=0.1)
    assert optima_among(rows(top.population)) == optima_among(objective.calls)
