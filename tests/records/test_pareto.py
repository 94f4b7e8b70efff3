"""Fronts, crowding and thinning, against the plainest way to compute them."""

import math

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import genfold as gf
from genfold.records import pareto
from genfold.records.ranking import by_first_goal
from genfold.records.readings import as_scored

SCALES = 1, 64, 1 / 8  # powers of two, so that every sum here is exact


@st.composite
def point_lists(draw):
    """Many ties, and goals of unlike sizes, each with a range of 16 times its scale."""
    goals = draw(st.integers(2, 3))
    cells = draw(st.lists(st.tuples(*[st.integers(0, 16)] * goals), min_size=18, max_size=30))
    cells += [(0, 16, 0)[:goals], (16, 0, 16)[:goals]]
    return [tuple(float(s * (n - 5)) for n, s in zip(row, SCALES, strict=False)) for row in cells]


def dominates(one, other):
    return one != other and all(a <= b for a, b in zip(one, other, strict=True))


def crowding(points, ranges):
    distances = [0.0] * len(points)
    for goal, width in enumerate(ranges):
        order = sorted(range(len(points)), key=lambda row: points[row][goal])
        distances[order[0]] = distances[order[-1]] = math.inf
        for below, row, above in zip(order, order[1:], order[2:], strict=False):
            distances[row] += (points[above][goal] - points[below][goal]) / (width or 1)
    return distances


def keys_of(points):
    keys, left = {}, sorted(set(points))
    while left:
        front = [point for point in left if not any(dominates(other, point) for other in left)]
        distances = crowding(front, np.ptp(front, axis=0))
        keys |= {point: (len(keys), -by) for point, by in zip(front, distances, strict=True)}
        left = [point for point in left if point not in front]
    return [keys[point] for point in points]


def scored_as(points, violations=()):
    outcomes = [gf.Outcome(*point, violations=violations) for point in points]
    population = gf.Population.of([[row] for row in range(len(points))])
    return as_scored(population, outcomes, False, ("min",) * len(points[0]))


def order_by(keys):
    return sorted(range(len(keys)), key=keys.__getitem__)


@given(point_lists())
def test_the_earlier_front_ranks_first_and_then_the_emptier_place(points):
    assert scored_as(points).ranking().tolist() == order_by(keys_of(points))
    assert by_first_goal(scored_as(points)).tolist() == order_by(points)
    equally_infeasible = scored_as(points, violations=[1])
    assert equally_infeasible.ranking().tolist() == order_by([point[0] for point in points])


def test_fronts_are_numbered_across_blocks():
    cells = np.random.default_rng(1).integers(0, 12, (400, 3)).astype(float)
    points = list(map(tuple, cells.tolist()))
    assert scored_as(points).ranking().tolist() == order_by(keys_of(points))


@given(point_lists(), st.integers(6, 20))
def test_thinning_drops_the_most_crowded_point_again_and_again(points, count):
    rows, ranges = list(range(len(points))), np.ptp(points, axis=0)
    while len(rows) > count:
        distances = crowding([points[row] for row in rows], ranges)
        del rows[distances.index(min(distances))]
    assert pareto.thinned(np.array(points), count).tolist() == rows
    far_off = np.array(points) + [2.0**52, -(2.0**58), 0][: len(ranges)]  # still exact
    assert pareto.thinned(far_off, count).tolist() == rows


@pytest.mark.parametrize(
    ("goals", "kept"),
    [
        ([[1, 2, 3, 4, 5, math.inf], [100, 99, 98, 50, 2, 0]], [0, 3, 4, 5]),
        ([[-math.inf, 1, 2, 3, 4, 5], [100, 99, 98, 50, 2, 0]], [0, 1, 3, 5]),
        ([[-math.inf, -math.inf, 2, 1, 0, 3], [0, 8, 8, 1, 0, 6]], [0, 2, 4, 5]),
        ([[math.inf, 8, 1, 1, 5, 6], [0, 8, 8, 5, 6, 4], [0, 8, 8, 8, 6, 4]], [0, 1, 2, 3]),
    ],
)
def test_thinning_keeps_the_neighbour_of_an_infinite_end(goals, kept):
    assert pareto.thinned(np.array(goals).T, 4).tolist() == kept


@pytest.mark.parametrize(
    ("children", "stagnant"), [([(2, 2), (9, 9)], 0), ([(9, 9), (2, 2)], 0), ([(2, 5), (5, 2)], 1)]
)
def test_a_child_that_joins_the_front_is_progress(children, stagnant):
    paper = gf.hermawanto(gf.Problem(gf.Integers(0, 9, 1), goals=("min", "min")), size=2)
    algorithm = attrs.evolve(paper, patience=5)
    first = gf.tell(algorithm, gf.ask(algorithm, gf.Seeded(1)), [(1, 4), (4, 1)])
    second = gf.tell(algorithm, gf.ask(algorithm, first), children)
    assert (second.stagnant, second.best) == (stagnant, first.best)


@given(point_lists(), st.sampled_from([-1, 1]), st.integers(6, 20))
def test_an_infinite_goal_is_crowded_as_a_huge_one_is(points, sign, count):
    huge, endless = (
        [*points, (sign * far, -sign * 999, *points[0][2:])] for far in (1e300, math.inf)
    )
    assert scored_as(endless).ranking().tolist() == scored_as(huge).ranking().tolist()
    kept = [pareto.thinned(np.array(each), count).tolist() for each in (endless, huge)]
    assert kept[0] == kept[1]
