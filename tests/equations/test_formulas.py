import math
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

import genfold as gf
from genfold.arrays import functions
from genfold.equations.formula import scores_of

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@given(st.sampled_from(["sin", "cos", "tan"]), st.floats(-50, 50) | st.floats(-1e300, 1e300))
def test_an_angle_has_the_usual_functions(name, x):
    assert math.isclose(getattr(functions, name)(x), getattr(math, name)(x), rel_tol=1e-14)


@given(st.floats(1e-9, 1e9), st.floats(-9, 9) | st.integers(-9, 9).map(float))
def test_powers_and_logarithms_are_the_usual_ones(x, exponent):
    ours = (
        functions.ln(x),
        functions.log10(x),
        functions.exp(exponent),
        functions.power(x, exponent),
    )
    assert ours == pytest.approx(
        (math.log(x), math.log10(x), math.exp(exponent), x**exponent), 1e-12
    )


@pytest.mark.parametrize(
    ("text", "x", "value"),
    [
        ("2 pi x", 0.5, math.pi),
        ("x sin(x)cos(x)", 1, math.sin(1) * math.cos(1)),
        ("-sqrt(x)^3", 4, -8),
        ("max(0,1-x, min(x, 2))", 5, 2),
        ("log10(x) + abs(1 - x)", 1000, 1002),
        ("x^(1/3)", 27, 3),
        ("(-x)^3", 2, -8),
        *((text, 0, math.nan) for text in ["1/x", "ln(x)", "sqrt(x - 1)", "(x - 1)^0.5", "x^-1"]),
        ("min(exp(x), 1)", 1000, math.nan),
    ],
)
def test_an_expression_has_its_value_and_prints_as_it_was_read(text, x, value):
    problem = gf.formula(text, -1.0, 1000.0)
    assert problem.objective((x,)) == pytest.approx(value, nan_ok=True)
    assert pickle.loads(pickle.dumps(problem)) == gf.formula(str(problem), -1.0, 1000.0)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("log(x)", r"ln\(x\) for base e, or log10"),
        ("sin x", "needs its brackets"),
        ("sin(x, 1)", "takes one value"),
        ("max(x)", "two values or more"),
        ("floor(x)", "the functions are sqrt"),
        ("maximize x^2", "use genfold maximize"),
        ("x > 1; x^2", "there is no ="),
        ("pi", "no variable"),
        ("sin(" * 60 + "x" + ")" * 60, "limit of 50 levels"),
    ],
)
def test_what_is_refused_names_its_cure(text, cause):
    with pytest.raises(gf.BadValueError, match=cause):
        gf.formula(text)


def test_names_keep_their_meaning():
    assert gf.equation("min + max = pi").names == ("min", "max", "pi")
    assert gf.formula("min + max = pi").names == ("min", "max")
    with pytest.warns(UserWarning, match=r"exp\(x\)"):
        assert gf.formula("e^x").names == ("e", "x")


def test_whole_numbers_are_worked_out_exactly():
    problem = gf.formula("x; 0.1x + 0.2 = 0.3")
    assert problem.values(gf.solve(problem).best.chromosome) == {"x": 1}


def test_an_equality_holds_to_its_tolerance():
    best = gf.solve(gf.formula("x + y; x^2 + y^2 = 2", -3.0, 3.0, maximize=True), seed=1).best
    assert abs(math.hypot(*best.genes) ** 2 - 2) <= 1.1e-7
    assert best.score == pytest.approx(2)


@pytest.mark.parametrize(
    ("text", "near", "root"),
    [
        ("x^2 = 2", 1.4, math.sqrt(2)),
        ("sin(x) = 0", 3, math.pi),
        ("sin(x) = 1", 1.5, math.pi / 2),
        ("(x - 1)^2 = 0", 1.0001, 1),
        ("(3x - 1)^4 = 0", 0.33, 1 / 3),
        ("sqrt(x) = 0", 1e-9, 0),
        ("abs(x - pi) = 0", 3, math.pi),
        ("10^30 x = 1", 1e-9, 1e-30),
        ("sqrt(2 - x^2) = 0", 1.41421356237, math.sqrt(2)),
        ("exp(-x) = 0", 100, None),
        ("sin(2x)/cos(x) = 2", math.pi / 2, None),
        ("tan(x) * cos(x) = 1", math.pi / 2, None),
        ("(x^2 - 2)^2 * (x^2 - 2)^-1 = 0", math.sqrt(2), None),
        ("(x - 1)^2 + 10^-50 = 0", 1.0000001, None),
        ("exp(-9x) = 0", 99, None),
        ("1 + exp(-9x) = 1", 99, None),
        ("1/x = 0", 1e-30, None),
        ("tan(x) = 0", math.pi / 2, None),
        ("x^2/x = 0", 1e-5, None),
        ("(x - 1)^2 + 10^-24 = 0", 1, None),
        ("x^2 = 4; x > 2", 2.0000001, None),
        ("x = 100.000001", 100, None),
    ],
)
def test_only_a_true_root_is_confirmed(text, near, root):
    problem = gf.formula(text, -1.0, 100.0)
    found = scores_of(problem).root_test.root_near([near], 0.01)
    assert found == (None if root is None else pytest.approx((root,), rel=1e-14, abs=0))
    if "sqrt(2" not in text:  # which has no value at the float nearest to its root
        assert (problem.objective((near if root is None else root,)) == 0) == (root is not None)
