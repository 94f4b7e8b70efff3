import gc
import json
import os
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, Phase, settings

from genfold.cli import main

os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each program that we start compiles genfold
os.environ.setdefault("OMP_NUM_THREADS", "1")  # or they crowd the tests that run beside them

_quiet = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=20, derandomize=True, **_quiet)
settings.register_profile("thorough", max_examples=1000, derandomize=False, **_quiet)
settings.register_profile(
    "blunt", settings.get_profile("quick"), phases=[Phase.explicit, Phase.generate]
)
settings.load_profile("quick")


def pytest_collection_finish():
    gc.freeze()  # or each collection of garbage goes through all the tests again
    gc.set_threshold(20_000)


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def genfold(capsys, tmp_path, monkeypatch):
    """Run the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return Result(status, *capsys.readouterr())

    return run
