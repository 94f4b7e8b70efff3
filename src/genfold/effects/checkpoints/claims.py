"""A checkpoint or a log belongs to one run at a time."""

import os
from contextlib import ExitStack, suppress
from itertools import combinations
from pathlib import Path
from typing import TYPE_CHECKING

from genfold.checks.errors import BadValueError
from genfold.effects.files import (
    FileError,
    FilePath,
    are_one_file,
    hidden_beside,
    is_stream,
    quoted,
)

if TYPE_CHECKING:
    from filelock import BaseFileLock


class Claims:
    """Within `with`, no other run may save to these files. A run that is killed lets go at once."""

    def __init__(self, *paths: FilePath | None) -> None:
        self._paths = [path for path in paths if path is not None and not is_stream(path)]
        if any(are_one_file(*pair) for pair in combinations(self._paths, 2)):
            raise BadValueError(
                f"{quoted(self._paths[0])} is named for two files: give each its own"
            )
        self._held = ExitStack()

    def __enter__(self) -> None:
        with ExitStack() as locks:  # which lets go of the first, if the second is refused
            for path in self._paths:
                locks.callback(_release, _lock(path))
            self._held = locks.pop_all()

    def __exit__(self, *exception: object) -> None:
        self._held.close()


def _lock(path: FilePath) -> "BaseFileLock":
    from filelock import FileLock  # slow to load, and most runs save nothing

    target = Path(os.path.realpath(path))
    lock = FileLock(hidden_beside(target, "lock"), blocking=False, fallback_to_soft=False)
    try:
        lock.acquire()
    except TimeoutError:
        raise FileError(
            f"another run is saving to {quoted(path)}: wait for it to end, or give each run a "
            "file of its own"
        ) from None
    except OSError:  # some network disks have no locks, which is no reason to save nothing
        return lock
    for draft in target.parent.glob(hidden_beside(target, "*.tmp").name):
        draft.unlink(missing_ok=True)  # a run was killed as it wrote this
    return lock


def _release(lock: "BaseFileLock") -> None:
    with suppress(OSError):  # while we hold it; Windows refuses, and removes it on release
        Path(lock.lock_file).unlink()
    lock.release()
