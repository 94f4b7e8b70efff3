"""Each check catches the mistakes that people really make, and says which law they break."""

import random
import subprocess
import sys

import numpy as np
import pytest

import genfold as gf
from genfold import operators as op
from genfold import testing

SPACE = gf.Integers(0, 30, length=3)


def one_too_high(children, source):
    return gf.Population(children.array + 1), source


def loses_the_odd_one(parents, source):
    return parents[: max(1, len(parents) // 2 * 2)], source


def shuffles_by_itself(children, source):
    return children.take(np.random.default_rng().permutation(len(children))), source


def seldom_random(children, source):
    return shuffles_by_itself(children, source) if random.random() < 0.001 else (children, source)


def keeps_the_old_source(children, source):
    return SPACE.sample(len(children), source)[0], source


def draws_twice(children, source):
    source.uniforms(1)
    return SPACE.sample(len(children), source)


def forgets_the_source(children, source):
    return children


def changes_its_input(children, source):
    children.array[0, 0] = 0
    return children, source


def invents(scored, source):
    return SPACE.sample(len(scored), source)


def sorts_the_scores_alone(elders, children):
    return gf.Scored(elders.population, np.sort(elders.scores), elders.maximize)


@pytest.mark.parametrize(
    ("check", "operator", "law"),
    [
        (testing.check_mutation, one_too_high, "lies in the space"),
        (testing.check_crossover, loses_the_odd_one, "3 went in and 2 came out"),
        (testing.check_mutation, shuffles_by_itself, "all randomness from the source"),
        (testing.check_mutation, seldom_random, "all randomness from the source"),
        (testing.check_mutation, keeps_the_old_source, "handed back an old source"),
        (testing.check_mutation, draws_twice, "drew twice"),
        (testing.check_mutation, forgets_the_source, "a Population and the next source"),
        (testing.check_mutation, changes_its_input, "read-only"),
        (testing.check_mutation, op.exchange_mutation, "would break the chromosomes"),
        (testing.check_selection, invents, "only copies"),
        (testing.check_survival, sorts_the_scores_alone, "the score that it came with"),
        (testing.check_survival, lambda old, new: old.take(old.ranking()[:1]), "as many survivors"),
        (testing.check_survival, lambda old, _: gf.Scored(old.population, old.scores), "same way"),
    ],
)
def test_a_mistake_is_one_error_that_names_its_law(check, operator, law):
    with pytest.raises(AssertionError, match=law) as caught:
        check(operator, SPACE)
    assert isinstance(caught.value, gf.GenfoldError)


def test_the_size_may_change_if_the_check_is_told_and_the_space_is_given_to_whom_asks():
    testing.check_crossover(op.trio_crossover, SPACE, keeps_size=False)
    with pytest.raises(AssertionError, match="keeps_size=False"):
        testing.check_crossover(op.trio_crossover, SPACE)


def test_hypothesis_is_an_extra():
    program = "import sys, genfold; assert 'hypothesis' not in sys.modules; "
    program += "sys.modules['hypothesis'] = None; import genfold.testing"
    assert (
        "pip install hypothesis"
        in subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stderr
    )


def test_normal_draws_are_normal_and_replay():
    draws, taped = gf.normals(gf.Recording(gf.Seeded(1)), 40_001)
    assert len(draws) == 40_001
    assert np.quantile(draws, [0.0228, 0.1587, 0.5, 0.8413, 0.9772]) == pytest.approx(
        [-2, -1, 0, 1, 2], abs=0.05
    )
    assert (gf.normals(gf.Scripted(taped.draws), 40_001)[0] == draws).all()
    assert gf.normals(gf.Seeded(1), 0)[1] == gf.Seeded(1)
