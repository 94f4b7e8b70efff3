"""Inputs that could give a wrong answer in silence, lose work, or get a misleading error."""

import enum
import json
import math
import os
import random
import re
import signal
import subprocess
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import attrs
import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import genfold as gf
from genfold import operators as op
from genfold.explain import walk_through
from tests.cli.test_process import COMMAND, endless_search, posix_only
from tests.effects.test_solving import FrozenError
from tests.strategies import ONE_OF_EACH, PAPER, Counted, after, rows, scatter

LINE = gf.Reals(-1, 1, 1)


def scores_of(objective):
    algorithm = gf.hermawanto(gf.Problem(LINE, objective), 2)
    return repr(gf.start(algorithm, gf.Seeded(1), guesses=[[-1], [1]]).scores.tolist())


def test_a_masked_score_is_nan_by_every_road():
    roots = gf.batched(lambda table: np.ma.sqrt(table[:, 0]))
    in_outcome = gf.batched(lambda table: gf.Outcome(np.ma.sqrt(table[:, 0])))
    with ThreadPoolExecutor(2) as pool:
        for objective in roots, in_outcome, gf.parallel(roots, pool), lambda x: np.ma.sqrt(x[0]):
            assert scores_of(objective) == "[nan, 1.0]"
    masked = np.ma.array([1.0, 2.0], mask=[True, False])
    assert math.isnan(gf.Scored(gf.Population.of([[1], [2]]), masked).scores[0])
    assert op.fitness(masked).tolist() == [0, 1 / 3]


def test_a_result_that_the_objective_reuses_is_copied_at_once():
    cell, rules = np.zeros(()), [0.0]

    def reusing(genes):
        cell[()] = rules[0] = genes[0]
        return cell

    assert scores_of(reusing) == "[-1.0, 1.0]"
    assert scores_of(lambda x: gf.Outcome(reusing(x), violations=rules)) == "[-1.0, 1.0]"


def test_input_keeps_its_values():
    letters = enum.Enum("Letters", {"A": "a", "C": "c"}, type=str)
    assert gf.Symbols(list(letters), 3).symbols == ("a", "c")
    assert rows(gf.Population.of([list(letters)])) == [("a", "c")]
    frame = pd.DataFrame({"x": [1, 2], "genes": [3, 4]})
    assert rows(gf.Population.of(frame)) == rows(gf.Population(frame)) == [(1, 3), (2, 4)]
    assert rows(gf.Population.of([frame.iloc[0]])) == [(1, 3)]
    assert scores_of(gf.batched(lambda table: pd.Series([1, 2.5], dtype=object))) == "[1.0, 2.5]"


@pytest.mark.parametrize("kind", [gf.Integers, gf.Reals])
def test_bounds_as_pairs(kind):
    assert kind([(0, 1), (5, 9)]) == kind(np.array([(0, 1), (5, 9)])) == kind([0, 5], [1, 9])
    with pytest.warns(UserWarning, match="pair for each gene") as caught:
        assert kind((-5, 5), (-5, 5)).low == (-5, 5)
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        assert kind((-5, 5), (-5, 5), length=2).high == (-5, 5)


def test_a_stop_as_a_truth_value_warns():
    with pytest.warns(UserWarning, match=r"\| and &"):
        assert (gf.Generations(500) or gf.Solved()) == gf.Generations(500)


@pytest.mark.parametrize("cross", [op.order_crossover, op.partially_mapped_crossover])
@pytest.mark.parametrize("order", [(1, 2, 3, 4, 5), (0, 1, 1, 3, 4), (-1, 0, 1, 2, 3), "abcde"])
def test_a_crossover_of_orders_refuses_other_labels(cross, order):
    with pytest.raises(gf.BadValueError, match="0 to 4, each once"):
        cross(gf.Population.of([order, order[::-1]]), gf.Seeded(1), rate=1.0)


def test_a_mean_does_not_depend_on_the_python_version():
    first = walk_through(gf.equation(PAPER), gf.Seeded(2)).generations[0]
    assert first.mean_before == 127


@pytest.mark.parametrize("recipe", [gf.hermawanto, gf.recommended])
@pytest.mark.parametrize("space", [LINE, gf.Reals(0, 1e-310, 3), gf.Reals(-1e300, 1e300, 2)])
def test_the_users_numpy_settings_reach_the_objective_and_nothing_else(recipe, space):
    def objective(genes):
        assert np.geterr()["under"] == "raise"
        return abs(genes[0]) * 1e8

    algorithm = recipe(gf.Problem(space, objective))
    with np.errstate(all="raise"):
        assert gf.history([after(algorithm, gf.Seeded(1), 300)])[0].generation == 300


class TwoPartError(Exception):
    def __init__(self, code, text):
        super().__init__(f"{code}: {text}")
        self.code = code


def raising(kind, genes):
    if kind is json.JSONDecodeError:
        json.loads("{")
    raise kind(7, "mine") if kind is TwoPartError else kind("mine")


