"""Records are values: equal by content, hashable, picklable, and beyond anyone's reach."""

import copy
import math
import pickle

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import genfold as gf
from genfold.arrays.blocks import by_blocks
from genfold.arrays.duplicates import first_copies
from genfold.records.population import gene_tuples
from genfold.records.ranking import best_row
from tests.strategies import PAPER, after, algorithms, rows, scoreds, sources, spaces

COPIERS = [copy.deepcopy, *(lambda x, p=p: pickle.loads(pickle.dumps(x, p)) for p in (2, 5))]


@given(algorithms(), sources, st.sampled_from(COPIERS))
def test_a_copy_of_a_state_is_equal_and_as_frozen(algorithm, source, copier):
    state = after(algorithm, gf.Recording(source), 2)
    twin = copier(state)
    assert twin == state
    assert hash(twin) == hash(state)
    assert twin != gf.step(algorithm, state)
    assert gf.step(copier(algorithm), twin) == gf.step(algorithm, state)
    for each in state, twin:
        assert not each.population.array.flags.writeable
        assert not each.scores.flags.writeable


def test_no_record_can_be_assigned_to():
    algorithm = gf.hermawanto(gf.equation(PAPER))
    state = after(algorithm, gf.Recording(gf.Seeded(1)), 1)
    for record in (
        *(algorithm, algorithm.problem, state, state.space, state.scored, state.population),
        *(state.best, state.best.chromosome, state.source, state.source.source, gf.Stalled(1)),
    ):
        with pytest.raises(attrs.exceptions.FrozenInstanceError):
            setattr(record, attrs.fields(type(record))[0].name, None)


def test_a_repr_stays_short():
    state = after(gf.hermawanto(gf.Problem(gf.Integers(0, 9, 300), sum), 500), gf.Seeded(1), 0)
    for record in (
        state,
        state.space,
        state.population,
        state.scored,
        state.best,
        gf.Scripted([0.5] * 999),
    ):
        assert len(repr(record)) < 200, record


def test_nan_and_signed_zero_compare_by_value():
    population = gf.Population.of([[0.0], [1.0]])
    one, other = gf.Scored(population, [math.nan, 0.0]), gf.Scored(population, [-math.nan, -0.0])
    assert one == other
    assert hash(one) == hash(other)
    assert one != gf.Scored(population, [0.0, 0.0])
    assert one != gf.Scored(population, [math.nan, 1e-20])
    assert gf.Best(population[0], math.nan, 0) == gf.Best(population[0], float("nan"), 0)
    assert gf.Best(population[0], 1, 0) != gf.Best(population[0], 2, 0)


def test_populations_differ_by_shape_and_content_but_not_by_storage():
    assert gf.Population.of([[1, 2]]) != gf.Population.of([[1], [2]])
    assert gf.Population.of([["a"]]) != gf.Population.of([["b"]])
    assert gf.Population(np.array([["a"]], "U9")) == gf.Population.of(["a"])
    assert gf.Population(np.array([[1, 2]], np.uint8)) == gf.Population.of([gf.Chromosome([1, 2])])


@pytest.mark.parametrize("make", [list, np.array])
def test_what_the_caller_changes_later_changes_no_record(make):
    table, low, draws, scores = make([[1, 2]]), make([0, 0]), make([0.5]), make([1.0])

    def records():
        population = gf.Population.of(table)
        return [
            population,
            gf.Chromosome(table[0]),
            gf.Integers(low, 9),
            gf.Scripted(draws),
            gf.Scored(population, scores),
        ]

    made, expected = records(), copy.deepcopy(records())
    table[0][0] = low[0] = draws[0] = scores[0] = 7
    assert made == expected
    assert type(made[1].genes[0]) is int


def test_a_population_is_a_sequence_of_chromosomes():
    population = gf.Population.of([(1, 2), (3, 4), (5, 6)])
    assert population[-1] == gf.Chromosome((5, 6))
    assert rows(population[1:]) == [(3, 4), (5, 6)]
    assert rows(population.take(np.array([2, 2, 0]))) == [(5, 6), (5, 6), (1, 2)]
    assert repr(population) == "Population.of([(1, 2), (3, 4), (5, 6)])"


