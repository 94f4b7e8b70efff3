"""Every way to compare chromosomes agrees with the rules of "better", as written out here."""

import math
from itertools import product

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import genfold as gf
from genfold.records import better
from genfold.records.ranking import best_row, by_first_goal, key_of, sort_keys
from genfold.records.readings import as_scored
from genfold.records.scored import goal_losses

scores = st.sampled_from([-math.inf, -1.0, 0.0, 2.0, math.inf, math.nan])
rule_numbers = st.sampled_from([-1.0, 0.0, 0.5, 3.0, math.nan])


@st.composite
def results(draw):
    """Over 16 of them with many ties, for NumPy's unstable sorts are stable on fewer."""
    rules = draw(st.integers(0, 2))
    row = st.tuples(scores, *[rule_numbers] * rules)
    return draw(st.lists(row, min_size=20, max_size=24))


def standing(score, *rules):
    return score, sum(math.inf if math.isnan(rule) else max(rule, 0) for rule in rules)


def key(row, maximize):
    score, violation = standing(*row)
    return (1, violation, 0) if math.isnan(score) else (0, violation, -score if maximize else score)


@given(results(), st.booleans())
def test_all_comparisons_agree(rows, maximize):
    outcomes = [gf.Outcome(score, violations=rules) if rules else score for score, *rules in rows]
    population = gf.Population.of([[n] for n in range(len(rows))])
    scored = as_scored(population, outcomes, maximize, ())
    keys = [key(row, maximize) for row in rows]
    order = sorted(range(len(rows)), key=keys.__getitem__)
    assert scored.ranking().tolist() == by_first_goal(scored).tolist() == order
    assert best_row(scored)[0] == order[0]
    assert sort_keys(scored) == keys
    values = np.column_stack((goal_losses(scored), scored.violations))
    assert better.best_first(values).tolist() == order
    for (one, one_key), (other, other_key) in product(zip(rows, keys, strict=True), repeat=2):
        assert (key_of(*standing(*one), maximize) < key_of(*standing(*other), maximize)) == (
            one_key < other_key
        )
