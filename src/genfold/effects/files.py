"""Read and write whole files, with errors that name the file."""

import os
from pathlib import Path
from typing import TypeAlias

from genfold.core.errors import BadValueError, GenfoldError, brief

FilePath: TypeAlias = str | os.PathLike[str]


class FileError(GenfoldError, OSError):
    """A file cannot be read or written."""


class _MissingFileError(FileError, FileNotFoundError):
    """So that `except FileNotFoundError` works as a caller expects."""


def quoted(path: FilePath) -> str:
    return repr(os.fspath(path))


def read_whole(path: FilePath) -> bytes:
    try:
        return _as_path(path).read_bytes()
    except OSError as error:
        raise _explained(error, "read", path) from error


def write_whole(path: FilePath, content: bytes) -> None:
    """Write the file whole or not at all: whatever goes wrong, an earlier file stays intact."""
    try:
        if _as_path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(content)  # a device or a pipe must not be replaced
        else:
            _replace(Path(os.path.realpath(path)), content)
    except OSError as error:
        raise _explained(error, "write", path) from error


def check_writable(path: FilePath) -> None:
    """Find the commonest reasons why a write would fail, before long work is done for it."""
    target = Path(os.path.realpath(_as_path(path)))
    if os.path.isdir(target):  # noqa: PTH112  (`Path.is_dir` raises for some paths)
        raise FileError(f"cannot write {quoted(path)}: it is a folder")
    if not os.access(target.parent, os.W_OK):
        raise FileError(f"cannot write {quoted(path)}: its folder is missing or read-only")


def _replace(target: Path, content: bytes) -> None:
    draft = target.with_name(f".genfold-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            if target.exists():
                draft.chmod(target.stat().st_mode)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _as_path(path: FilePath) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in os.fspath(path):
        raise BadValueError(f"{brief(path)} is not the path of a file")
    return Path(path)


def _explained(error: OSError, verb: str, path: FilePath) -> FileError:
    kind = _MissingFileError if isinstance(error, FileNotFoundError) else FileError
    return kind(f"cannot {verb} {quoted(path)}: {error.strerror or error}")
