import itertools
import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given

import genfold as gf
from genfold.spaces import count_up_to
from tests.strategies import assert_follows, holds, rows, sizes, sources, spaces


@given(spaces, sizes, sources)
def test_a_sample_belongs_to_its_space(space, size, source):
    population, _ = space.sample(size, source)
    assert len(population) == size
    assert all(holds(space, genes) for genes in rows(population))
    assert space.admit(population) == population


@pytest.mark.parametrize(
    ("space", "members"),
    [
        (gf.Integers(0, 1, 2), list(itertools.product((0, 1), repeat=2))),
        (gf.Integers([5, -1], [5, 1]), [(5, -1), (5, 0), (5, 1)]),
        (gf.Symbols(["x", "yz"], 2), list(itertools.product(("x", "yz"), repeat=2))),
        (gf.Permutations(3), list(itertools.permutations(range(3)))),
    ],
)
def test_every_chromosome_is_as_likely_as_any_other(space, members):
    counts = Counter(map(tuple, space.sample(40_000, gf.Seeded(1))[0].array.tolist()))
    assert set(counts) == set(members)
    assert_follows(list(counts.values()), [1 / len(counts)] * len(counts))
    assert count_up_to(space, len(counts)) == len(counts)
    assert count_up_to(space, len(counts) - 1) is None


def test_reals_scale_a_uniform_to_each_genes_range():
    population, _ = gf.Reals([0, -4], [10, 4]).sample(2, gf.Scripted([0.5, 0.25, 0, 0.75]))
    assert rows(population) == [(5.0, -2.0), (0.0, 2.0)]


@pytest.mark.parametrize(
    ("make", "named"),
    [
        (lambda: gf.Integers(30, 0, 4), "low 30 is above high 0"),
        (lambda: gf.Integers([0, 9], [5, 8]), "low 9 is above high 8"),
        (lambda: gf.Integers(0, 2**63, 1), "high 9223372036854775808 does not fit"),
        (lambda: gf.Integers(-(10**5000), 0, 1), "low a number of 16,610 bits"),
        (lambda: gf.Integers(0, 1.5, 1), "high .* 1.5"),
        (lambda: gf.Integers(0, 9), "give a length"),
        (lambda: gf.Integers(0, 9, 0), "length .* 0"),
        (lambda: gf.Integers(0, 9, 10**12), "length 1000000000000"),
        (lambda: gf.Integers([0], [1, 2]), r"low \[0\] needs .* 2 genes"),
        (lambda: gf.Integers([0, 0], 1, 3), "3 genes"),
        (lambda: gf.Reals(0, math.inf, 1), "high .* inf"),
        (lambda: gf.Reals(math.nan, 1, 1), "low .* nan"),
        (lambda: gf.Reals(-1e308, 1, 1), "low .* -1e"),
        (lambda: gf.Symbols("", 3), "symbols must"),
        (lambda: gf.Symbols({"a"}, 3), "symbols must"),
        (lambda: gf.Symbols([1], 3), "not 1"),
        (lambda: gf.Symbols("a\0", 3), "NUL"),
        (lambda: gf.Symbols("aba", 3), "'a' is listed 2 times"),
        (lambda: gf.Permutations(0), "length .* 0"),
        (
            lambda: gf.Permutations(2).draw_genes(np.arange(1), gf.Seeded(1)),
            "cannot be drawn alone",
        ),
    ],
)
def test_a_bad_space_is_refused_by_name(make, named):
    with pytest.raises(gf.BadValueError, match=named):
        make()


@pytest.mark.parametrize(
    ("space", "table", "named"),
    [
        (gf.Integers(0, 30, 2), [(0, 30), (1, 31)], r"chromosome 2, \(1, 31\)"),
        (gf.Integers([0, 5], [9, 9]), [(5, 4)], r"\(5, 4\)"),
        (gf.Integers(0, 30, 2), [(1.5, 2)], "wrong type"),
        (gf.Integers(0, 30, 2), [(1, 2, 3)], "2 genes a chromosome, not 3"),
        (gf.Reals(0, 1, 1), [(math.nan,)], "nan"),
        (gf.Reals(0, 1e20, 1), [(2**53 + 1,)], "9007199254740993"),
        (gf.Symbols("ac", 1), [("b",)], "'b'"),
        (gf.Symbols("ac", 1), [("cc",)], "'cc'"),
        (gf.Permutations(3), [(0, 1, 1)], r"\(0, 1, 1\)"),
    ],
)
def test_a_stranger_is_refused_by_name(space, table, named):
    with pytest.raises(gf.BadValueError, match=named):
        space.admit(gf.Population.of(table))


def test_whole_numbers_become_floats_among_reals():
    assert repr(gf.Reals(0, 9, 2).admit(gf.Population.of([(1, 2)]))[0].genes) == "(1.0, 2.0)"


def test_a_space_prints_as_it_is_written():
    assert repr(gf.Integers([0, 1], 9)) == "Integers([0, 1], 9, length=2)"
    assert repr(gf.Symbols("ab", 3)) == "Symbols(('a', 'b'), length=3)"


def test_reals_can_be_counted_only_when_every_gene_is_fixed():
    assert count_up_to(gf.Reals([(1, 1), (2, 2)]), 1) == 1
    assert count_up_to(gf.Reals([(1, 1), (2, 3)]), 10**9) is None
