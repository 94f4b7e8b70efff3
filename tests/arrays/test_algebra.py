"""Our portable arithmetic, against NumPy's."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from genfold.arrays import portable
from genfold.arrays.algebra import cholesky, product, solved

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
