"""The textbooks' two mutations, and operators that are written for one chromosome or two."""

import math
from functools import partial

import attrs
import numpy as np
import pytest

import genfold as gf
from genfold import operators as op
from genfold import testing
from tests.strategies import PAPER, after, assert_follows, rows

ZEROS = gf.Population(np.zeros((4000, 4), np.int64))


@pytest.mark.parametrize("bit", [0, 1])
def test_each_bit_flips_by_itself_with_the_chance_of_the_rate(bit):
    mutants, _ = op.bit_flip_mutation(gf.Population(ZEROS.array + bit), gf.Seeded(1), rate=0.3)
    flips = mutants.array != bit
    binomial = [math.comb(4, n) * 0.3**n * 0.7 ** (4 - n) for n in range(5)]
    assert_follows(np.bincount(flips.sum(axis=1), minlength=5).tolist(), binomial)
    assert_follows(flips.sum(axis=0).tolist(), [0.25] * 4)


def test_gaussian_steps_are_normal_and_scaled_by_each_range():
    space, middle = gf.Reals([-1, -500], [1, 500]), gf.Population(np.zeros((8000, 2)))
    mutants, _ = op.gaussian_mutation(middle, gf.Seeded(1), space=space, rate=0.4, scale=0.05)
    assert_follows(np.bincount((mutants.array != 0).sum(axis=1)).tolist(), [0.36, 0.48, 0.16])
    edges = [-math.inf, -2, -1, 0, 1, 2, math.inf]
    normal = np.diff([math.erf(edge / math.sqrt(2)) / 2 for edge in edges]).tolist()
    for steps in (mutants.array / [0.1, 50]).T:
        assert_follows(np.histogram(steps[steps != 0], edges)[0].tolist(), normal)


def rotate(genes, source):
    (cut,), source = source.integers(0, len(genes) - 1, 1)
    return genes[cut:] + genes[:cut], source


def swap_tails(one, other, source):
    (cut,), source = source.integers(1, len(one) - 1, 1)
    return one[:cut] + other[cut:], other[:cut] + one[cut:], source


def test_lifted_functions_keep_the_laws_of_an_operator():
    testing.check_mutation(op.each(rotate, rate=0.5), gf.Symbols(["a", "bb"], 4))
    testing.check_crossover(op.each_couple(swap_tails), gf.Reals(0, 1, 3))
    assert attrs.evolve(gf.hermawanto(gf.equation(PAPER)), mutate=op.each(rotate)) == attrs.evolve(
        gf.hermawanto(gf.equation(PAPER)), mutate=op.each(rotate, 1.0)
    )


def test_a_draw_is_made_for_each_couple_and_then_the_source_goes_from_one_to_the_next():
    parents = gf.Population.of([[gene] * 3 for gene in range(7)])
    script = gf.Scripted([0.1, 0.6, 0.2, 1, 2])
    children, source = op.each_couple(swap_tails, rate=0.5)(parents, script)
    assert rows(children) == [
        (0, 1, 1),
        (1, 0, 0),
        (2, 2, 2),
        (3, 3, 3),
        (4, 4, 5),
        (5, 5, 4),
        (6, 6, 6),
    ]
    assert (children, source) == op.one_point_crossover(parents, script, rate=0.5)


def test_each_changes_a_chromosome_with_the_chance_of_the_rate():
    mutants, _ = op.each(lambda genes, source: ((1,) * 4, source), 0.2)(ZEROS, gf.Seeded(1))
    assert_follows(np.bincount(mutants.array[:, 0]).tolist(), [0.8, 0.2])


def flip_in_place(individual, indpb):
    individual[0] = 1 - individual[0]
    return (individual,)


@pytest.mark.parametrize(
    "setting",
    [
        {"cross": lambda a, b: (a[:2] + b[2:], b[:2] + a[2:])},
        {"cross": lambda a, b: [max(pair) for pair in zip(a, b, strict=True)]},
        {"cross": lambda a, b: (b, a)},
        {"mutate": lambda individual: (individual,)},
        {"mutate": partial(flip_in_place, indpb=0.1)},
    ],
)
def test_an_operator_of_deaps_shape_is_told_of_each_and_each_couple(setting):
    with pytest.raises(gf.BadValueError, match=r"operators\.each or operators\.each_couple"):
        after(attrs.evolve(gf.hermawanto(gf.equation(PAPER)), **setting), gf.Seeded(1), 1)


def test_a_function_that_forgets_the_source_is_told_its_shape():
    with pytest.raises(gf.BadValueError, match=r"\(one, other, source\)"):
        op.each_couple(lambda one, other: (other, one))
    with pytest.raises(gf.BadValueError, match="each needs a function"):
        op.each(lambda genes, indpb: indpb > 0.5)(ZEROS, gf.Seeded(1))
    with pytest.raises(gf.BadValueError, match="the next source"):
        op.each(lambda genes, source: genes)(ZEROS, gf.Seeded(1))
