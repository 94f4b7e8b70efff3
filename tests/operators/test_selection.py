"""The wheel by its laws, and each selector by its distribution."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import genfold as gf
from genfold import operators as op
from tests.strategies import any_scores, assert_follows, sources

NAN, INF = math.nan, math.inf


def numbered(scores, maximize=False):
    return gf.Scored(gf.Population.of([[row] for row in range(len(scores))]), scores, maximize)


def picks(select, scored, source, **settings):
    return select(scored, source, **settings)[0].array.ravel().tolist()


@settings(max_examples=300)
@given(st.lists(any_scores, min_size=1, max_size=8), st.booleans())
@example([1.7e308, -1.7e308, 1.7e308], True)
@example([1.7e308, -1.7e308, 0.0], False)
def test_any_scores_make_a_fair_wheel(scores, maximize):
    weights = op.fitness(scores, maximize=maximize)
    shares, wheel = op.probabilities(weights).tolist(), op.cumulative(weights).tolist()
    assert min(shares) >= 0
    assert math.fsum(shares) == pytest.approx(1)
    assert wheel == sorted(wheel) == pytest.approx(list(itertools.accumulate(shares)))
    assert wheel[-1] == 1
    for (score, share), (other, its_share) in itertools.permutations(
        zip(scores, shares, strict=True), 2
    ):
        if score >= other if maximize else score <= other:
            assert share >= its_share
        if math.isnan(score) and not math.isnan(other):
            assert share == 0


@pytest.mark.parametrize(
    ("scores", "maximize", "weights"),
    [
        ([0, 1, 3], False, [4, 2, 1]),
        ([-2, -1, 1], False, [4, 2, 1]),
        ([-2, NAN, -1, 1, INF], False, [4, 0, 2, 1, 0]),
        ([1, NAN, 3], False, [2, 0, 1]),
        ([0, 1, 1e300], False, [2, 1, 0]),
        ([1, 3], True, [1, 3]),
        ([0.25, 0.5], True, [1, 2]),
        ([1, 3, NAN, -INF], True, [1, 3, 0, 0]),
        ([-1, 0, 2], True, [0, 1, 3]),
        ([1e308, 1e308, 5e307], True, [2, 2, 1]),
        ([0, 0], True, [1, 1]),
        ([-4, -4], True, [1, 1]),
        ([0, NAN], True, [1, 0]),
        ([NAN, NAN], False, [1, 1]),
        ([INF, INF], False, [1, 1]),
        ([INF, NAN], False, [1, 0]),
        ([-INF, 0], False, [1, 0]),
        ([INF, 9, INF], True, [1, 0, 1]),
    ],
)
def test_shares_worked_by_hand(scores, maximize, weights):
    shares = op.probabilities(op.fitness(scores, maximize=maximize))
    assert shares.tolist() == pytest.approx([weight / sum(weights) for weight in weights])


def test_a_spin_on_an_edge_goes_to_the_next_slot_with_any_width():
    spins = gf.Scripted([0, 0.5, math.nextafter(0.5, 0), math.nextafter(1, 0), 0])
    assert picks(op.roulette_selection, numbered([NAN, 1, NAN, 1, NAN]), spins) == [1, 3, 1, 3, 1]


@pytest.mark.parametrize(
    ("select", "options", "maximize", "weights"),
    [
        (op.roulette_selection, {}, False, [2, 4, 1]),
        (op.roulette_selection, {}, True, [1, 0, 3]),
        (op.stochastic_universal_selection, {}, True, [1, 0, 3]),
        (op.rank_selection, {}, False, [1, 2, 0]),
        (op.rank_selection, {"pressure": 1.5}, True, [2, 1, 3]),
        (op.tournament_selection, {}, False, [3, 5, 1]),
        (op.tournament_selection, {"entrants": 3}, True, [7, 1, 19]),
        (op.truncation_selection, {}, False, [1, 1, 0]),
        (op.truncation_selection, {"keep": 0}, True, [0, 0, 1]),
    ],
)
def test_a_selector_follows_its_distribution(select, options, maximize, weights):
    chosen = picks(select, numbered([1, 0, 3], maximize), gf.Seeded(1), count=30_000, **options)
    assert_follows(np.bincount(chosen, minlength=3), [weight / sum(weights) for weight in weights])


@given(sources, st.integers(1, 30))
def test_universal_sampling_gives_each_its_due_to_within_one(source, count):
    chosen = picks(op.stochastic_universal_selection, numbered([0, 1, 3]), source, count=count)
    assert all(abs(chosen.count(row) - count * due / 7) < 1 for row, due in enumerate([4, 2, 1]))


def test_universal_sampling_survives_the_last_float_below_one():
    draws = gf.Scripted([math.nextafter(1, 0), 0.9, 0.1])
    assert picks(op.stochastic_universal_selection, numbered([0, 1]), draws) == [1, 0]


def test_together_gives_the_parents_of_both_in_order():
    both = op.together(op.truncation_selection, op.everyone_selection)
    assert picks(both, numbered([5, 2, 9, 1]), gf.Scripted([])) == [3, 1, 3, 1, 0, 1, 2, 3]


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: op.fitness([]), "one number or more"),
        (lambda: op.cumulative([[1]]), "one number or more"),
        (lambda: op.cumulative([NAN, 1]), "finite"),
        (lambda: op.probabilities([INF, 1]), "finite"),
        (lambda: op.probabilities([1, -1]), "at least 0"),
        (lambda: op.rank_selection(numbered([1]), gf.Seeded(1), pressure=2.5), "pressure .* 2.5"),
        (lambda: op.rank_selection(numbered([1]), gf.Seeded(1), pressure=0.5), "pressure .* 0.5"),
        (lambda: op.tournament_selection(numbered([1]), gf.Seeded(1), entrants=0), "entrants .* 0"),
        (lambda: op.truncation_selection(numbered([1]), gf.Seeded(1), keep=1.5), "keep .* 1.5"),
        (lambda: op.roulette_selection(numbered([1]), gf.Seeded(1), count=0), "count .* 0"),
    ],
)
def test_a_bad_setting_is_named(call, named):
    with pytest.raises(gf.BadValueError, match=named):
        call()


@pytest.mark.parametrize(
    ("select", "weights"),
    [(op.rank_selection, [2, 0, 2, 2]), (op.tournament_selection, [5, 1, 5, 5])],
)
def test_equal_scores_have_equal_chances_and_nan_ranks_worst(select, weights):
    chosen = picks(select, numbered([3, NAN, 3, 3]), gf.Seeded(1), count=30_000)
    assert_follows(np.bincount(chosen, minlength=4), [weight / sum(weights) for weight in weights])


def test_a_wheel_with_no_weight_at_all_is_uniform():
    assert op.probabilities([0, 0, 0, 0]).tolist() == [0.25] * 4
    assert picks(op.rank_selection, numbered([1, NAN]), gf.Scripted([0.99] * 2), pressure=1) == [
        0,
        0,
    ]
    assert op.cumulative([0, 0]).tolist() == [0.5, 1]


@pytest.mark.parametrize("maximize", [False, True])
def test_a_nan_changes_nobody_elses_fitness(maximize):
    assert op.fitness([1, 3, NAN], maximize=maximize).tolist() == [
        *op.fitness([1, 3], maximize=maximize),
        0,
    ]
