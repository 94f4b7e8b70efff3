"""The limits on an equation, and errors that point at a place in its text."""

from genfold.checks.errors import BadValueError, printable, width

MOST_CHARACTERS = 100_000
MOST_NESTING = 50
MOST_DIGITS = 4_000

_CONTEXT = 36  # characters shown on each side of the place


class NotExactError(BadValueError):
    """A text that a formula may have, but an equation over integers may not."""


class Refusal(Exception):
    """A fault at an offset of the text. It becomes a `BadValueError` where the text is at hand."""

    error: type[BadValueError] = BadValueError

    def __init__(self, at: int, cause: str) -> None:
        super().__init__(cause)
        self.at = at

    def shown_in(self, text: str) -> BadValueError:
        """Quote the line, put a caret under the place, and give the cause."""
        lines_before = (text[: self.at] + "^").splitlines()
        before = lines_before[-1][:-1]
        after = (text[self.at : self.at + _CONTEXT + 1].splitlines() or [""])[0]
        place = f"column {len(before) + 1}"
        if len(lines_before) > 1:
            place = f"line {len(lines_before)}, {place}"
        lead = printable(before if len(before) <= _CONTEXT else "..." + before[-_CONTEXT:])
        tail = printable(after if len(after) <= _CONTEXT else after[:_CONTEXT] + "...")
        return self.error(f"{lead}{tail}\n{' ' * width(lead)}^ {place}: {self}")


class NotExact(Refusal):
    """An equation over integers cannot have this, but a formula can."""

    error: type[BadValueError] = NotExactError
