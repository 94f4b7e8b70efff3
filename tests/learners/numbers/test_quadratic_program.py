import numpy as np
import pytest

from genfold.learners.numbers.quadratic_program import constrained_minimum


def test_a_quadratic_program_by_hand():
    # The nearest point to (2, 1) with x + y <= 1 and y >= 0.25 is (0.75, 0.25).
    normals, limits = np.array([[1.0, 1], [0, -1], [-1, 0]]), np.array([1, -0.25, 5])
    step, multipliers = constrained_minimum(np.eye(2), np.array([-2.0, -1]), normals, limits, 9, 1)
    assert (step, multipliers) == (pytest.approx([0.75, 0.25]), pytest.approx([1.25, 0.5, 0]))