def test_an_objectives_exception_comes_back_from_a_worker_as_it_is():
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        for kind in json.JSONDecodeError, TwoPartError, FrozenError, StopIteration:
            with pytest.raises(kind) as serial:
                scores_of(partial(raising, kind))
            with pytest.raises(kind) as remote:
                scores_of(gf.parallel(partial(raising, kind), pool))
            assert (str(remote.value), vars(remote.value)) == (
                str(serial.value),
                vars(serial.value),
            )
    with pytest.raises(gf.GenfoldError, match="has been shut down"):
        scores_of(gf.parallel(sum, pool))


def test_stop_iteration_under_evolve_says_why():
    scores = iter(range(6))
    algorithm = gf.hermawanto(gf.Problem(LINE, lambda genes: next(scores)))
    with pytest.raises(RuntimeError, match="raised StopIteration"):
        list(gf.evolve(algorithm, gf.start(algorithm, gf.Seeded(1))))


def test_the_functions_of_attrs_work():
    taped = after(gf.hermawanto(gf.equation(PAPER)), gf.Recording(gf.Seeded(1)), 400)
    assert attrs.asdict(taped)["generation"] == 400
    assert attrs.asdict(gf.recommended(gf.equation(PAPER)))["problem"]["target"] == 0
    assert attrs.evolve(gf.Seeded(1, 2), seed=5) == gf.Seeded(5, 2)
    assert attrs.evolve(taped.source, source=gf.Seeded(9)).draws == taped.source.draws
    assert [attrs.evolve(space) for space in ONE_OF_EACH] == ONE_OF_EACH


def test_numpys_numbers_serve_as_settings():
    def final(number):
        problem = gf.Problem(
            gf.Integers(number(0), number(5), number(30)), scatter, target=number(0)
        )
        algorithm = attrs.evolve(
            gf.recommended(problem, number(200), budget=number(250)),
            select=partial(op.tournament_selection, entrants=number(200), count=number(99)),
            survive=partial(op.elitist_survival, elite=number(199)),
        )
        return gf.run(algorithm, gf.start(algorithm, gf.Seeded(number(1))), gf.Stalled(number(2)))

    assert final(np.uint8) == final(np.array) == final(int)


def test_resume_prints_no_false_solution(genfold):
    genfold("solve", PAPER, "--size", 100, "--solutions", 5, "--seed", 1, "--save", "run.json")
    saved = json.loads(Path("run.json").read_text())
    for row in range(5):
        edited = [*saved["population"][:row], [1, 1, 1, 1], *saved["population"][row + 1 :]]
        Path("run.json").write_text(json.dumps(saved | {"population": edited}))
        status, out, error = genfold("resume", "run.json", "--solutions", 6)
        assert (status, "Solution" in out, "edited" in error) == (2, False, True)


def test_a_saved_seed_of_any_length_is_printed(genfold):
    genfold("solve", PAPER, "--save", "run.json")
    saved = json.loads(Path("run.json").read_text())
    saved["source"]["seed"] = "7" * 5000
    Path("run.json").write_text(json.dumps(saved))
    assert all(
        "7" * 5000 in genfold("resume", "run.json", *flags).out for flags in ([], ["--json"])
    )


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ((PAPER, "--save", "newdir/"), "names a folder"),
        ((PAPER, "--save", "locked.json"), "read-only"),
        ((PAPER, "--save", "a.png", "--plot", "./a.png"), "the same file"),
        ((PAPER, "--size", 10**400), "too large"),
        (("eq.txt",), "- < eq.txt"),
        (("x\udce9 = 1",), "encoding"),
        (("x / -9y = 4",), "write (x/(-9))*y or x/(-9*y)"),
    ],
)
def test_the_command_names_the_cause_and_touches_no_file(genfold, arguments, named):
    Path("locked.json").touch(0o444)
    status, _, error = genfold("solve", *arguments)
    assert (status, named in error) == (2, True), error
    assert [(path.name, path.stat().st_size) for path in Path().iterdir()] == [("locked.json", 0)]


