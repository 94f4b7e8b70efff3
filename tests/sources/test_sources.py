import contextlib
import copy
import math
import pickle
from statistics import NormalDist

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import genfold as gf
from genfold.sources.normals import quick_normals
from tests.strategies import after, algorithms, assert_follows, int64s, sources

counts = st.sampled_from([0, 1, 5, 32, 33, 64, 65, 2048, 2049])
ranges = st.tuples(int64s, int64s).map(sorted)


@given(sources, counts)
def test_draws_come_from_numpys_raw_stream(source, count):
    words = (
        np.random.PCG64DXSM(source.seed)
        .random_raw(source.position + count)[source.position :]
        .tolist()
    )
    assert source.uniforms(count)[0].tolist() == [(word >> 11) / 2**53 for word in words]
    assert source.integers(-3, 30, count)[0].tolist() == [word % 34 - 3 for word in words]
    assert source.integers(-(2**63), 2**63 - 1, count)[0].tolist() == [
        word - 2**63 for word in words
    ]


@given(sources, ranges, counts, counts)
def test_m_draws_and_then_n_equal_m_plus_n(source, bounds, m, n):
    first, middle = source.integers(*bounds, m)
    second, end = middle.integers(*bounds, n)
    whole, same_end = source.integers(*bounds, m + n)
    assert ([*first, *second], end) == (list(whole), same_end)
    assert all(bounds[0] <= value <= bounds[1] for value in whole.tolist())


@given(sources, st.lists(ranges, min_size=1, max_size=9))
def test_a_range_for_each_draw_equals_one_draw_at_a_time(source, pairs):
    at_once, end = source.integers(*map(np.array, zip(*pairs, strict=True)), len(pairs))
    for value, pair in zip(at_once.tolist(), pairs, strict=True):
        single, source = source.integers(*pair, 1)
        assert single.tolist() == [value]
    assert source == end


def test_draws_are_uniform():
    assert_follows(np.bincount(gf.Seeded(1).integers(0, 30, 60_000)[0]), [1 / 31] * 31)
    assert_follows(np.histogram(gf.Seeded(2).uniforms(60_000)[0], 20, (0, 1))[0], [1 / 20] * 20)


