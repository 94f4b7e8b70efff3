"""The shell of `solve`: budgets, batches, time, checkpoints, and what an exception leaves."""

import dataclasses
import json
import os
import pickle
import random
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import genfold as gf
from genfold.effects.workers.pool import batch_for
from tests.strategies import (
    ONE_OF_EACH,
    TREE_SPACES,
    TYPED,
    Counted,
    after,
    algorithms,
    problems,
    rows,
    scatter,
    sources,
    with_objective,
)

PROBLEM = gf.Problem(gf.Integers(0, 99, 4), scatter)


@pytest.mark.parametrize("space", [*ONE_OF_EACH[:2], gf.Reals(0, 1, 5), *ONE_OF_EACH[3:]])
@pytest.mark.parametrize("budget", [1, 7, 50, 333])
@pytest.mark.parametrize("noisy", [False, True])
def test_a_budget_is_spent_exactly_and_on_different_chromosomes(space, budget, noisy):
    objective = Counted()
    final = gf.solve(gf.Problem(space, objective), budget=budget, noisy=noisy)
    assert len(objective.calls) == final.evaluations == budget
    assert noisy or len(set(objective.calls)) == budget


@pytest.mark.parametrize(
    ("space", "points"),
    [(gf.Integers(0, 5, 3), 216), (gf.Permutations(5), 120), (gf.Subsets(10, 4), 210)],
)
@pytest.mark.parametrize("settings", [{}, {"budget": 10**6}, {"batch": 50}])
def test_a_small_space_is_used_up_and_the_run_ends(space, points, settings):
    objective = Counted()
    final = gf.solve(gf.Problem(space, objective), **settings)
    assert (len(objective.calls), len(set(objective.calls)), final.idle) == (points, points, 0)


@pytest.mark.parametrize("space", ONE_OF_EACH)
@pytest.mark.parametrize("settings", [{}, {"noisy": True}, {"size": 5}, {"size": 90}])
def test_a_batch_is_exact_from_the_first_generation(space, settings):
    states = []
    gf.solve(gf.Problem(space, scatter), batch=24, budget=250, watch=states.append, **settings)
    spent = [0, *(row.evaluations for row in gf.history(states))]
    assert [later - earlier for earlier, later in pairwise(spent)] == [24] * 10 + [10]
    assert [state.generation for state in states] == list(range(11))


@given(problems(plain=True), st.integers(1, 120))
def test_top_gives_the_best_different_chromosomes_that_were_scored(problem, count):
    objective = Counted()
    top = gf.solve(attrs.evolve(problem, objective=objective), until=gf.Generations(45)).top(count)
    calls = list(dict.fromkeys(objective.calls))
    if problem.space in TREE_SPACES:  # the smaller wins a tie
        sizes = problem.space.sizes(gf.Population.of(calls))
        calls = [calls[row] for row in sizes.argsort(kind="stable")]
    expected = sorted(calls, key=scatter, reverse=problem.maximize)
    assert rows(top.population) == expected[: min(count, 100)]


@given(algorithms(), sources, st.integers(0, 20), st.booleans())
def test_an_interrupted_run_goes_on_as_the_straight_one(tmp_path, algorithm, source, calls, saved):
    first, until = gf.start(algorithm, source), gf.Generations(4)
    straight, objective = (
        gf.run(algorithm, first, until),
        Counted(algorithm.problem.objective, calls),
    )
    failing = with_objective(algorithm, objective)
    try:
        state = gf.run(failing, first, until)
    except KeyboardInterrupt as interrupt:
        state = gf.last_state(interrupt)
    assert state.evaluations == first.evaluations + len(objective.calls)
    if saved:
        gf.save(state, tmp_path / "run.json")
        assert gf.load(tmp_path / "run.json", algorithm) == state
        state = gf.load(tmp_path / "run.json", algorithm)
    assert gf.run(failing, state, until) == straight
    assert first.evaluations + len(objective.calls) == straight.evaluations


@dataclasses.dataclass(frozen=True)
class FrozenError(Exception):
    cause: str


