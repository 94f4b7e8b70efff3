"""The laws of the fold."""

import copy
import functools
import gc
import itertools
import math
import random
import tracemalloc
import weakref

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import genfold as gf
from genfold import operators as op
from tests.strategies import PAPER, after, algorithms, holds, rows, scatter, sources

steps = st.integers(0, 12)
ALGORITHM = gf.hermawanto(gf.equation(PAPER))


def history(algorithm, source, generations):
    return list(
        itertools.islice(gf.evolve(algorithm, gf.start(algorithm, source)), generations + 1)
    )


@given(algorithms(), sources, steps)
def test_every_generation_keeps_its_size_its_space_and_true_scores(algorithm, source, generations):
    for number, state in enumerate(history(algorithm, source, generations)):
        assert (state.generation, len(state.population)) == (number, algorithm.size)
        assert all(holds(algorithm.problem.space, genes) for genes in rows(state.population))
        assert state.scores.tolist() == list(map(scatter, rows(state.population)))


@given(algorithms(), sources)
def test_equal_input_gives_equal_output_and_is_itself_unchanged(algorithm, source):
    state = gf.start(algorithm, source)
    snapshot = copy.deepcopy(state)
    assert gf.step(algorithm, state) == gf.step(algorithm, snapshot)
    assert state == snapshot


@given(algorithms(), sources, steps, steps)
def test_m_steps_and_then_n_equal_m_plus_n(algorithm, source, m, n):
    straight, early = after(algorithm, source, m + n), after(algorithm, source, m)
    later = range(straight.generation - early.generation)  # fewer than n, if a budget ran out
    assert functools.reduce(lambda state, _: gf.step(algorithm, state), later, early) == straight


@given(algorithms(plain=True), sources, steps)
def test_the_best_is_the_first_best_ever_evaluated_and_every_call_is_counted(
    algorithm, source, generations
):
    calls = []
    problem = attrs.evolve(
        algorithm.problem, objective=lambda genes: calls.append(genes) or scatter(genes)
    )
    algorithm = attrs.evolve(algorithm, problem=problem)
    previous = None
    for state in itertools.islice(
        gf.evolve(algorithm, gf.start(algorithm, source)), generations + 1
    ):
        genes = (max if problem.maximize else min)(calls, key=scatter)
        since = (
            previous.generation
            if previous and previous.score == scatter(genes)
            else state.generation
        )
        assert state.best == gf.Best(gf.Chromosome(genes), scatter(genes), since)
        assert state.evaluations == len(calls)
        previous = state.best


def test_nan_is_never_the_best_once_a_number_has_been_seen():
    problem = gf.Problem(
        gf.Integers(0, 2, 1), lambda genes: [math.nan, math.inf, math.nan][genes[0]]
    )
    algorithm = gf.hermawanto(problem, size=1, mutation_rate=1)
    draws = [0, *(0.5, 0.5, 1, 2), *(0.5, 0.5, 1, 1), *(0.5, 0.5, 1, 2)]
    bests = [state.best for state in history(algorithm, gf.Scripted(draws), 3)]
    assert [(best.chromosome.genes, best.generation) for best in bests] == [((0,), 0)] * 2 + [
        ((1,), 2)
    ] * 2


def test_runs_disturb_neither_each_other_nor_the_global_generators():
    alone = [after(ALGORITHM, gf.Seeded(seed), 20) for seed in (1, 2)]
    states = [gf.start(ALGORITHM, gf.Seeded(seed)) for seed in (1, 2)]
    for turn in range(20):
        random.seed(turn)
        np.random.seed(turn)
        states = [gf.step(ALGORITHM, state) for state in states]
        assert random.random() == random.Random(turn).random()
        assert np.random.random() == np.random.RandomState(turn).random()
    assert states == alone


@pytest.mark.parametrize("recipe", [gf.hermawanto, gf.recommended])
def test_a_state_keeps_no_past(recipe):
    algorithm = recipe(gf.equation(PAPER))
    tracemalloc.start()
    state, held = gf.start(algorithm, gf.Seeded(1)), []
    for generations in 300, 900:
        state = gf.run(algorithm, state, gf.Generations(generations))
        gc.collect()
        traces = tracemalloc.take_snapshot().filter_traces(
            [tracemalloc.Filter(False, tracemalloc.__file__)]
        )
        held.append(len(traces.traces))
    tracemalloc.stop()
    assert held[1] - held[0] < 300  # one object kept a generation would make 600


@pytest.mark.parametrize("recipe", [gf.hermawanto, gf.recommended])
def test_a_run_lets_go_of_large_generations_that_are_over(recipe):
    tables, alive = [], []

    def noting(genes):
        alive.append([table() is not None for table in tables])
        tables.append(weakref.ref(genes))
        return genes.sum(axis=1)

    algorithm = recipe(gf.Problem(gf.Integers(0, 30, 300), gf.batched(noting)), 1000)
    gf.run(algorithm, gf.start(algorithm, gf.Seeded(1)), gf.Generations(4))
    assert alive[-1][1:3] == [False, False]


