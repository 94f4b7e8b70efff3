"""Equations as people type them: each is read as written, or refused with its place and cause."""

import copy
import pickle
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import genfold as gf
from genfold.equations.parser import parse
from genfold.equations.tree import Condition, show_condition, show_number
from tests.equations.trees import relations, trees

PAPER = "a + 2*b + 3*c + 4*d = 30"


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("a+2b+3c+4d=30", PAPER),
        ("a +2 b +3 c +4 d = 30", PAPER),
        ("1a + 2*b + 3·c + 4×d == 30", f"1*{PAPER}"),
        ("a + 2b + 3c + 4d − 30 = 0", "a + 2*b + 3*c + 4*d - 30 = 0"),
        ("a – b = 0", "a - b = 0"),
        ("30 = a + 2b + 3c + 4d", "30 = a + 2*b + 3*c + 4*d"),
        ("\ufeffa\xa0+\u202f2b ＋ ３c + ４ｄ ＝ ３０.", PAPER),
        ("𝑥 + ٣ = 9", "x + 3 = 9"),
        ("05a + 0x + 2j = 14", "5*a + 0*x + 2*j = 14"),
        ("4d - 5e+6f = 7", "4*d - 5*e + 6*f = 7"),
        ("2e + 3 = 7", "2*e + 3 = 7"),
        ("1_000x = .5 + 2.50", "1000*x = 0.5 + 2.5"),
        ("x^2 + y**2 + z² = 50", "x^2 + y^2 + z^2 = 50"),
        ("x^2y = 75", "x^2*y = 75"),
        ("2^3^x = 2ˣ⁺¹ + x⁻¹", "2^(3^x) = 2^(x + 1) + x^(-1)"),
        ("2(x + 3)(y - 1) = 40", "2*(x + 3)*(y - 1) = 40"),
        ("x(x + 1) = 2[y + a(b + c)]", "x*(x + 1) = 2*(y + a*(b + c))"),
        ("(2)x = 3(4) + (5)", "2*x = 3*4 + 5"),
        ("x y = 12 ÷ z", "x*y = 12/z"),
        ("1/2*x = 2*-x - -1", "1/2*x = 2*(-x) - (-1)"),
        *(
            (f"x + y = 10{gap}x - y = 2", "x + y = 10; x - y = 2")
            for gap in (";", ", ", "\n", ".\r\n\r\n", " and ")
        ),
        (["x + y = 10", "x - y = 2"], "x + y = 10; x - y = 2"),
        ("x +\ny = (1\n+ 2)\n", "x + y = 1 + 2"),
        ("0 < x < y; z != 5", "0 < x; x < y; z != 5"),
        ("a ≤ b ≥ c ≠ d <= e >= f > g", "a <= b; b >= c; c != d; d <= e; e >= f; f > g"),
        ("x < y, y < z, 0 < x, x < 9", "x < y; y < z; 0 < x; x < 9"),
    ],
)
def test_a_text_is_read_as_written(text, reading):
    assert str(gf.equation(text)) == reading


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("a + 2*b + 3*c + 4*b = 30", "a b c"),
        ("x1 + 2x_2 + 3x₃ = 20", "x1 x_2 x₃"),
        ("β + 2α = 9", "β α"),
        ("3 apples + 5 pears = 41", "apples pears"),
        ("2 रुपये + 苹果 = cafe\u0301 + café", "रुपये 苹果 café"),
        ("x_2 + x2 + max + xy = __import__", "x_2 x2 max xy __import__"),
    ],
)
def test_names_come_in_order_of_first_use(text, names):
    assert gf.equation(text).names == tuple(names.split())


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("a + 2b + 3c + 4d - 30", 22, "no ="),
        ("f(x) = (a + 2b) - 30", 1, "defines a function"),
        ("1 + g(x + 1) = 3", 5, "function or a product"),
        ("x[1] + x = 3", 1, "function or a product"),
        ("xy + x + y = 11", 1, "name or a product"),
        ("x^2 + xy = 12", 7, "name or a product"),
        ("x + y = 10 (1)", 12, "a label or a factor"),
        ("(1) x + y = 10", 1, "a label or a factor"),
        ("x, y > 0", 2, "--range"),
        ("Solve 2x = 4", 1, "leave it out"),
        ("x1 + x2 = x1x2", 11, "name or a product"),
        ("x₃ + x3 = 1", 6, "one variable or two"),
        ("1/2x = 4", 4, r"\(1/2\)\*x or 1/\(2\*x\)"),
        ("6/2(x + 1) = 9", 4, "fraction line"),
        ("x = 1e3", 6, "two readings"),
        ("x = 1e-3", 6, "two readings"),
        ("2.5E+3*x = 1", 4, "two readings"),
        ("x + y = 1,000", 10, "comma inside a number"),
        ("0,5x = 2", 2, "comma inside a number"),
        ("x + y = 1 000", 10, "two numbers in a row"),
        ("x = 1.000.000", 10, "two numbers in a row"),
        ("x 2 = 4", 3, "a factor, a power or an index"),
        ("x²^3 = 64", 3, "two readings"),
        ("sin(x) = 0", 1, "gf.formula"),
        ("sqrt(x) = 4", 1, "gf.formula"),
        ("sin²(x) = 1", 4, "its brackets"),
        ("x! = 120", 2, "Problem"),
        ("x % 2 = 1", 3, "Problem"),
        ("x = 1 or x = 2", 7, "Problem"),
        ("x^0.5 = 2", 2, "whole number"),
        ("2^(1/x) = 2", 2, "whole number"),
        ("x1 + 2*x2 + ... + 9*x9 = 100", 13, "write the terms out"),
        ("a + 2b = 12 where -12 < a, b < 12", 13, "--range"),
        ("0 < a, b < 12", 6, "--range"),
        ("red apples = 2", 4, "two words"),
        ("3 + 4 = 7", 1, "no variable"),
        ("", 1, "no variable"),
        ("a + = 3", 5, "missing before '='"),
        ("a =", 4, "missing before the end"),
        ("(a + b = 3", 1, "not closed"),
        ("a + b) = 3", 6, "open a bracket"),
        ("a = 3. b = 2", 6, "does not belong"),
        ("a => 3", 3, "write >="),
        ("a $ b = 3", 3, "no meaning"),
        ("__import__('os') = 1", 1, "function"),
        ("x = 9^9^9^9", 8, "limit of 4,000 digits"),
        ("1/x = x^99999", 8, "limit of 4,000 digits"),
        ("x*9^4000*9^4000 = 1", 17, "limit of 4,000 digits"),
    ],
)
def test_a_refusal_shows_the_place_and_the_cause(text, column, cause):
    with pytest.raises(gf.BadValueError, match=cause) as caught:
        gf.equation(text)
    quoted, pointer = str(caught.value).split("\n")
    assert quoted == text
    assert pointer.startswith(" " * (column - 1) + f"^ column {column}: ")


