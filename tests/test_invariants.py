"""The three laws that genfold was founded on."""

import itertools
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import genfold as gf
from genfold import operators as op
from tests.strategies import PAPER, populations, rates, rows, sizes, sources

SPACE = gf.Integers(0, 30, length=4)


@given(sources, sizes, rates, rates)
def test_genes_stay_in_0_to_30(source, size, crossover_rate, mutation_rate):
    algorithm = gf.hermawanto(gf.equation(PAPER), size, crossover_rate, mutation_rate)
    for state in itertools.islice(gf.evolve(algorithm, gf.start(algorithm, source)), 20):
        assert all(0 <= gene <= 30 for genes in rows(state.population) for gene in genes)


@given(st.lists(st.floats(), min_size=1), st.booleans())
def test_probabilities_sum_to_1(scores, maximize):
    shares = op.probabilities(op.fitness(scores, maximize=maximize))
    assert math.fsum(shares) == pytest.approx(1)


@given(populations(SPACE), sources, rates)
def test_crossover_preserves_gene_count(parents, source, rate):
    children, _ = op.one_cut_crossover(parents, source, rate=rate)
    assert [len(genes) for genes in rows(children)] == [4] * len(parents)