def test_a_wide_range_has_no_bias():
    # A plain remainder would make the first of these thirds twice as likely as the others.
    draws, _ = gf.Seeded(3).integers(-(2**63), 2**62 - 1, 30_000)
    assert_follows(np.bincount(draws // 2**62 + 2), [1 / 3] * 3)


def test_split_streams_differ_from_each_other_and_from_their_parent():
    parent = gf.Seeded(7)
    later = parent.uniforms(1)[1]
    family = [parent, gf.Seeded(8), *parent.split(3), *later.split(), *parent.split()[0].split()]
    draws = np.array([member.uniforms(4000)[0] for member in family])
    assert np.abs(np.corrcoef(draws) - np.eye(9)).max() < 0.07
    assert parent.split(3) == gf.Seeded(7).split(3)


def test_nobody_can_spoil_the_draws_of_another_run():
    for draw in (
        *(lambda count=count: gf.Seeded(9).uniforms(count)[0] for count in (3, 300, 9000)),
        *(lambda count=count: gf.Seeded(9).integers(0, 5, count)[0] for count in (3, 300, 9000)),
        lambda: gf.Seeded(9).integers(-(2**63), 2**63 - 1, 50)[0],
    ):
        expected = draw().tolist()
        with pytest.raises(ValueError, match="read-only"):
            draw()[0] = 0
        with contextlib.suppress(ValueError):  # NumPy before 2.5 ignores read-only here
            np.add.at(draw(), [0], 1)
        assert draw().tolist() == expected


@given(algorithms(), sources)
def test_a_recording_changes_nothing_and_replays_the_run(algorithm, source):
    plain, taped = after(algorithm, source, 6), after(algorithm, gf.Recording(source), 6)
    replayed = after(algorithm, gf.Scripted(taped.source.draws), 6)
    assert (
        (plain.scored, plain.best) == (taped.scored, taped.best) == (replayed.scored, replayed.best)
    )
    assert taped.source.source == plain.source
    assert replayed.source.position == len(taped.source.draws)


def test_two_futures_of_one_recording_stay_apart():
    _, past = gf.Recording(gf.Scripted([1, 0, 0])).integers(0, 9, 1)
    one, other = past.uniforms(1)[1], past.integers(0, 9, 2)[1]
    assert (past.draws, one.draws, other.draws) == ((1,), (1, 0.0), (1, 0, 0))


def test_a_long_recording_is_still_a_value():
    source = gf.Recording(gf.Seeded(1))
    for _ in range(5000):
        _, source = source.uniforms(1)
    at_once = gf.Recording(gf.Seeded(1)).uniforms(5000)[1]
    assert source == at_once == pickle.loads(pickle.dumps(source)) == copy.deepcopy(source)
    assert hash(source) == hash(at_once)


@pytest.mark.parametrize(
    ("draw", "named"),
    [
        (lambda: gf.Seeded(-1), "seed .* -1"),
        (lambda: gf.Seeded(1.5), "seed .* 1.5"),
        (lambda: gf.Seeded(None), "seed .* None"),
        (lambda: gf.Seeded(1, -1), "position .* -1"),
        (lambda: gf.Seeded(1).uniforms(-1), "count .* -1"),
        (lambda: gf.Seeded(1).integers(3, 2, 1), "low 3 is above high 2"),
        (lambda: gf.Seeded(1).integers(0, 2**63, 1), "64-bit"),
        (lambda: gf.Seeded(1).integers(0, 1.5, 1), "1.5"),
        (lambda: gf.Seeded(1).integers(np.arange(2), 5, 3), "one a draw"),
        (lambda: gf.Recording(7), "7 is not a random source"),
        (lambda: gf.Scripted("0.5"), "list of numbers"),
        (lambda: gf.Scripted([0.5], -1), "position .* -1"),
        (
            lambda: gf.Scripted([0.5]).uniforms(2),
            "ran out after 1; wanted a number from 0.* as draw 2",
        ),
        (lambda: gf.Scripted([1]).integers(1, 3, 2), "wanted a whole number from 1 to 3 as draw 2"),
        (lambda: gf.Scripted([0.5, 1.0]).uniforms(2), "draw 2 is 1.0"),
        (lambda: gf.Scripted([0, -0.1], 1).uniforms(1), "draw 2 is -0.1"),
        (lambda: gf.Scripted([math.nan]).uniforms(1), "draw 1 is nan"),
        (lambda: gf.Scripted(["0.5"]).uniforms(1), "draw 1 is '0.5'"),
        (lambda: gf.Scripted([1.5]).integers(1, 3, 1), "draw 1 is 1.5; wanted a whole number"),
        (lambda: gf.Scripted([4]).integers(1, 3, 1), "draw 1 is 4"),
        (lambda: gf.Scripted([0]).integers(1, 3, 1), "draw 1 is 0"),
        (lambda: gf.Scripted([True]).integers(1, 3, 1), "draw 1 is True"),
    ],
)
def test_a_bad_source_or_request_is_named(draw, named):
    with pytest.raises(gf.BadValueError, match=named):
        draw()


def test_a_split_names_its_place_in_the_stream_for_good():
    assert gf.Seeded(7, 2**32 + 70).split(2)[1] == gf.Seeded(7, 0, (1, 70, 1))
    assert gf.Seeded(7).split(0) == ()
    with pytest.raises(gf.BadValueError, match=r"count .* -1"):
        gf.Seeded(7).split(-1)


def test_a_scripted_zero_is_a_float_like_any_other_uniform():
    assert gf.Scripted([0]).uniforms(1)[0].dtype == np.float64


def test_recorded_draws_are_plain_numbers():
    _, taped = gf.Recording(gf.Seeded(1)).uniforms(1)[1].integers(0, 9, 1)
    assert list(map(type, taped.draws)) == [float, int]


def test_normal_draws():
    edges = [NormalDist().inv_cdf(share) for share in (0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99)]
    draws, _ = quick_normals((100, 200), gf.Seeded(1))
    counts = np.bincount(np.searchsorted(edges, draws.ravel())).tolist()
    assert_follows(counts, [0.01, 0.09, 0.2, 0.2, 0.2, 0.2, 0.09, 0.01])
