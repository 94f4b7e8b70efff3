"""`explain` as the textbooks have it: couples, and bits for each variable."""

import re

import pytest

import genfold as gf
from genfold.explain import walk_through

FIRST = [word for it in ("01101", "11000", "01000", "10011") for word in ("--chromosome", it)]


def test_goldbergs_first_example_comes_out_as_in_his_book(genfold):
    draws = "--draws", "0.1 0.4 0.5 0.9 0.3 0.6 4 2", "--mutation-rate", 0.001
    text = genfold("explain", "--maximize", "x^2", "--bits", 5, "--couples", *FIRST, *draws).out
    assert re.findall(r"\d x \d +([01]{5}) +([01]{5}) +0\.", text) == [
        ("01101", "11000"),
        ("11000", "10011"),
    ]
    assert re.findall(r"[01]+\|[01]+", text) == ["0110|0", "1100|1", "11|011", "10|000"]
    assert "438.5000 after" in text


def test_only_a_couple_that_mates_draws_a_cut_and_an_odd_one_stays():
    population = gf.Population.of([(gene, gene) for gene in range(5)])
    script = gf.Scripted([0.1, 0.3, 0.5, 0.7, 0.9, 0.9, 0.1, 1])
    problem = gf.equation("x - y = 1")
    (it,) = walk_through(problem, script, population, mutation_rate=0, couples=True).generations
    assert [each.genes for each in it.crossed] == [(0, 0), (1, 1), (2, 3), (3, 2), (4, 4)]
    assert (it.parents, it.crossover_draws) == ((2, 3), (0.9, 0.1))


@pytest.mark.parametrize("bits", [("x=6", "y=3"), ("3", "x=6")])
def test_each_variable_has_its_own_bits_and_range(genfold, bits):
    options = "--bits", bits[0], "--bits", bits[1], "--chromosome", "111110101", "--couples"
    text = genfold("explain", "--maximize", "x + y", *options).out
    assert "x in 0..63; y in 0..7" in text
    assert re.search(r"111110101 +62, 5 +62 +5 +67", text)


@pytest.mark.parametrize(
    ("bits", "cause"), [("x=6", "'y' has no bits"), ("z=1", "names 'z'"), ("x=", "from 1 to 50")]
)
def test_bad_bits_are_named(genfold, bits, cause):
    assert cause in genfold("explain", "--maximize", "x + y", "--bits", bits).err