def test_a_stuck_population_starts_afresh_and_the_best_is_kept():
    problem = gf.Problem(gf.Integers(0, 9, 1), sum)
    algorithm = gf.Algorithm(
        problem,
        1,
        op.everyone_selection,
        op.unchanged,
        op.unchanged,
        op.best_survival,
        scoring="new",
        patience=2,
    )
    states = history(algorithm, gf.Scripted([3, 8, 1]), 6)
    assert [state.population[0].genes[0] for state in states] == [3, 3, 3, 8, 8, 8, 1]
    assert [state.best.score for state in states] == [3, 3, 3, 3, 3, 3, 1]
    assert [state.stagnant for state in states] == [0, 1, 2, 0, 1, 2, 0]
    assert [state.idle for state in states] == [0, 1, 2, 0, 1, 2, 0]
    assert [state.evaluations for state in states] == [1, 1, 1, 2, 2, 2, 3]


@pytest.mark.parametrize("maximize", [False, True])
def test_a_child_that_beats_its_elders_ends_the_stagnation(maximize):
    problem = gf.Problem(
        gf.Integers(0, 9, 1), lambda genes: genes[0] * (-1 if maximize else 1), maximize
    )
    algorithm = attrs.evolve(gf.hermawanto(problem, 1, 0, 1), patience=9)
    draws = [5, *(draw for gene in (5, 7, 6, 6) for draw in (0.5, 0.5, 1, gene))]
    assert [state.stagnant for state in history(algorithm, gf.Scripted(draws), 4)] == [
        0,
        1,
        2,
        0,
        1,
    ]


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: gf.start(ALGORITHM, 7), r"7 is not a random source.*Seeded"),
        (lambda: gf.start(ALGORITHM.problem, gf.Seeded(7)), "wanted an Algorithm"),
        (lambda: gf.start(ALGORITHM, gf.Seeded(7), [(1, 2, 3, 4)] * 6), "Population.of"),
        (
            lambda: gf.start(ALGORITHM, gf.Seeded(7), gf.Population.of([(1, 2, 3, 31)] * 6)),
            "first population.*31",
        ),
        (
            lambda: gf.start(ALGORITHM, gf.Seeded(7), gf.Population.of([(1, 2, 3, 4)])),
            "1 chromosomes, but the size is 6",
        ),
        (lambda: attrs.evolve(ALGORITHM, scoring="some"), "scoring .* 'some'"),
        (lambda: attrs.evolve(ALGORITHM, patience=0), "patience .* 0"),
        (
            lambda: gf.step(
                gf.hermawanto(gf.equation(PAPER, high=9)), after(ALGORITHM, gf.Seeded(1), 0)
            ),
            r"from Integers\(0, 30",
        ),
        (
            lambda: gf.step(
                gf.hermawanto(gf.Problem(ALGORITHM.problem.space, sum, True)),
                after(ALGORITHM, gf.Seeded(1), 0),
            ),
            "maximize=False",
        ),
    ],
)
def test_a_bad_call_is_named(call, named):
    with pytest.raises(gf.BadValueError, match=named):
        call()


@pytest.mark.parametrize(
    ("scoring", "calls"), [("new", [2, 0, 1]), ("children", [3, 3, 3]), ("all", [3, 6, 3])]
)
def test_what_a_start_a_step_and_a_restart_each_cost(scoring, calls):
    operators = op.everyone_selection, op.unchanged, op.unchanged, op.generational_survival
    algorithm = gf.Algorithm(
        gf.Problem(gf.Integers(0, 9, 1), sum), 3, *operators, scoring=scoring, patience=1
    )
    states = history(algorithm, gf.Scripted([1, 1, 2, 2, 5, 5]), 2)
    assert [state.evaluations for state in states] == list(itertools.accumulate(calls))


def test_an_elder_that_scores_better_when_asked_again_becomes_the_best():
    readings = iter([5, 1, 9])  # at the start, then as an elder, then as a child
    problem = gf.Problem(gf.Integers(3, 3, 1), lambda genes: next(readings))
    algorithm = attrs.evolve(gf.hermawanto(problem, size=1), scoring="all")
    assert after(algorithm, gf.Seeded(1), 1).best == gf.Best(gf.Chromosome([3]), 1, 1)


@given(algorithms(), sources, steps)
def test_the_shells_loop_gives_the_states_of_the_fold(algorithm, source, generations):
    final = after(algorithm, source, generations)
    assert final == history(algorithm, source, final.generation)[-1]


def test_the_states_of_a_run_share_their_cache():
    tracemalloc.start()
    states = []
    gf.solve(
        gf.Problem(gf.Integers(0, 999, 4), scatter), budget=6000, batch=12, watch=states.append
    )
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert held / len(states) < 20_000  # a copy of the cache alone would take 72,000 on average