@posix_only
def test_a_closed_pipe_still_saves(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    for words in ["solve", PAPER, "--save", "run.json"], ["explain"], ["--help"]:
        ended = subprocess.run(
            [*COMMAND, *words], stdout=writer, stderr=subprocess.PIPE, cwd=tmp_path
        )
        assert (ended.returncode, ended.stderr) == (141, b"")
    os.close(writer)
    assert json.loads((tmp_path / "run.json").read_text())["best"]["score"] == 0


@posix_only
def test_a_save_to_standard_output_is_added_to_the_stream(tmp_path):
    (tmp_path / "log").write_text("earlier\n")
    with (tmp_path / "log").open("a") as log:
        subprocess.run([*COMMAND, "solve", PAPER, "--save", "/dev/stdout"], stdout=log, check=True)
    text = (tmp_path / "log").read_text()
    assert (
        text.index("earlier")
        < text.index("Equation")
        < text.index("genfold-run")
        < text.index("Solution:")
    )


@posix_only
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_to_end_is_as_ctrl_c(name, tmp_path):
    path, number = tmp_path / "run.json", getattr(signal, name)
    with endless_search("--save", path, "--json") as process:
        while not path.exists() and process.poll() is None:
            pass
        process.send_signal(number)
        report = json.loads(process.communicate()[0])
    assert (process.returncode, report["interrupted"]) == (128 + number, True)
    assert json.loads(path.read_text())["generation"] == report["generation"]


def test_a_plot_is_made_whatever_matplotlibs_settings(tmp_path):
    (tmp_path / "matplotlibrc").write_text("text.usetex: True")
    environment = os.environ | {
        "MPLBACKEND": "not_installed",
        "PATH": str(Path(sys.executable).parent),
    }
    subprocess.run(
        [*COMMAND, "solve", PAPER, "--plot", "a.png"], env=environment, cwd=tmp_path, check=True
    )
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("batch", [None, 1])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_noisy_run_meets_its_target_only_beyond_doubt(sign, batch):
    def solve(floor):
        def reading(genes):
            return sign * (floor + sum(map(abs, genes)) + noise.gauss(0, 1))

        noise, problem = random.Random(1), gf.Problem(gf.Integers(-3, 3, 2), reading, sign < 0, 0)
        return gf.solve(problem, noisy=True, budget=400, batch=batch)

    assert (solve(1).evaluations, solve(1).best.genes) == (400, (0, 0))
    assert sign * solve(1).best.score > 0
    assert solve(-4).evaluations < 400


@given(
    st.sampled_from([gf.Integers(0, 1, 8), gf.Reals(0, 1, 2), gf.Permutations(6)]),
    st.lists(st.tuples(st.integers(3, 20), st.integers(3, 25), st.integers(0, 17)), max_size=3),
)
@example(gf.Integers(0, 1, 8), [(20, 25, 17), (17, 16, 17)])
def test_a_budget_is_never_passed_whatever_the_earlier_settings(tmp_path, space, parts):
    (path := tmp_path / "run.json").unlink(missing_ok=True)
    given, objective = space.sample(6, gf.Seeded(5))[0], Counted()
    start = {"known": [(it, 99) for it in given[:3]], "guesses": given[3:], "check_scores": False}
    for budget, batch, cut in parts:
        earlier, problem = len(objective.calls), gf.Problem(space, objective)
        objective.fails_at = earlier + cut
        with suppress(KeyboardInterrupt):
            final = gf.solve(problem, budget=budget, batch=batch, checkpoint=path, **start)
            assert final.evaluations == len(objective.calls) == max(budget, earlier)
        assert len(objective.calls) <= max(budget, earlier)


@attrs.frozen
class Stepper:
    step: object

    def __call__(self, state):
        return self

    def propose(self, state, breed):
        return state.population, self, state.source

    def learn(self, children):
        return self


class Unfrozen:
    def __init__(self, step):
        self.step = step

    def __call__(self, state):
        return Stepper(self.step)


@pytest.mark.parametrize(
    "learner",
    [
        Stepper,
        Unfrozen,
        lambda step: Unfrozen(step).__call__,
        lambda step: lambda state: Stepper(step),
        lambda step: partial(lambda steps, state: Stepper(steps[0]), (step,)),
    ],
)
def test_a_memory_goes_on_only_under_its_learners_own_settings(learner, tmp_path):
    def with_step(step):
        return attrs.evolve(
            gf.hermawanto(gf.Problem(gf.Reals(0, 1, 2), sum)), learner=learner(step)
        )

    state = after(with_step(0.1), gf.Seeded(1), 2)
    gf.save(state, path := tmp_path / "run.json")
    assert gf.load(path, with_step(0.1)) == state
    assert gf.load(path, with_step(9.0)).memory is None
    assert gf.step(with_step(9.0), state).memory == Stepper(9.0)
    path.write_text(re.sub(r" #\w{8}", "", path.read_text()))  # as version 3 named it
    assert gf.load(path, with_step(0.1)) == state


def test_a_small_space_that_where_has_used_up_ends_the_run():
    problem = gf.Problem(gf.Permutations(6), scatter, where=lambda genes: genes[:2] == (0, 1))
    final = gf.solve(problem, budget=500)
    assert (final.evaluations, final.idle) == (24, 1)


@pytest.mark.parametrize(
    ("mistake", "cure"),
    [
        (lambda: gf.solve(gf.Problem(gf.Shares(5), sum, where=lambda it: 0 in it)), "Subsets"),
        (lambda: gf.solve(gf.Problem(gf.Reals(0, 1, 80), tuple)), "sum of their squares$"),
        (lambda: gf.plot(pd.DataFrame({"call": [1], "score": [2]})), "watch=states.append"),
        (lambda: gf.history([{"call": 1}]), "watch=states.append"),
    ],
)
def test_a_likely_mistake_gets_its_own_cure(mistake, cure):
    with pytest.raises(gf.BadValueError, match=cure):
        mistake()
