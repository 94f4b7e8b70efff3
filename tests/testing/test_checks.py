"""Each check catches the mistakes that people really make, and says which law they break."""

import random
import subprocess
import sys
from functools import partial

import numpy as np
import pytest

import genfold as gf
from genfold import operators as op
from genfold import testing

SPACE = gf.Integers(0, 30, length=3)


def one_too_high(children, source):
    return gf.Population(children.array + 1), source


def loses_the_odd_one(parents, source):
    return parents[: len(parents) // 2 * 2], source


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


def seldom_one_past_the_end(children, source):
    chances, source = source.uniforms(children.array.size)
    values, source = source.integers(0, 31, children.array.size)
    genes = np.where(chances < 0.001, values, children.array.ravel())
    return gf.Population(genes.reshape(children.array.shape)), source


def splits(children, source):
    return children, source.split()[0]


def forgets_nan(scored, source):
    return scored.population.take(np.flatnonzero(scored.scores == scored.scores.min())[[0]]), source


def drops_all_copies(elders, children):
    family = op.best_survival(elders, children, distinct=True)
    return family.take(np.unique(family.population.array, axis=0, return_index=True)[1])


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
        (testing.check_mutation, seldom_one_past_the_end, "is 31, and must be"),
        (testing.check_mutation, splits, "it asked for split"),
        (testing.check_mutation, lambda it, source: (it.array, source), "wrap that in"),
        (testing.check_selection, forgets_nan, r"(?s)IndexError.*nan"),
        (testing.check_survival, drops_all_copies, "as many survivors"),
        (partial(testing.check_survival, any_children=True), lambda _, new: new, "1 elders and 2"),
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


def test_a_lost_odd_chromosome_is_allowed_if_the_check_is_told():
    assert testing.check_crossover(loses_the_odd_one, SPACE, keeps_size=False) is None


def test_an_operator_may_need_several_chromosomes():
    testing.check_survival(partial(op.elitist_survival, elite=3), SPACE)
    testing.check_survival(partial(op.elitist_survival, elite=5), SPACE, size=12)
    with pytest.raises(AssertionError, match="give the check a size"):
        testing.check_survival(partial(op.elitist_survival, elite=5), SPACE)
    with pytest.raises(AssertionError, match="refused every example"):
        testing.check_survival(partial(op.elitist_survival, elite=5), SPACE, size=2)


def test_an_operator_may_draw_until_all_its_draws_differ():
    def by_distinct_keys(children, source, space=None):
        keys, source = source.integers(0, 10**6, 60)
        while len(set(keys.tolist())) < len(keys):
            keys, source = source.integers(0, 10**6, 60)
        return space.admit(children.take(keys[: len(children)].argsort())), source

    assert testing.check_mutation(by_distinct_keys, SPACE) is None


def test_the_example_is_small():
    with pytest.raises(AssertionError, match=r"population = Population.of\(\[\([\d, ]+\)\]\)"):
        testing.check_mutation(one_too_high, SPACE)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: testing.check_mutation(op.unchanged, gf.Problem(SPACE)), "problem.space"),
        (lambda: testing.check_mutation(SPACE, op.unchanged), "an operator and then a space"),
        (lambda: testing.check_mutation(op.unchanged, SPACE, keeps_size="no"), "True or False"),
        (lambda: testing.check_survival(op.best_survival, SPACE, size=0), "at least 1"),
        (lambda: testing.scored(SPACE, maximize="min"), "True or False"),
    ],
)
def test_a_bad_argument_is_named(call, cause):
    with pytest.raises(gf.BadValueError, match=cause):
        call()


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
