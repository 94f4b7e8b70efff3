"""Run mutmut over the engine, the ranking and the paper's operators, in a copy.

python -m tests.mutants [NAME ...]

A survivor would run every test that reaches it, which takes a minute. So this file is also a pytest
plugin. It tries first the tests that have killed other mutants of the same file, and gives up after
a few seconds. A mutant that you name gets all its tests.
"""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
COPY = ROOT / ".mutants"
DECORATED = re.compile(r"^((?:@(?:serves\(.*\)|quietly)\n)+)def (\w+)", re.MULTILINE)
SECONDS, HUNG = 8, 20  # for all of a mutant's tests, and for one that may loop for ever


def killers_file():
    """Give none in mutmut's own first runs, which have no mutant."""
    module, is_mutant, _ = os.environ.get("MUTANT_UNDER_TEST", "").partition(".x")
    return Path(os.environ["KILLERS"], module) if is_mutant else None


def pytest_collection_modifyitems(session, items):
    """After the known killers comes one case of each test, then a second, and so on."""
    if path := killers_file():
        kills = Counter(path.read_text().splitlines() if path.exists() else ())
        cases, turns = Counter(), {}
        for item in items:  # the quickest come first
            turns[item] = cases[item.originalname] = cases[item.originalname] + 1
        items.sort(key=lambda item: (-kills[item.nodeid], turns[item]))
        session.deadline = time.process_time() + float(os.environ["SECONDS_EACH"])


def pytest_runtest_setup(item):
    if killers_file():
        if time.process_time() > item.session.deadline:
            pytest.exit("it has survived so far", returncode=0)
        signal.signal(signal.SIGVTALRM, lambda *_: signal.raise_signal(signal.SIGXCPU))
        signal.setitimer(signal.ITIMER_VIRTUAL, HUNG)  # mutmut counts that signal as a timeout


def pytest_runtest_logreport(report):
    if report.failed and (path := killers_file()):
        with path.open("a") as file:
            print(report.nodeid, file=file)


if __name__ == "__main__":
    shutil.rmtree(COPY, ignore_errors=True)
    for folder in "src", "tests":
        shutil.copytree(ROOT / folder, COPY / folder)
    shutil.copy(ROOT / "pyproject.toml", COPY)
    # mutmut passes over decorated functions, so the copy applies its decorators by plain calls.
    for path in (COPY / "src/genfold").rglob("*.py"):
        code = path.read_text()
        calls = "".join(
            f"{name} = {decorator[1:]}({name})\n"
            for decorators, name in DECORATED.findall(code)
            for decorator in reversed(decorators.splitlines())
        )
        path.write_text(DECORATED.sub(r"def \2", code) + calls)
    (killers := COPY / "killers").mkdir()
    os.environ |= {"KILLERS": str(killers), "SECONDS_EACH": "inf" if sys.argv[1:] else str(SECONDS)}
    for command in ["run", *sys.argv[1:]], ["results"]:
        subprocess.run([sys.executable, "-m", "mutmut", *command], cwd=COPY, check=True)