@pytest.mark.parametrize("error", [KeyboardInterrupt(), StopIteration(), FrozenError("mine")])
@pytest.mark.parametrize("calls", [3, 31])
def test_an_exception_comes_through_with_every_score_before_it(error, calls):
    objective = Counted(fails_at=calls, error=error)
    with pytest.raises(type(error)) as caught:
        gf.solve(gf.Problem(PROBLEM.space, objective))
    assert caught.value is error
    assert "last_state" in error.__notes__[-1]
    assert gf.last_state(error).best.genes == min(objective.calls, key=scatter)
    assert gf.last_state(error, PROBLEM).evaluations == calls
    assert pickle.loads(pickle.dumps(error.__notes__)) == error.__notes__


def test_with_no_score_there_is_no_last_state():
    with pytest.raises(KeyError) as caught:
        gf.solve(gf.Problem(PROBLEM.space, Counted(fails_at=0, error=KeyError)))
    assert gf.last_state(caught.value) is gf.last_state(ValueError()) is None


def test_what_workers_finished_counts_too():
    objective = Counted(fails_at=13, error=KeyError)
    with ThreadPoolExecutor(1) as pool, pytest.raises(KeyError) as caught:
        gf.solve(gf.Problem(PROBLEM.space, gf.parallel(objective, pool, chunks=2)))
    assert gf.last_state(caught.value).evaluations == 13


@pytest.mark.parametrize(("seconds", "calls"), [(0, 1), (2.5, 3), (30.5, 31)])
def test_a_time_limit_is_passed_by_one_call_at_most(seconds, calls, monkeypatch):
    objective = Counted()
    monkeypatch.setattr(time, "monotonic", lambda: len(objective.calls))
    final = gf.solve(gf.Problem(PROBLEM.space, objective), seconds=seconds)
    assert (len(objective.calls), final.evaluations) == (calls, calls)
    assert final.best.genes == min(objective.calls, key=scatter)


@pytest.mark.parametrize("space", [PROBLEM.space, gf.Reals(0, 1, 3), TYPED[0].space])
@pytest.mark.parametrize("calls", [2, 41])
def test_the_same_call_resumes_from_its_checkpoint(space, calls, tmp_path):
    objective = Counted(fails_at=calls)
    settings = {"seed": 3, "budget": 90, "guesses": space.sample(1, gf.Seeded(1))[0]}
    with pytest.raises(KeyboardInterrupt):
        gf.solve(gf.Problem(space, objective), checkpoint=tmp_path / "run.json", **settings)
    final = gf.solve(gf.Problem(space, objective), checkpoint=tmp_path / "run.json", **settings)
    assert final == gf.solve(gf.Problem(space, scatter), **settings)
    assert len(objective.calls) == 90 + 2
    assert json.loads((tmp_path / "run.json").read_text())["evaluations"] == 90


@pytest.mark.parametrize(
    ("problem", "seed", "named"),
    [
        (gf.Problem(gf.Integers(0, 9, 4), scatter), 0, "its space"),
        (gf.Problem(PROBLEM.space, sum), 0, "this objective gives"),
        (PROBLEM, 1, "not from seed 1"),
    ],
)
def test_another_runs_checkpoint_is_refused_and_left_alone(problem, seed, named, tmp_path):
    gf.solve(PROBLEM, budget=30, checkpoint=tmp_path / "run.json")
    saved = (tmp_path / "run.json").read_bytes()
    with pytest.raises(gf.BadValueError, match=named):
        gf.solve(problem, seed, checkpoint=tmp_path / "run.json")
    assert (tmp_path / "run.json").read_bytes() == saved


def test_an_unwritable_checkpoint_fails_before_the_first_call(tmp_path):
    (tmp_path / "file").touch()
    for path in tmp_path / "nowhere/run.json", tmp_path / "file/run.json", tmp_path:
        with pytest.raises(OSError, match="cannot write"):
            gf.solve(gf.Problem(PROBLEM.space, pytest.fail), checkpoint=path)


@pytest.mark.skipif(os.name != "posix", reason="signals")
def test_a_request_to_end_saves_the_checkpoint_and_then_ends_the_process(tmp_path):
    program = """
import itertools, signal, genfold as gf
calls = itertools.count()
def objective(genes):
    return signal.raise_signal(signal.SIGTERM) if next(calls) == 33 else sum(genes)
gf.solve(gf.Problem(gf.Integers(0, 99, 4), objective), checkpoint="run.json")
"""
    assert (
        subprocess.run([sys.executable, "-c", program], cwd=tmp_path).returncode == -signal.SIGTERM
    )
    assert json.loads((tmp_path / "run.json").read_text())["evaluations"] == 33


