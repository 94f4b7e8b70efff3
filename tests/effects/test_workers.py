"""An objective behaves on a worker as it does in a plain loop."""

import os
import random
import signal
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import genfold as gf
from tests.cli.test_process import posix_only

SPACE = gf.Integers(0, 99, 2)

SCRIPT = """
import argparse, dataclasses, functools, logging, multiprocessing, os, pickle, sys, tempfile
import threading, typing, warnings
import genfold as gf
from typing_extensions import TypeAliasType

Rate = typing.NewType("Rate", float)
Rates = TypeAliasType("Rates", list[Rate])
UNIT, kept = "old", {}

@functools.cache
def fibonacci(n):
    return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)

@functools.singledispatch
def size(it):
    return 1

size.register(list, lambda items: sum(map(size, items)))

@dataclasses.dataclass(slots=True)
class Slotted:
    value: Rates

class Pair(typing.NamedTuple):
    first: Rate = 0.0

class Plain:
    class Inner: ...

    @functools.cached_property
    def unit(self):
        return UNIT

def objective(genes):
    if not kept:
        kept["file"] = open(f"file-{os.getpid()}", "w")
        kept["folder"] = tempfile.TemporaryDirectory(dir=".")
    print("a line", file=kept["file"])
    print("printed", end=";")
    logging.getLogger("mine").info("logged %s", "this")
    logging.getLogger("filtered").info("not logged")
    warnings.warn("ignored at home")
    if genes == (0, 0):
        argparse.ArgumentParser().error("bad option")
    with multiprocessing.get_context("fork").Pool(1) as pool:
        score = pool.apply(fibonacci, (size([0] * 9),))
    slotted, _ = pickle.loads(pickle.dumps((Slotted([Rate(1)]), Plain.Inner(), Pair())))[:2]
    threads = os.environ.get("OPENBLAS_NUM_THREADS", "1")
    info = {"slotted": slotted, "plain": Plain(), "lock": threading.Lock(), "cores": threads}
    return gf.Outcome(score, info=info)

logging.basicConfig(level=logging.INFO, format="%(name)s: %(message)s")
logging.getLogger("filtered").addFilter(lambda _: False)
warnings.simplefilter("ignore")
rows, problem = [], gf.Problem(gf.Integers(0, 99, 2), objective)
gf.solve(problem, guesses=[(0, 0)], budget=4, workers=WORKERS, catch=Exception, log=rows.append)
UNIT, good = "new", [row for row in rows if not row["error"]]
print({(it["score"], it["slotted"] == Slotted([1]), it["plain"].unit, it["cores"]) for it in good})
print([row["error"] for row in rows if row["error"]])
"""


@posix_only
@pytest.mark.parametrize("workers", [None, 2])
def test_a_script_does_the_same_with_workers_and_without(workers, tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT.replace("WORKERS", str(workers)))
    (tmp_path / "psutil.py").write_text("raise ImportError")
    hidden = "PYTHONUNBUFFERED", "OPENBLAS_NUM_THREADS"
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    environment |= {"PATH": "", "OMP_NUM_THREADS": "1", "PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, "script.py"]
    ended = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert ended.stdout.splitlines() == [
        "printed;" * 4 + "{(34.0, True, 'new', '1')}",
        "['LostCallError: the objective called sys.exit(2)']",
    ]
    errors = ["script.py: error: bad option", "usage: script.py [-h]"]
    assert sorted(ended.stderr.splitlines()) == ["mine: logged this"] * 4 + errors
    assert not any(path.is_dir() for path in tmp_path.iterdir())
    if workers:  # in a plain loop, that is up to the order in which Python cleans up
        assert "".join(path.read_text() for path in tmp_path.glob("file-*")) == "a line\n" * 4


def test_prints_and_cleanups_come_before_the_error_that_ends_a_run(capsys, tmp_path):
    def objective(genes):
        if genes == (0, 0):
            try:
                (tmp_path / "busy").touch()
                threading.Event().wait(60)
            finally:
                print("cleaned up")
        while not (tmp_path / "busy").exists():
            threading.Event().wait(0.01)
        print("last words")
        sys.exit("no input")

    with pytest.raises(gf.GenfoldError, match=r"sys\.exit\('no input'\)"):
        gf.solve(gf.Problem(SPACE, objective), guesses=[(0, 0)], workers=2)
    assert capsys.readouterr().out == "last words\n" + "cleaned up\n" * (os.name == "posix")


@pytest.mark.parametrize("kind", ["plain", "batched", "threads"])
def test_an_exit_is_a_failed_call_if_catch_covers_it(kind):
    def exits_at_zero(genes):
        return np.sum(genes, axis=-1) if np.any(genes) else sys.exit(3)

    with ThreadPoolExecutor(1) as pool:
        objectives = {
            "batched": gf.batched(exits_at_zero),
            "threads": gf.parallel(exits_at_zero, pool),
        }
        problem = gf.Problem(SPACE, objectives.get(kind, exits_at_zero))
        with pytest.warns(UserWarning, match=r"1 of 3 calls failed.*sys\.exit\(3\)"):
            gf.solve(problem, guesses=[(0, 0)], budget=3, batch=1, catch=Exception)
        with pytest.raises(gf.GenfoldError if kind == "threads" else SystemExit):
            gf.solve(problem, guesses=[(0, 0)], budget=3, batch=1, catch=KeyError)


@posix_only
def test_the_programs_own_handler_may_still_exit_during_a_call():
    usual = signal.signal(signal.SIGUSR1, lambda *_: sys.exit(7))
    with pytest.raises(SystemExit, match="7"):
        gf.solve(gf.Problem(SPACE, lambda _: signal.raise_signal(signal.SIGUSR1)), catch=Exception)
    signal.signal(signal.SIGUSR1, usual)


def test_a_generator_that_would_be_copied_is_named():
    rng, gauss = np.random.default_rng(), random.gauss
    with pytest.warns(UserWarning, match="a random generator, 'rng'"):
        gf.solve(gf.Problem(SPACE, lambda _: rng.normal()), until=gf.Generations(0), workers=1)
    with ProcessPoolExecutor(1) as pool, pytest.warns(UserWarning, match="generator, 'gauss'"):
        gf.parallel(lambda _: gauss(0, 1), pool)


def test_a_worker_that_has_grown_is_kept():
    memory = []

    def growing(genes):
        memory.append(b"x" * (0 if memory else 360_000_000))
        return -len(memory)

    assert gf.solve(gf.Problem(SPACE, growing), budget=5, workers=1).best.score == -5


def test_an_objective_that_a_worker_cannot_load_is_refused():
    class Unloadable:
        def __reduce__(self):
            return int, ("x",)

        __call__ = sum

    with pytest.raises(gf.GenfoldError, match=r"could not load the objective \(ValueError"):
        gf.solve(gf.Problem(SPACE, Unloadable()), workers=1, catch=Exception)
