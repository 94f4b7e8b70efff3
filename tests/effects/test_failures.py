"""Calls that raise, hang or crash, and the pool of `workers=`."""

import math
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

import genfold as gf
from tests.cli.test_process import posix_only
from tests.strategies import Counted, after, scatter

SPACE = gf.Integers(0, 99, 3)


def fails_on_odd(genes):
    if genes[0] % 2:
        raise KeyError("odd")
    return sum(genes)


def has_ended(pid):
    try:
        process = psutil.Process(int(pid))
        return (
            process.status() == psutil.STATUS_ZOMBIE
            or process in psutil.wait_procs([process], 30)[0]
        )
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("on_threads", [False, True])
def test_a_caught_call_is_a_nan_with_its_error_in_the_log(on_threads):
    as_nan = gf.Problem(SPACE, lambda genes: math.nan if genes[0] % 2 else sum(genes))
    log, settings = [], {"budget": 600, "batch": 300}
    with ThreadPoolExecutor(2) as pool:
        problem = gf.Problem(SPACE, gf.parallel(fails_on_odd, pool) if on_threads else fails_on_odd)
        with pytest.warns(UserWarning, match="of 600 calls failed") as caught:
            final = gf.solve(problem, catch=(KeyError, OSError), log=log.append, **settings)
    assert (final, len(caught), len(log)) == (gf.solve(as_nan, **settings), 1, 600)
    assert all(row["error"] == ("KeyError: 'odd'" if row["gene.0"] % 2 else None) for row in log)


def test_the_warning_has_both_ends_of_a_long_error_and_its_chromosome():
    def fails_at_length(genes):
        if genes == (1, 1, 1):
            raise ValueError("all fits failed\n" + "a line\n" * 500 + "the cause")
        return sum(genes)

    with pytest.warns(UserWarning, match=r"failed a line .* the cause .*\(1, 1, 1\)") as caught:
        gf.solve(
            gf.Problem(SPACE, fails_at_length), guesses=[(1, 1, 1)], budget=9, catch=ValueError
        )
    assert len(str(caught[0].message)) < 600


def test_a_batch_that_raises_fails_as_a_whole():
    objective = Counted(lambda table: table.sum(axis=1), fails_at=1, error=KeyError)
    with pytest.warns(UserWarning, match="5 of 15 calls failed"):
        gf.solve(gf.Problem(SPACE, gf.batched(objective)), catch=KeyError, batch=5, budget=15)


@pytest.mark.parametrize(("budget", "calls"), [(7, 7), (None, 50)])
def test_nothing_but_failures_ends_with_the_objectives_own_error(budget, calls):
    with pytest.raises(KeyError, match="odd") as caught:
        gf.solve(
            gf.Problem(gf.Integers([1, 0], [1, 10**6]), fails_on_odd), catch=KeyError, budget=budget
        )
    assert gf.last_state(caught.value).evaluations == calls


@pytest.mark.parametrize("objective", [lambda genes: None, gf.batched(lambda table: None)])
def test_catch_hides_no_mistake_in_what_is_returned(objective):
    with pytest.raises(gf.BadValueError, match="returned None") as caught:
        gf.solve(gf.Problem(SPACE, objective), catch=Exception)
    assert gf.last_state(caught.value) is None


@posix_only
def test_a_hung_call_and_a_crash_harm_no_other_and_leave_no_process(tmp_path):
    class DivergedError(Exception):
        pass

    def simulate(genes):
        if genes == (0, 0, 0):
            child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(99)"])
            (tmp_path / "child").write_text(str(child.pid))
            child.wait()
        if genes == (1, 1, 1):
            os._exit(1)
        if genes == (2, 2, 2):
            raise DivergedError("mine")
        return gf.Outcome(sum(genes), info={"pid": os.getpid()})

    log, guesses = [], [(n, n, n) for n in range(3)]
    with pytest.warns(UserWarning, match="3 of 16 calls failed"):
        gf.solve(
            gf.Problem(SPACE, simulate),
            guesses=guesses,
            budget=16,
            workers=2,
            call_seconds=1.5,
            catch=(gf.GenfoldError, DivergedError),
            log=log.append,
        )
    errors = {row["gene.0"]: row["error"] for row in log if row["error"]}
    assert ["call_seconds" in errors[0], "died" in errors[1], "mine" in errors[2]] == [True] * 3
    pids = {row["pid"] for row in log if "pid" in row} | {(tmp_path / "child").read_text()}
    assert all(map(has_ended, pids))


def test_workers_give_the_serial_run_with_their_batch():
    problem = gf.Problem(SPACE, lambda genes: sum(genes))
    assert gf.solve(problem, workers=2, budget=50) == gf.solve(problem, batch=4, budget=50)


def test_an_algorithm_of_ones_own_gets_the_shell(tmp_path):
    algorithm, log = gf.hermawanto(gf.Problem(SPACE, scatter)), []
    for generations in 2, 5:
        final = gf.solve(
            algorithm,
            3,
            gf.Generations(generations),
            checkpoint=tmp_path / "run.json",
            log=log.append,
        )
    assert (final, [row["call"] for row in log]) == (
        after(algorithm, gf.Seeded(3), 5),
        [*range(1, 37)],
    )


@pytest.mark.parametrize(
    ("problem", "settings", "named"),
    [
        *(
            (
                gf.hermawanto(gf.Problem(SPACE, sum)),
                {name: 1},
                f"{name} is a setting of recommended",
            )
            for name in ("size", "noisy")
        ),
        (gf.Problem(SPACE, sum), {"catch": KeyboardInterrupt}, "a class of Exception"),
        (gf.Problem(SPACE, sum), {"workers": 0}, "workers must be at least 1"),
        (gf.Problem(SPACE, sum), {"call_seconds": -1}, "call_seconds must be"),
        (gf.Problem(SPACE, sum), {"log": 3}, "not the path"),
        (gf.Problem(SPACE, threading.Lock().acquire), {"workers": 2}, "cannot be sent"),
        (gf.Problem(SPACE, gf.parallel(sum, ThreadPoolExecutor(1))), {"workers": 2}, "already"),
    ],
)
def test_a_setting_that_cannot_serve_is_refused(problem, settings, named):
    with pytest.raises(gf.GenfoldError, match=named):
        gf.solve(problem, **settings)