def test_only_progress_prints_and_only_on_standard_error(capsys):
    quiet = gf.solve(PROBLEM, budget=40)
    assert capsys.readouterr() == ("", "")
    assert gf.solve(PROBLEM, budget=40, progress=True) == quiet
    out, error = capsys.readouterr()
    assert (out, error.splitlines()[-1]) == (
        "",
        f"searching 100% 40 calls, best {quiet.best.score:g}; ended: the budget is spent",
    )


@pytest.mark.parametrize(
    "space", [gf.Integers(0, 100, 1), gf.Integers(0, 99, 3), gf.Reals(0, 99, 3)]
)
def test_a_noisy_run_ends_with_a_converged_population(space):
    noise = random.Random(1)
    problem = gf.Problem(space, lambda x: sum(abs(gene - 40) for gene in x) + noise.gauss(0, 1))
    for generations in 60, 150:
        final = gf.solve(problem, until=gf.Generations(generations), noisy=True)
        assert np.median(np.abs(final.population.array - 40)) < 3


def test_a_run_that_uses_nothing_new_is_saved_as_version_1(tmp_path):
    for state, version in (
        (after(gf.hermawanto(PROBLEM), gf.Seeded(1), 2), 1),
        (gf.solve(PROBLEM, budget=30), 1),
        (gf.solve(gf.Problem(gf.Subsets(9, 2), sum), budget=9), 2),
    ):
        gf.save(state, tmp_path / "run.json")
        assert json.loads((tmp_path / "run.json").read_text())["version"] == version


def test_a_notebook_gets_bounded_tables_in_which_text_stays_text():
    space = gf.Symbols(["<script>$x$", "&" * 999], 50)
    state = after(gf.hermawanto(gf.Problem(space, scatter), 30), gf.Seeded(1), 0)
    for record in state, state.population, state.scored, state.front:
        page = record._repr_html_()
        assert ("&lt;script&gt;" in page, "<script>" in page, len(page) < 50_000) == (
            True,
            False,
            True,
        )


def test_a_checkpoint_resumes_even_if_the_objective_varies_a_little(tmp_path):
    noise = random.Random(1)
    problem = gf.Problem(PROBLEM.space, lambda genes: sum(genes) + noise.gauss(0, 1e-3))
    early = gf.solve(problem, until=gf.Generations(2), checkpoint=tmp_path / "run.json")
    assert gf.solve(problem, until=gf.Generations(1), checkpoint=tmp_path / "run.json") == early


@pytest.mark.parametrize("spread", [0, 0.1])
def test_a_long_run_scores_its_best_once_more_and_warns_of_noise(spread, recwarn, tmp_path):
    noise, log = random.Random(1), []
    objective = Counted(lambda genes: abs(genes[0] - 0.3) + noise.gauss(0, spread))
    algorithm = gf.recommended(gf.Problem(gf.Reals(0, 1, 1), objective))
    first = gf.run(algorithm, gf.start(algorithm, gf.Seeded(1)), gf.Generations(3))
    state = attrs.evolve(first, generation=399, best=attrs.evolve(first.best, generation=1))
    gf.save(state, path := tmp_path / "run.json")
    objective.calls.clear()
    options = {"checkpoint": path, "check_scores": False, "log": log.append}
    final = gf.solve(algorithm, 1, gf.Generations(401), **options)
    assert [row["gene.0"] for row in log if row["generation"] == 400] == [*state.best.genes]
    assert final.evaluations - state.evaluations == len(log) == len(objective.calls)
    assert ["give noisy=True" in str(it.message) for it in recwarn] == [True] * bool(spread)


@pytest.mark.parametrize(("budget", "batch"), [(None, 48), (5000, 48), (200, 16), (60, 8), (5, 8)])
def test_the_budget_bounds_the_batch_that_is_picked_for_workers(budget, batch):
    assert batch_for(8, budget) == batch


@pytest.mark.parametrize(("guesses", "batch"), [(8, 8), (9, 16), (48, 48), (99, 48)])
def test_the_picked_batch_has_room_for_the_guesses_up_to_its_usual_size(guesses, batch):
    assert batch_for(8, 60, guesses) == batch
