"""Run mutmut over the engine, the ranking and the paper's operators, in a copy.

python -m tests.mutants [NAME ...]
"""

import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent
COPY = ROOT / ".mutants"
DECORATED = re.compile(r"^((?:@(?:serves\(.*\)|quietly)\n)+)def (\w+)", re.MULTILINE)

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
    for command in ["run", *sys.argv[1:]], ["results"]:
        subprocess.run([sys.executable, "-m", "mutmut", *command], cwd=COPY, check=True)
