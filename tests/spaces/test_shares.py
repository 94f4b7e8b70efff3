import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import genfold as gf
from genfold.spaces.base import mended
from tests.strategies import Counted, assert_follows, holds, rows, shares, sources


def test_shares_are_drawn_evenly():
    firsts = gf.Shares(3).sample(4000, gf.Seeded(1))[0].array[:, 0]
    counts, edges = np.histogram(firsts, bins=5, range=(0, 1))
    assert_follows(counts.tolist(), (-np.diff((1 - edges) ** 2)).tolist())


@given(shares, sources, st.data())
def test_mending_gives_the_nearest_mixture(space, source, data):
    ranges = zip(space.low, space.high, strict=True)
    genes = [data.draw(st.floats(low, high)) for low, high in ranges]
    once = mended(space, gf.Population.of([genes]))
    assert holds(space, rows(once)[0])
    assert mended(space, once) == once
    for other in rows(space.sample(9, source)[0]):
        assert math.dist(genes, rows(once)[0]) <= math.dist(genes, other) + 1e-9


@pytest.mark.parametrize("budget", [60, 400])
def test_a_share_of_exactly_0_is_reached(budget):
    wanted = np.array([0.5, 0, 0.3, 0, 0.2, 0])
    objective = Counted(lambda it: ((it - wanted) ** 2).sum() + (it[1] + it[3] + it[5]) / 5)
    best = gf.solve(gf.Problem(gf.Shares(6), objective), seed=1, budget=budget).best
    assert best.genes[1::2] == (0, 0, 0)
    assert best.score < 1e-3
    assert all(holds(gf.Shares(6), genes) for genes in objective.calls)


def test_a_front_over_shares_reaches_both_ends():
    prices = np.arange(1.0, 6)
    problem = gf.Problem(
        gf.Shares(5), lambda it: (prices @ it, np.sqrt(prices) @ it), goals=("min", "max")
    )
    costs = gf.solve(problem, seed=1, budget=600).front.scores
    assert (costs.min(), costs.max()) == pytest.approx((1, 5), abs=0.02)
    assert len(costs) > 50


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((0,), "n must be at least 1"),
        ((3, 0.4), "lows of these 3 shares add up to 1.2"),
        ((3, 0, 0.3), "highs of these 3 shares add up to 0.9"),
        ((3, 0, 100), "high must be a number from 0 to 1"),
        ((3, [0, 0]), "one entry for each of 3"),
    ],
)
def test_bad_bounds_are_refused(arguments, cause):
    with pytest.raises(gf.BadValueError, match=cause):
        gf.Shares(*arguments)


def test_a_guess_must_add_up():
    problem = gf.Problem(gf.Shares(3), sum)
    assert gf.solve(problem, guesses=[[0.1, 0.2, 0.7]], budget=1).best.genes == (0.1, 0.2, 0.7)
    with pytest.raises(gf.BadValueError, match=r"add up to 1, and not to 0\.96"):
        gf.solve(problem, guesses=[[0.32] * 3])
