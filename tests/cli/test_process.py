"""What only a real process shows: signals, terminals, encodings and what is loaded."""

import json
import os
import select
import signal
import subprocess
import sys
import time

import pytest

from tests.cli.test_solve import HOPELESS

COMMAND = [sys.executable, "-m", "genfold"]
ENDLESS = [*COMMAND, "solve", HOPELESS, "--seed", "1", "--generations", str(10**9)]
posix_only = pytest.mark.skipif(os.name != "posix", reason="signals and terminals")


def endless_search(*flags, **streams):
    def heed_ctrl_c():  # a background job starts with it ignored
        signal.signal(signal.SIGINT, signal.default_int_handler)
        signal.signal(signal.SIGHUP, signal.SIG_DFL)

    environment = os.environ | {"TERM": "xterm"}
    return subprocess.Popen(
        [*ENDLESS, *flags],
        stdout=subprocess.PIPE,
        preexec_fn=heed_ctrl_c,
        env=environment,
        **streams,
    )


@posix_only
def test_a_long_run_is_saved_as_it_goes_and_on_ctrl_c(tmp_path, genfold):
    path, deadline = tmp_path / "run.json", time.monotonic() + 60
    with endless_search("--save", path, "--json", stderr=subprocess.PIPE) as process:
        while not path.exists() and time.monotonic() < deadline:
            time.sleep(0.05)
        was_saved_on_the_way = path.exists()
        process.send_signal(signal.SIGINT)
        out, error = process.communicate()
    report = json.loads(out)
    assert (was_saved_on_the_way, process.returncode, error, report["interrupted"]) == (
        True,
        130,
        b"",
        True,
    )
    resumed = genfold("resume", path, "--generations", 0, "--json").json
    assert resumed == report | {"interrupted": False}


@posix_only
def test_a_terminal_gets_a_progress_bar_and_ctrl_c_shows_the_best():
    terminal, device = os.openpty()
    with endless_search(stderr=device) as process:
        shown = b""
        while b"best misses by" not in shown and select.select([terminal], [], [], 60)[0]:
            shown += os.read(terminal, 4096)
        process.send_signal(signal.SIGINT)
        out, _ = process.communicate()
    os.close(terminal)
    os.close(device)
    assert b"searching" in shown
    assert b"Interrupted" in out
    assert b"Closest:" in out


def test_a_narrow_encoding_is_no_crash():
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    assert b" = 9" in subprocess.check_output([*COMMAND, "solve", "α + 2β = 9"], env=environment)


def test_heavy_packages_are_loaded_only_when_used():
    program = """
import sys, genfold
heavy = {"click", "rich", "matplotlib", "dask", "filelock", "genfold.explain",
         "genfold.learners.walk"}
assert not heavy & set(sys.modules)
from genfold.cli import main
main(["solve", "x = 1"])
print(*heavy & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", program]).splitlines()[-1] == b"click"
