"""Our portable arithmetic, against NumPy's."""

from statistics import NormalDist

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import genfold as gf
from genfold.core import portable
from genfold.learners.algebra import cholesky, normals, product, solved
from genfold.learners.programs import constrained_minimum
from tests.strategies import assert_follows

rngs = st.integers(0, 999).map(np.random.default_rng)
sides = st.sampled_from([1, 2, 9, 70])


@given(st.floats(-700, 700), st.floats(1e-320, 1e308))
def test_exp_and_log(x, positive):
    assert portable.exp(np.array([x])).item() == portable.exp_of(x)
    assert portable.exp_of(x) == pytest.approx(np.exp(x), rel=5e-16, abs=0)
    assert portable.log(np.array([positive])) == pytest.approx(np.log(positive), rel=7e-16, abs=0)


@given(rngs, sides, sides, sides)
def test_a_product_is_right_and_does_not_depend_on_the_layout(rng, rows, inner, columns):
    left, right = rng.normal(size=(rows, inner)), rng.normal(size=(inner, columns))
    assert np.allclose(product(left, right), left @ right, rtol=0, atol=1e-10)
    assert (
        product(np.asfortranarray(left), np.asfortranarray(right)) == product(left, right)
    ).all()


def test_a_small_product_adds_in_turn_and_a_large_one_in_any_order():
    rng = np.random.default_rng(1)
    left, right = rng.normal(size=(70, 200)), rng.normal(size=(200, 70))
    in_turn = np.add.accumulate(left[:3, :, np.newaxis] * right[:, :2], axis=1)[:, -1]
    assert (product(left[:3], right[:, :2]) == in_turn).all()
    assert (product(left[:, ::-1], right[::-1]) == product(left, right)).all()


@given(rngs, sides)
def test_solving_and_factorising(rng, size):
    half, rights = rng.normal(size=(size, size)), rng.normal(size=(2, size))
    matrix = half @ half.T + np.eye(size)
    root, inverse = cholesky(matrix)
    assert np.allclose(solved(matrix, rights), np.linalg.solve(matrix, rights.T).T)
    assert np.allclose(root, np.linalg.cholesky(matrix))
    assert np.allclose(inverse @ root, np.eye(size))
    assert cholesky(-matrix) is solved(-matrix, rights) is None


def test_normal_draws():
    edges = [NormalDist().inv_cdf(share) for share in (0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99)]
    draws, _ = normals((100, 200), gf.Seeded(1))
    counts = np.bincount(np.searchsorted(edges, draws.ravel())).tolist()
    assert_follows(counts, [0.01, 0.09, 0.2, 0.2, 0.2, 0.2, 0.09, 0.01])


def test_a_quadratic_program_by_hand():
    # The nearest point to (2, 1) with x + y <= 1 and y >= 0.25 is (0.75, 0.25).
    normals, limits = np.array([[1.0, 1], [0, -1], [-1, 0]]), np.array([1, -0.25, 5])
    step, multipliers = constrained_minimum(np.eye(2), np.array([-2.0, -1]), normals, limits, 9, 1)
    assert (step, multipliers) == (pytest.approx([0.75, 0.25]), pytest.approx([1.25, 0.5, 0]))
