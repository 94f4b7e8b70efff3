"""A checkpoint has every result soon, knows its objective, and belongs to one run at a time."""

import errno
import itertools
import json
import math
import os
import random
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

import pytest

import genfold as gf
from genfold.effects.checkpoints import autosave
from tests.cli.test_process import posix_only
from tests.strategies import Counted, scatter

SPACE = gf.Integers(0, 99, 4)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(autosave, "_SAVE_EVERY", 0.01)
    monkeypatch.setattr(autosave, "_LOOK_EVERY", 0.01)


def solve(objective, budget, space=SPACE, **settings):
    return gf.solve(gf.Problem(space, objective), budget=budget, checkpoint="run.json", **settings)


def saved_calls():
    path = Path("run.json")
    return json.loads(path.read_text())["evaluations"] if path.exists() else 0


def run_program(text):
    return subprocess.run([sys.executable, "-c", text], capture_output=True, text=True)


@pytest.mark.parametrize("clip", [-math.inf, 0])
def test_another_limit_is_another_objective(clip):
    def packed_up_to(limit):
        return lambda genes: gf.Outcome(-sum(genes), violations=[max(clip, sum(genes) - limit)])

    solve(packed_up_to(165), 60)
    with pytest.raises(gf.BadValueError, match=r"constraint 1.*check_scores=False"):
        solve(packed_up_to(250), 90)
    assert solve(packed_up_to(250), 90, check_scores=False).evaluations == 90


def test_noise_in_the_score_does_not_excuse_another_limit():
    def noisy(limit):
        return lambda genes: gf.Outcome(random.random(), violations=[sum(genes) - limit])

    solve(noisy(165), 30)
    assert solve(noisy(165), 40).evaluations == 40
    with pytest.raises(gf.BadValueError, match="constraint 1"):
        solve(noisy(250), 50)


@pytest.mark.parametrize("failure", [math.nan, 1e12])
@pytest.mark.parametrize("call", [0, 5, 11, 12, 13])
def test_one_passing_failure_is_no_other_objective(call, failure):
    calls = itertools.count()
    for budget in 12, 20:
        final = solve(lambda genes: failure if next(calls) == call else sum(genes), budget)
    assert final.evaluations == 20


@pytest.mark.parametrize("seed", range(12))
def test_noise_in_whole_steps_is_no_other_objective(seed):
    noise = random.Random(seed)
    for budget in 12, 20:
        final = solve(lambda genes: sum(genes) + noise.randint(0, 1), budget)
    assert final.evaluations == 20


def test_a_short_time_limit_still_advances():
    assert [solve(scatter, 99, seconds=0).evaluations for _ in range(3)] == [1, 2, 3]


def test_the_path_is_resolved_once(tmp_path):
    Path("job").mkdir()
    solve(lambda genes: os.chdir(tmp_path / "job") or 0, 5)
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["job", "run.json"]


def test_a_second_run_on_the_same_checkpoint_is_refused():
    def starting_another(genes):
        with pytest.raises(gf.GenfoldError, match="another run is saving"):
            solve(pytest.fail, 5)
        return 0

    assert solve(starting_another, 2).evaluations == 2


@posix_only
def test_a_killed_run_leaves_nothing_in_the_way():
    ended = run_program("""
import os, genfold as gf
os.fsync = lambda descriptor: os.kill(os.getpid(), 9)
gf.solve(gf.Problem(gf.Integers(0, 99, 4), sum), checkpoint="run.json")
""")
    assert (ended.returncode, len(list(Path().iterdir()))) == (-9, 2)
    solve(sum, 5)
    assert list(Path().iterdir()) == [Path("run.json")]


@pytest.mark.parametrize("workers", [0, 2])
def test_results_reach_the_disk_while_a_call_hangs(workers):
    calls, seen = itertools.count(), []

    def hanging(genes):
        if next(calls) == 20:
            wanted, deadline = 23 if workers else 20, time.monotonic() + 30
            while saved_calls() < wanted and time.monotonic() < deadline:
                time.sleep(0.01)
            seen.append(saved_calls() == wanted)
        return 0

    with ThreadPoolExecutor(2) as pool:
        solve(gf.parallel(hanging, pool) if workers else hanging, 24, batch=24)
    assert seen == [True]


