"""The student's path stays short: what the paper's algorithm loads and enters, and how deep."""

import ast
import inspect
import subprocess
import sys
import traceback
from functools import partial

import pytest

import genfold as gf
from tests.strategies import PAPER

PROBLEMS = [gf.equation(PAPER), gf.Problem(gf.Integers(0, 30, 4), sum)]


def stacks_of(action):
    """Give our own files on the stack, at each call that the action makes."""
    stacks, home = [], gf.__path__[0]

    def note(frame, event, _):
        if event == "call":
            files = (it.f_code.co_filename for it, _ in traceback.walk_stack(frame))
            stacks.append([file for file in files if file.startswith(home)])

    sys.setprofile(note)
    try:
        action()
    finally:
        sys.setprofile(None)
    return stacks


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_step_enters_few_files_and_a_run_goes_few_calls_deep(problem):
    algorithm = gf.hermawanto(problem)
    state = gf.run(algorithm, gf.start(algorithm, gf.Seeded(7)), gf.Generations(1))
    one_step = partial(gf.step, algorithm, state)
    assert 10 < len({file for it in stacks_of(one_step) for file in it}) <= 22
    assert max(map(len, stacks_of(lambda: gf.run(algorithm, state, gf.Generations(20))))) <= 12


def test_the_papers_algorithm_loads_few_modules():
    program = f"""
import sys, genfold as gf
algorithm = gf.hermawanto(gf.equation({PAPER!r}))
gf.run(algorithm, gf.start(algorithm, gf.Seeded(7)), gf.Generations(50))
print(sum(name.split(".")[0] == "genfold" for name in sys.modules))
"""
    assert int(subprocess.check_output([sys.executable, "-c", program])) <= 110


@pytest.mark.parametrize("package", [gf, gf.operators, gf.learners])
def test_a_name_that_loads_on_first_use_is_the_one_that_a_type_checker_sees(package):
    (for_checkers,) = (
        it for it in ast.parse(inspect.getsource(package)).body if type(it) is ast.If
    )
    seen = {name.name: line.module for line in for_checkers.body for name in line.names}
    assert sorted(seen) == sorted(package.__all__)
    assert set(seen) <= set(dir(package))
    assert all(getattr(package, it) is getattr(sys.modules[seen[it]], it) for it in seen)
    assert not hasattr(package, "no_such_name")