def test_a_place_is_shown_truly_and_safely():
    with pytest.raises(gf.BadValueError) as caught:
        gf.equation("x = 1\n苹果 + \x1b[2J = 3")
    assert str(caught.value).startswith("苹果 + \\x1b[2J = 3\n       ^ line 2, column 6: '\\x1b' ")


@pytest.mark.parametrize(
    "text",
    [
        "(" * 10_000 + "x" + ")" * 10_000 + "=1",
        "-" * 51 + "x=1",
        "x" + "^x" * 51 + "=1",
        "x+" * 2_000_000,
        "x=" + "9" * 4001,
    ],
    ids=["brackets", "signs", "powers", "length", "digits"],
)
def test_input_past_a_limit_gets_a_short_error(text):
    with pytest.raises(gf.BadValueError, match="past the limit of") as caught:
        gf.equation(text)
    assert len(str(caught.value)) < 300


def test_input_at_the_limits_works():
    long_sum = gf.equation(" + ".join(f"x{i}" for i in range(5000)) + " = 7")
    assert long_sum.objective((1,) * 5000) == 4993
    deep = gf.equation("1 - 2/(" * 50 + "x" + ")^3" * 50 + " = 1", 1, 1)
    assert pickle.loads(pickle.dumps(deep)).objective((1,)) == deep.objective((1,))
    assert gf.equation(str(deep), 1, 1) == copy.copy(deep)
    assert gf.equation("x = " + "9" * 4000, high=5).objective((1,)) > 1e308


@settings(max_examples=200)
@given(trees, relations, trees)
def test_printing_a_tree_and_parsing_it_gives_the_same_tree(left, relation, right):
    condition = Condition(left, relation, right)
    assert parse(show_condition(condition)) == (condition,)


@given(st.fractions() | st.decimals(allow_nan=False, allow_infinity=False, places=9).map(Fraction))
def test_a_number_is_printed_exactly(number):
    assert Fraction(show_number(number)) == number


PIECES = [*"xye0129+-*/^()[]=<>!.,;_ \n²⁻₃≤", "=", "x", "**", "sin", "and", "1e", "99999"]


@pytest.mark.filterwarnings("ignore:.* is read as one variable")
@settings(max_examples=600)
@given(
    st.text() | st.lists(st.sampled_from(PIECES), max_size=9).map("".join),
    st.sampled_from(["", "x=", "x<2"]),
)
def test_any_text_gives_a_problem_or_our_own_error(text, start):
    try:
        problem = gf.equation(start + text)
    except gf.GenfoldError as error:
        message = str(error)
    else:
        message = str(problem)
        assert problem.objective(problem.space.high) >= 0
    assert message.count("\n") <= 1
    assert "\x1b" not in message


@pytest.mark.parametrize(
    ("text", "high"), [("x = 7", 30), ("x = 41", 41), ("x = 35.05", 36), ("-99x = 1", 99)]
)
def test_the_default_range_reaches_the_largest_constant(text, high):
    assert gf.equation(text).ranges == {"x": (0, high)}


def test_ranges_can_be_given_by_name():
    problem = gf.equation("a + b + x₃ = 5", -1, 9, ranges={"x3": (2, 3), "a": (0, 0)})
    assert problem.space == gf.Integers([0, -1, 2], [0, 9, 3])
    assert problem.values(gf.Chromosome((0, 2, 3))) == {"a": 0, "b": 2, "x₃": 3}


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: gf.equation("x = 1", 30, 0), "low 30 is above high 0"),
        (lambda: gf.equation("x = 1", high=2**63), "64 bits"),
        (lambda: gf.equation(f"x = {2**63}"), "default range.*--range"),
        (lambda: gf.equation("x = 1", ranges={"q": (0, 5)}), r"'q', but the variables are \['x'\]"),
        (lambda: gf.equation("x = 1", ranges={"x": (5, 0)}), "range of x: low 5"),
        (lambda: gf.equation("x = 1", ranges={"x": 5}), r"\(low, high\), not 5"),
        (lambda: gf.equation("x = 1", ranges=[(0, 5)]), "ranges must map"),
        (lambda: gf.equation(None), "not None"),
        (lambda: gf.equation("x = 1").objective((1.5,)), "1.5"),
        (lambda: gf.equation("x = 1").values(gf.Chromosome((1, 2))), r"\(1, 2\)"),
    ],
)
def test_a_bad_argument_is_named(call, named):
    with pytest.raises(gf.BadValueError, match=named):
        call()
