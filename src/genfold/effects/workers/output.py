"""Bring home what an objective prints and logs on a worker, for a notebook has no file to share."""

import io
import logging
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple, TypeAlias

import numpy as np

_PLAIN = str, int, float, bool, type(None)


class Printed(NamedTuple):
    stream: str  # "stdout" or "stderr"
    text: str

    def deliver(self) -> None:
        with suppress(AttributeError, OSError, ValueError):  # it is missing, closed or gone
            getattr(sys, self.stream).write(self.text)
            getattr(sys, self.stream).flush()


class Logged(NamedTuple):
    logger: str  # whose handlers it has reached
    fields: dict[str, object]

    def deliver(self) -> None:
        record = logging.makeLogRecord(self.fields)
        origin = logging.getLogger(record.name)
        if origin.disabled or not origin.filter(record):
            return
        for handler in logging.getLogger(self.logger).handlers:
            if record.levelno >= handler.level and record.levelno > logging.root.manager.disable:
                handler.handle(record)


Send: TypeAlias = Callable[[Printed | Logged], bool]  # it tells whether the message could go


class LoggerSettings(NamedTuple):
    name: str
    level: int
    propagates: bool
    has_handlers: bool


def logger_settings() -> list[LoggerSettings]:
    loggers = [logging.root, *logging.root.manager.loggerDict.copy().values()]
    return [
        LoggerSettings(
            it.name,
            it.level,
            it.propagate,
            not all(isinstance(handler, logging.NullHandler) for handler in it.handlers),
        )
        for it in loggers
        if isinstance(it, logging.Logger)
    ]


def relay_prints(send: Send) -> None:
    for descriptor, stream in enumerate(("stdout", "stderr"), 1):
        relay = _Relay(stream, descriptor, send)
        text = io.TextIOWrapper(relay, "utf-8", "backslashreplace", "\n", line_buffering=True)
        setattr(sys, stream, text)


def relay_logging(send: Send, settings: list[LoggerSettings]) -> None:
    for name, level, propagates, has_handlers in settings:
        logger = logging.getLogger(name)
        logger.setLevel(level)
        logger.propagate = propagates
        if has_handlers:  # in place of any that an import has just added, or lines would double
            logger.handlers = [_Forwarder(name, send)]


class _Relay(io.BufferedIOBase):
    def __init__(self, name: str, descriptor: int, send: Send) -> None:
        self.name, self._descriptor, self._send = name, descriptor, send

    def write(self, content: bytes, /) -> int:  # type: ignore[override]  # any buffer will do
        if not self._send(Printed(self.name, str(content, "utf-8", "replace"))):
            os.write(self._descriptor, content)
        return len(content)

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._descriptor

    def isatty(self) -> bool:
        return os.isatty(self._descriptor)


class _Forwarder(logging.Handler):
    def __init__(self, logger: str, send: Send) -> None:
        super().__init__()
        self._logger, self._send = logger, send

    def emit(self, record: logging.LogRecord) -> None:
        try:
            line = self.format(record)  # which also makes texts of its arguments and its exception
        except Exception:  # as every handler does
            self.handleError(record)
            return
        fields = vars(record) | {"msg": record.message, "args": None, "exc_info": None}
        sent = {n: v if type(v) in _PLAIN else _as_plain(v) for n, v in fields.items()}
        if not self._send(Logged(self._logger, sent)):
            print(line, file=sys.stderr)


def _as_plain(value: object) -> object:
    """A number stays one, for a format may want it. Anything else may not arrive, but as text."""
    return value if isinstance(value, np.number | np.bool_) else str(value)
