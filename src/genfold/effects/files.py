"""Read and write whole files, with errors that name the file."""

import errno
import os
import re
import stat
import sys
import zlib
from contextlib import suppress
from pathlib import Path
from typing import TypeAlias

from genfold.checks.errors import BadValueError, GenfoldError, brief

FilePath: TypeAlias = str | os.PathLike[str]

_ANYONE_WRITES = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH


class FileError(GenfoldError, OSError):
    """A file cannot be read or written."""


class _MissingFileError(FileError, FileNotFoundError):
    """So that `except FileNotFoundError` works as a caller expects."""


def quoted(path: FilePath) -> str:
    return repr(os.fspath(path))


def read_whole(path: FilePath, most_bytes: int = -1) -> bytes:
    try:
        with _as_path(path).open("rb") as file:
            return file.read(most_bytes)
    except OSError as error:
        raise explained(error, "read", path) from error


def write_whole(path: FilePath, content: bytes) -> None:
    """Write the file whole or not at all: whatever goes wrong, an earlier file stays intact."""
    try:
        _refuse_unfit(path)
        if (descriptor := _open_descriptor(path)) is not None:
            for stream in filter(None, (sys.stdout, sys.stderr)):
                stream.flush()
            with os.fdopen(descriptor, "wb", closefd=False) as file:
                file.write(content)
        elif is_stream(path):
            Path(path).write_bytes(content)
        else:
            _replace(Path(os.path.realpath(path)), content)
    except OSError as error:
        raise explained(error, "write", path) from error


def append_to(path: FilePath, content: bytes) -> None:
    """Add the content whole or not at all, as when the disk fills up half way."""
    if is_stream(path):
        write_whole(path, content)
        return
    size = None
    try:
        with Path(path).open("ab") as file:
            size = os.fstat(file.fileno()).st_size
            file.write(content)
    except OSError as error:
        if size is not None:
            with suppress(OSError):
                os.truncate(path, size)
        raise explained(error, "write", path) from error


def check_writable(path: FilePath) -> None:
    """Find out whether a write would fail, before long work is done for it."""
    try:
        _refuse_unfit(path)
        if not is_stream(path):
            draft = _draft_beside(Path(os.path.realpath(path)))
            draft.touch(exist_ok=False)
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise explained(error, "write", path) from error


def is_stream(path: FilePath) -> bool:
    """Tell whether the path is a device, a pipe or our own output, which must not be replaced."""
    return _open_descriptor(path) is not None or (Path(path).exists() and not Path(path).is_file())


def are_one_file(first: FilePath, second: FilePath) -> bool:
    with suppress(OSError):
        return Path(first).samefile(second)
    return os.path.normcase(os.path.realpath(first)) == os.path.normcase(os.path.realpath(second))


def _refuse_unfit(path: FilePath) -> None:
    target = _as_path(path)
    if target.is_dir() or os.path.split(path)[1] in ("", ".", ".."):  # `Path` drops a last slash
        raise OSError("it names a folder")
    is_file = target.is_file() and _open_descriptor(path) is None
    if is_file and not (target.stat().st_mode & _ANYONE_WRITES and os.access(target, os.W_OK)):
        raise OSError("it is read-only")  # a rename would get round that


def _open_descriptor(path: FilePath) -> int | None:
    """Give the descriptor that this process has open for writing to the path, as after `>>`."""
    named = re.fullmatch(r"/(?:dev|proc/self)/fd/(\d{1,6})", os.fspath(path))
    for descriptor in [int(named[1])] if named else [1, 2]:
        with suppress(OSError):
            if os.path.samestat(Path(path).stat(), os.fstat(descriptor)):
                return descriptor
    return None


def _replace(target: Path, content: bytes) -> None:
    draft = _draft_beside(target)
    try:
        with draft.open("xb") as file:
            with suppress(OSError):  # there is no target yet, or this disk has no modes
                draft.chmod(target.stat().st_mode)
            file.write(content)
            file.flush()
            _sync(file.fileno())
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


def _sync(descriptor: int) -> None:
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOSYS, errno.ENOTSUP):  # some disks cannot
            raise


def _draft_beside(target: Path) -> Path:
    return hidden_beside(target, f"{os.urandom(6).hex()}.tmp")


def hidden_beside(target: Path, ending: str) -> Path:
    """Give a name that belongs to the target, and is short however long the target's is."""
    return target.with_name(f".genfold-{zlib.crc32(os.fsencode(target.name)):08x}-{ending}")


def _as_path(path: FilePath) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in os.fspath(path):
        raise BadValueError(f"{brief(path)} is not the path of a file")
    return Path(path)


def explained(error: OSError, verb: str, path: FilePath) -> FileError:
    is_missing, cause = isinstance(error, FileNotFoundError), error.strerror or error
    if is_missing and verb == "write":
        cause = "its folder is missing, or takes no files"
    kind = _MissingFileError if is_missing else FileError
    return kind(f"cannot {verb} {quoted(path)}: {cause}")
