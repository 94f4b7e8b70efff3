import contextlib
import multiprocessing
import os
import random
import threading
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import dask
import pytest
from dask.distributed import Client, LocalCluster

import genfold as gf
from tests.strategies import after

pytestmark = pytest.mark.filterwarnings("ignore:with no batch")

SPACE = gf.Integers(0, 30, length=4)


def row_sums(rows):
    assert not rows.flags.writeable
    return rows.sum(axis=1)


def reading(genes):
    return random.random()


def raising(genes):
    raise KeyError("mine")


def dying(genes):
    os._exit(1)


def dying_at_zero(genes):
    return sum(genes) or dying(genes)


def holding(lock, genes):
    return 0


def algorithm(objective):
    return gf.recommended(gf.Problem(SPACE, objective))


@contextlib.contextmanager
def processes():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        yield pool


@contextlib.contextmanager
def cluster():
    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "threads_per_worker": 1,
        "n_workers": 2,
    }
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        LocalCluster(**options, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}) as workers,
        Client(workers) as client,
    ):
        yield client.get_executor()


@pytest.mark.parametrize("workers", [1, 2, 7, 50])
@pytest.mark.parametrize("objective", [sum, gf.batched(row_sums)])
def test_the_run_is_the_serial_one_for_any_number_of_workers(objective, workers):
    with ThreadPoolExecutor(workers) as pool:
        assert after(algorithm(gf.parallel(objective, pool)), gf.Seeded(1), 5) == after(
            algorithm(sum), gf.Seeded(1), 5
        )


@pytest.mark.parametrize(("chunks", "expected"), [(None, [4, 4]), (3, [2, 3, 3])])
def test_whole_chunks_are_sent(chunks, expected):
    sent = []
    objective = gf.batched(lambda rows: sent.append(len(rows)) or row_sums(rows))
    with ThreadPoolExecutor(2) as pool:
        gf.start(algorithm(gf.parallel(objective, pool, chunks=chunks)), gf.Seeded(1))
    assert sorted(sent) == expected


@pytest.mark.parametrize("executors", [processes, cluster])
def test_real_workers_give_the_serial_run_or_a_clear_error(executors, tmp_path):
    serial = algorithm(sum)
    with executors() as executor:
        for objective in sum, gf.batched(row_sums):
            last = after(algorithm(gf.parallel(objective, executor)), gf.Seeded(1), 2)
            assert last == after(serial, gf.Seeded(1), 2)

        noisy = gf.hermawanto(gf.Problem(gf.Integers(0, 0, 1), gf.parallel(reading, executor)))
        assert len(set(gf.start(noisy, gf.Seeded(1)).scores)) == 6  # no reading is reused

        def step_with(objective):
            return gf.step(algorithm(gf.parallel(objective, executor, chunks=1, timeout=60)), last)

        with pytest.raises(KeyError, match="mine") as caught:
            step_with(raising)
        assert any("the chromosome (" in note for note in caught.value.__notes__)
        with pytest.raises(gf.GenfoldError, match="cannot be pickled"):
            step_with(partial(holding, threading.Lock()))
        with pytest.raises(gf.GenfoldError, match=r"BrokenProcessPool|KilledWorker"):
            step_with(dying)
        if executors is cluster:
            log, lost = [], gf.Problem(SPACE, gf.parallel(dying_at_zero, executor, chunks=1))
            with pytest.warns(UserWarning, match="1 of 3 calls failed"):
                gf.solve(lost, guesses=[[0] * 4], budget=3, catch=gf.GenfoldError, log=log.append)
            assert [bool(row["error"]) for row in log] == [True, False, False]
    gf.save(last, tmp_path / "run.json")
    resumed = gf.run(serial, gf.load(tmp_path / "run.json", serial), gf.Generations(9))
    assert resumed == after(serial, gf.Seeded(1), 9)


def test_a_timeout_ends_the_wait():
    release = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        with pytest.raises(gf.GenfoldError, match=r"within 0\.01 seconds"):
            gf.parallel(lambda genes: release.wait(), pool, timeout=0.01)((1,))
        release.set()


def test_bad_arguments_are_named():
    with pytest.raises(gf.BadValueError, match="Executor, not 4"):
        gf.parallel(sum, 4)
    with ThreadPoolExecutor(1) as pool, pytest.raises(gf.BadValueError, match=r"chunks .* 0"):
        gf.parallel(sum, pool, chunks=0)


def test_workers_that_would_be_idle_get_a_warning():
    with ThreadPoolExecutor(4) as pool:
        problem = gf.Problem(gf.Reals(0, 1, 3), gf.parallel(sum, pool))
        with pytest.warns(UserWarning, match="give batch=4"):
            gf.recommended(problem)
        with warnings.catch_warnings(action="error"):
            gf.recommended(problem, batch=4)


def test_many_cheap_calls_share_tasks():
    class Counting(ThreadPoolExecutor):
        def submit(self, function, objective, chunk, token):
            sizes.append(len(chunk))
            return super().submit(function, objective, chunk, token)

    sizes, problem = [], gf.Problem(SPACE, sum)
    with Counting(2) as pool:
        spread = gf.hermawanto(gf.Problem(SPACE, gf.parallel(sum, pool)), 3000)
        assert gf.start(spread, gf.Seeded(1)) == gf.start(
            gf.hermawanto(problem, 3000), gf.Seeded(1)
        )
    assert (sum(sizes), sizes[0], max(sizes) > 1) == (3000, 1, True)
