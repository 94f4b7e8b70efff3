"""What runs inside a process of our own pool."""

import os
import pickle
import signal
import threading
import time
from collections.abc import Callable

_objective: list[object] = []  # it is sent once, for it may hold much data


def begin(parent: int) -> None:
    """Lead a group of processes, so that a simulator that the objective starts ends with us."""
    if hasattr(os, "setsid"):
        os.setsid()
        threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def ready(payload: bytes | None) -> int | None:
    """Take the objective, if it is given. Give this process's number once there is one."""
    if payload is not None:
        _objective[:] = [pickle.loads(payload)]
    return os.getpid() if _objective else None


def is_worker() -> bool:
    return bool(_objective)


def call(work: Callable[..., object], *arguments: object) -> object:
    return work(_objective[0], *arguments)


def _end_with(parent: int) -> None:
    while os.getppid() == parent:  # a run that is killed cannot end us itself
        time.sleep(0.2)
    os.killpg(0, signal.SIGKILL)