def test_a_timeout_keeps_the_finished_calls_and_names_the_late_one():
    objective, release = Counted(), threading.Event()

    def hanging(genes):
        return release.wait() if len(objective.calls) == 7 else objective(genes)

    with ThreadPoolExecutor(1) as pool:
        with pytest.raises(gf.GenfoldError, match=r"yet to score \(\d+, \d+, \d+, \d+\)") as caught:
            solve(gf.parallel(hanging, pool, timeout=0.5), 24, batch=12)
        release.set()
    assert gf.last_state(caught.value).evaluations == saved_calls() == 7


def test_a_result_that_is_short_of_a_goal_ends_the_run_at_once():
    calls = itertools.count(1)
    problem = gf.Problem(
        SPACE, lambda x: math.inf if next(calls) == 46 else x[:2], goals=("min",) * 2
    )
    with pytest.raises(gf.BadValueError, match="2 scores, or NaN") as caught:
        gf.solve(problem, batch=24)
    assert (gf.last_state(caught.value).evaluations, next(calls)) == (45, 47)


@posix_only
@pytest.mark.parametrize("name", ["SIGTERM", "SIGINT"])
def test_a_signal_that_the_objective_swallows_still_ends_the_run(name):
    ended = run_program(f"""
import itertools, signal, genfold as gf
signal.signal(signal.SIGINT, signal.default_int_handler)
calls = itertools.count()
def training(genes):
    try:
        return signal.raise_signal(signal.{name}) if next(calls) == 33 else sum(genes)
    except KeyboardInterrupt:
        return -1
gf.solve(gf.Problem(gf.Integers(0, 99, 4), training), checkpoint="run.json")
""")
    assert (ended.returncode, saved_calls()) == (-getattr(signal, name), 33)


@posix_only
def test_a_handler_that_the_program_sets_during_a_run_stays():
    try:
        solve(lambda genes: signal.signal(signal.SIGTERM, print) and 0, 3)
        assert signal.getsignal(signal.SIGTERM) is print
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


def test_functions_as_choices_resume_in_a_new_process():
    program = """
import dataclasses, sys, typing, genfold as gf
spacers = [lambda: 0 for _ in range(BUDGET)]
def half(x): return x / 2
def square(x): return x * x
Job = dataclasses.make_dataclass("Job", [("how", typing.Literal[half, square])])
problem = gf.typed(Job, lambda it: it.how(3))
print(gf.solve(problem, budget=BUDGET, checkpoint="run.json").evaluations)
"""
    assert [run_program(program.replace("BUDGET", n)).stdout for n in "12"] == ["1\n", "2\n"]


def test_an_objective_that_now_raises_shows_its_error_and_leaves_the_file_alone():
    solve(sum, 12)
    with pytest.raises(KeyError, match="no licence") as caught:
        solve(lambda genes: {}["no licence"], 20, catch=KeyError)
    assert ("check_scores=False" in caught.value.__notes__[-1], saved_calls()) == (True, 12)


def test_ctrl_c_says_how_to_go_on():
    with pytest.raises(KeyboardInterrupt) as caught:
        solve(Counted(fails_at=3), 9)
    assert "run.json' holds that run: to go on, run the same line" in caught.value.__notes__[-1]


@posix_only
@pytest.mark.parametrize(
    ("function", "code"),
    [("fcntl.flock", errno.ENOLCK), ("fcntl.flock", errno.ENOSYS), ("os.fsync", errno.EINVAL)],
)
def test_a_disk_with_no_locks_or_no_sync_still_gets_its_files(function, code):
    with mock.patch(function, side_effect=OSError(code, "not here")):
        assert [solve(sum, it, log="calls.csv").evaluations for it in (3, 5)] == [3, 5]
    assert sorted(path.name for path in Path().iterdir()) == ["calls.csv", "run.json"]
