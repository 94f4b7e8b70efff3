"""Proof of the types, by two checkers, on programs written as a user would write them."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

PROGRAMS = sorted(Path(__file__).with_name("programs").glob("*.py"))
MARKED = {
    (path.name, number)
    for path in PROGRAMS
    for number, line in enumerate(path.read_text().splitlines(), 1)
    if line.endswith("# rejected")
}


def checker(*arguments):
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "PYRIGHT_PYTHON_IGNORE_WARNINGS": "1",  # or it would look online for a newer version
    }
    command = [sys.executable, "-m", *arguments]
    return subprocess.run(command, capture_output=True, text=True, env=environment).stdout


def test_mypy_rejects_the_marked_lines_and_no_others():
    report = checker("mypy", "--strict", *PROGRAMS)
    errors = re.findall(r"(\w+\.py):(\d+): error", report)
    assert {(name, int(number)) for name, number in errors} == MARKED, report


def test_pyright_rejects_the_marked_lines_and_no_others():
    errors = json.loads(checker("pyright", "--outputjson", *PROGRAMS))["generalDiagnostics"]
    places = {(Path(error["file"]).name, error["range"]["start"]["line"] + 1) for error in errors}
    assert places == MARKED, errors


def test_pyright_finds_the_api_complete():
    report = checker("pyright", "--verifytypes", "genfold", "--ignoreexternal")
    assert "Type completeness score: 100%" in report, report
