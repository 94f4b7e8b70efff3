"""A score of 0 means that the equation holds exactly, and a proof is never wrong."""

import itertools
import math
import operator
import sys

import attrs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import genfold as gf
from genfold.equations.equation import misses_of
from genfold.equations.proofs import why_unsolvable
from genfold.equations.tree import Condition, show_condition
from tests.equations.trees import relations, trees, worth
from tests.strategies import PAPER, populations, rows

HOLDS = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def expected_score(conditions, values):
    total = 0
    for condition in conditions:
        try:
            left, right = worth(condition.left, values), worth(condition.right, values)
        except ZeroDivisionError:
            return math.inf
        if not HOLDS[condition.relation](left, right):
            total += abs(left - right) + (condition.relation in ("!=", "<", ">"))
    return max(float(min(total, sys.float_info.max)), math.ulp(0)) if total else 0


@pytest.mark.filterwarnings("ignore:the conditions let")
@settings(max_examples=400)
@given(
    st.lists(st.builds(Condition, trees, relations, trees), min_size=1, max_size=2),
    st.sampled_from([3, 1000, 2**31, 2**63 - 1]),
    st.data(),
)
def test_numpy_and_exact_scores_both_agree_with_fractions(conditions, reach, data):
    texts = ["x + y + z = x + y + z", *map(show_condition, conditions)]
    problem = gf.equation(texts, -reach, reach, ranges={"z": (-3, 3)})
    population, chosen = data.draw(populations(problem.space)), misses_of(problem)
    expected = [expected_score(conditions, problem.values(member)) for member in population]
    for scorer in chosen, attrs.evolve(chosen, safe_denominator=None):
        assert scorer(population.array).tolist() == expected, rows(population)


@pytest.mark.parametrize(
    ("text", "high", "uses_numpy"),
    [
        (PAPER, 30, True),
        ("x/2 + 0.1y^2 < 7", 10**6, True),
        ("x^2 = 1", 3 * 10**9, True),
        ("x^2 = 1", 4 * 10**9, False),
        ("x/2 = 1", 2**53, False),
        ("0*x^3 = 1", 2**30, False),
        ("12/x = 4", 30, False),
    ],
)
def test_numpy_is_used_just_where_the_ranges_prove_it_safe(text, high, uses_numpy):
    assert bool(misses_of(gf.equation(text, high=high)).safe_denominator) == uses_numpy


def solutions(problem):
    spans = (range(low, high + 1) for low, high in problem.ranges.values())
    everyone = gf.Population.of(itertools.product(*spans))
    return [
        genes
        for genes, score in zip(rows(everyone), misses_of(problem)(everyone.array), strict=True)
        if score == 0
    ]


@pytest.mark.parametrize(
    ("text", "low", "high", "expected"),
    [
        ("0.1x + 0.2y = 0.3", 0, 30, [(1, 1), (3, 0)]),
        ("-x^2 = -49", 0, 49, [(7,)]),
        ("2^x = 1024", 0, 1024, [(10,)]),
        ("x^2y = 75", 0, 30, [(5, 3)]),
        ("x/2 + y/3 = 7", 0, 12, [(6, 12), (8, 9), (10, 6), (12, 3)]),
        ("12 / x = 4", -5, 5, [(3,)]),
        ("0 * (1/x) = 0", -1, 1, [(-1,), (1,)]),
        ("x + y = 10; x - y = 2", 0, 30, [(6, 4)]),
        ("x^2 + y^2 = z^2; 0 < x < y; z != 5", 0, 13, [(5, 12, 13), (6, 8, 10)]),
        ("x^3 = 27; y^3 * x = 24; x * y * z^2 = 96", -5, 5, [(3, 2, -4), (3, 2, 4)]),
        ("2x = 10", 0, 30, [(5,)]),
        ("x^20 = 3^20 + y", 0, 40, [(3, 0)]),
        ("x^64 = 0", 0, 4, [(0,)]),
        ("x + 1/10^400 = 1", 0, 2, []),
        ("x^x^x = 16", 0, 30, [(2,)]),
    ],
)
def test_the_solutions_are_exactly_these(text, low, high, expected):
    assert solutions(gf.equation(text, low, high)) == expected


def test_genes_outside_the_ranges_are_still_scored_exactly():
    assert gf.equation("x^2 = 0").objective((2**32,)) == 2.0**64


@pytest.mark.parametrize(
    ("text", "low", "reason"),
    [
        ("2x + 4y = 7", 0, "the left side is always even, so it is never 7"),
        ("0.3x + 0.6y = 1", 0, "always a multiple of 0.3, so it is never 1"),
        ("a + 2b + 3c + 4d = 5", 1, "the left side is at least 10, so it is never 5"),
        ("y = 2; x/2 > 15", 0, "for x/2 > 15, in these ranges, the left side is at most 15"),
        (
            "3(x + 1) = 6y + 1",
            0,
            "on the right, the left side is always a multiple of 3, so it is never -2",
        ),
        ("x != x", 0, "always 0"),
    ],
)
def test_a_proof_gives_its_reason(text, low, reason):
    assert reason in why_unsolvable(gf.equation(text, low, 30)).reason


@settings(max_examples=300)
@given(
    st.lists(st.integers(-6, 6), min_size=3, max_size=3),
    st.integers(1, 3),
    relations,
    st.integers(-2, 2),
    st.integers(0, 3),
)
def test_a_proof_is_never_wrong_and_misses_no_inequality(numbers, divisor, relation, low, width):
    a, b, c = numbers
    problem = gf.equation(f"({a}x + 1)/{divisor} {relation} {c} + {b}y^1", low, low + width)
    is_disproved, is_solvable = bool(why_unsolvable(problem)), bool(solutions(problem))
    assert not (is_disproved and is_solvable)
    assert is_disproved or is_solvable or relation == "="


def test_nothing_is_claimed_of_an_equation_that_is_not_linear():
    for text in "x^2 = -1", "2x*y = 7", "2/x = 7":
        assert why_unsolvable(gf.equation(text)) is None
