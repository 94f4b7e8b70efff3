import contextlib
import multiprocessing
import os
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import dask
import pytest
from dask.distributed import Client, LocalCluster

import genfold as gf
from tests.strategies import after

SPACE = gf.Integers(0, 30, length=4)


def row_sums(rows):
    assert not rows.flags.writeable
    return rows.sum(axis=1)


def raising(genes):
    raise KeyError("mine")


def dying(genes):
    os._exit(1)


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
        yield client.get_executor(pure=False)


@pytest.mark.parametrize("workers", [1, 2, 7, 50])
@pytest.mark.parametrize("objective", [sum, gf.batched(row_sums)])
def test_the_run_is_the_serial_one_for_any_number_of_workers(objective, workers):
    with ThreadPoolExecutor(workers) as pool:
        assert after(algorithm(gf.parallel(objective, pool)), gf.Seeded(1), 5) == after(
            algorithm(sum), gf.Seeded(1), 5
        )


@pytest.mark.parametrize(("chunks", "expected"), [(None, [10, 10]), (3, [6, 7, 7])])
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

        def step_with(objective):
            return gf.step(algorithm(gf.parallel(objective, executor, chunks=1, timeout=60)), last)

        with pytest.raises(KeyError, match="mine") as caught:
            step_with(raising)
        assert any("the chromosome (" in note for note in caught.value.__notes__)
        with pytest.raises(gf.GenfoldError, match="cannot be pickled"):
            step_with(partial(holding, threading.Lock()))
        with pytest.raises(gf.GenfoldError, match=r"BrokenProcessPool|KilledWorker"):
            step_with(dying)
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