@pytest.mark.parametrize(
    ("table", "named"),
    [
        ([(1, 2), (3,)], r"\(3,\) has 1 genes"),
        ([], "needs a chromosome"),
        ([[]], "needs a chromosome"),
        ([1, 2], "list of genes, not 1"),
        (np.arange(3), "list of genes, not 0"),
        (None, "list of chromosomes, not None"),
        ([[2**63]], "9223372036854775808"),
        (np.array([[2**63]], np.uint64), "9223372036854775808"),
        ([[0.5, 2**53 + 1]], "9007199254740993"),
        ([[1, "a"]], "gene 1 "),
        ([["a\0"]], "cannot be kept"),
        ([[None]], "not None"),
    ],
)
def test_rows_that_would_not_survive_are_refused(table, named):
    with pytest.raises(gf.BadValueError, match=named):
        gf.Population.of(table)


def test_scores_must_match_the_population():
    with pytest.raises(gf.BadValueError, match="2 chromosomes need"):
        gf.Scored(gf.Population.of([[1], [2]]), [1.0])


@given(spaces.flatmap(scoreds))
def test_the_ranking_is_a_stable_sort_with_nan_last(scored):
    scores, sign = scored.scores.tolist(), -1 if scored.maximize else 1
    keys = [(1, 0) if math.isnan(score) else (0, sign * score) for score in scores]
    expected = sorted(range(len(scores)), key=keys.__getitem__)
    assert scored.ranking().tolist() == expected
    assert best_row(scored)[0] == expected[0]
    assert scored.take(scored.ranking()).ranking().tolist() == list(range(len(scores)))


def test_a_table_of_many_blocks_is_handled_as_a_small_one_is():
    table = np.arange(150_000).reshape(-1, 10_000) % 70_000
    assert list(gene_tuples(gf.Population(table))) == list(map(tuple, table.tolist()))
    assert gf.Population(by_blocks(lambda run: table[run], table.shape)) == gf.Population(table)
    assert first_copies(table[:5], table[5:]).tolist() == [row % 7 for row in range(15)]


def test_a_mask_is_never_taken_for_row_numbers():
    scored = gf.Scored(gf.Population.of([[1], [2]]), [1, 2])
    with pytest.raises(gf.BadValueError, match="row numbers"):
        scored.take(scored.scores < 2)
    with pytest.raises(TypeError):
        scored.population[np.array([0, 1])]


@given(algorithms(), st.sampled_from(COPIERS))
def test_an_algorithm_is_a_value_too(algorithm, copier):
    assert len({algorithm, copier(algorithm)}) == 1


def test_algorithms_differ_by_their_operators_settings():
    problem = gf.equation(PAPER)
    assert gf.hermawanto(problem) != gf.hermawanto(problem, mutation_rate=0.2)
    assert "cross=one_cut_crossover, " in repr(gf.hermawanto(problem))


def test_an_operator_that_cannot_be_hashed_is_compared_by_identity():
    @attrs.define
    class Mutable:
        def __call__(self, *pair):
            return pair

    algorithm, own = gf.hermawanto(gf.equation(PAPER)), Mutable()
    assert len({attrs.evolve(algorithm, mutate=mutate) for mutate in (own, own, Mutable())}) == 2


def test_a_small_chromosome_is_shown_whole():
    assert repr(gf.Chromosome(range(32))) == f"Chromosome(genes={tuple(range(32))})"


def test_copies_are_found_by_value_whatever_their_width_or_hash(monkeypatch):
    assert first_copies(np.array([["a"]]), np.array([["bb"], ["a"]])).tolist() == [0, 1, 0]
    monkeypatch.setattr("genfold.arrays.duplicates.BLOCK_GENES", 1)
    assert first_copies(np.array([["a"]]), np.array([["bb"], ["a"]])).tolist() == [0, 1, 0]
    monkeypatch.setattr("genfold.arrays.duplicates.hash", lambda row: 0, raising=False)
    assert first_copies(np.array([[1], [2]]), np.array([[1]])).tolist() == [0, 1, 0]
