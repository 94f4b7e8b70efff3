"""Our errors and warnings, and how they quote a value."""

import inspect
import reprlib
import unicodedata
import warnings


class GenfoldError(Exception):
    """The base of every error that genfold raises."""


class BadValueError(GenfoldError, ValueError):
    """A value that genfold cannot use. The message names it."""


class OutsideError(BadValueError):
    """A chromosome is well formed, but lies outside the space."""


class MissingExtraError(GenfoldError, ImportError):
    """An optional package is not installed."""


class WorkerError(GenfoldError):
    """The executor failed: a worker died, time ran out, or the objective could not be sent."""


class LostCallError(WorkerError):
    """One call took longer than `call_seconds`, or its worker died. The others are unharmed.

    With `solve(..., catch=LostCallError)`, such a call scores NaN and the run goes on.
    """


class StrayStopError(GenfoldError, RuntimeError):
    """A user's function raised StopIteration inside one of our iterators."""

    def __str__(self) -> str:
        return (
            "the objective or an operator raised StopIteration, which would have ended the loop "
            "over the states in silence: look for a next() on an iterator that is used up"
        )


class _Quoter(reprlib.Repr):
    def repr_int(self, x: int, level: int) -> str:
        if x.bit_length() > 10_000:  # `repr` refuses such a number
            return f"a number of {x.bit_length():,} bits"
        return super().repr_int(x, level)


def brief(value: object) -> str:
    """Quote a value for a message: short, on one line, with control characters escaped."""
    quoter = _Quoter()
    quoter.maxtuple = quoter.maxlist = 12
    quoter.maxstring = quoter.maxother = 60
    return printable(quoter.repr(value).replace("\n", " "))


def in_full(value: object) -> str:
    """Quote all of a value, unless it is a tree that is too deep for Python to write."""
    try:
        return printable(repr(value))
    except RecursionError:
        return brief(value)


def printable(text: str) -> str:
    """Spell out the characters that a terminal would obey instead of showing."""
    if text.isprintable():
        return text
    return "".join(
        char if char.isprintable() else " " if char in "\t\xa0" else ascii(char)[1:-1]
        for char in text
    )


def width(text: str) -> int:
    """Count the columns that the text takes in a terminal."""
    if text.isascii():
        return len(text)
    visible = (char for char in text if unicodedata.category(char) not in ("Mn", "Me", "Cf"))
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in visible)


def warn(message: str) -> None:
    """Point out a likely mistake at the user's own line, where Python shows it once."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "genfold":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def notes_of(error: BaseException) -> list[str]:
    """Give the list of an exception's notes. `add_note` fails for a frozen exception."""
    notes: list[str] = vars(error).setdefault("__notes__", [])
    return notes
