"""Run mutmut over core and operators, in a copy of the project: python -m tests.mutants"""

import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent
COPY = ROOT / ".mutants"
LABELLED = re.compile(r"^@(serves\(.*\))\ndef (\w+)", re.MULTILINE)

if __name__ == "__main__":
    shutil.rmtree(COPY, ignore_errors=True)
    for folder in "src", "tests":
        shutil.copytree(ROOT / folder, COPY / folder)
    shutil.copy(ROOT / "pyproject.toml", COPY)
    # mutmut passes over decorated functions, so the copy applies its labels by plain calls.
    for path in (COPY / "src/genfold/operators").glob("*.py"):
        code = path.read_text()
        calls = "".join(f"{label}({name})\n" for label, name in LABELLED.findall(code))
        path.write_text(LABELLED.sub(r"def \2", code) + calls)
    for command in "run", "results":
        subprocess.run([sys.executable, "-m", "mutmut", command], cwd=COPY, check=True)
