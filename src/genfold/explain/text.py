"""A walkthrough as plain text, for an 80-column terminal or a pipe."""

from collections.abc import Iterable
from itertools import zip_longest

from genfold.checks.errors import width
from genfold.explain.blocks import KEYS, Block, Heading, Key, Table, Wheel, cell_text
from genfold.explain.lesson import lesson
from genfold.explain.walkthrough import Walkthrough

_COLUMNS = 79
_GAP = "  "


def as_text(walk: Walkthrough) -> str:
    """Show every stage in at most 80 columns, with no colour."""
    return text_of(lesson(walk))


def text_of(blocks: Iterable[Block]) -> str:
    return "\n\n".join("\n".join(_lines(block)) for block in blocks) + "\n"


def _lines(block: Block) -> list[str]:
    match block:
        case Heading(level, text):
            lines = _wrapped(text, _COLUMNS)
            return [*lines, "#=-"[level - 1] * max(map(width, lines))]
        case Table():
            return _table(block)
        case Wheel():
            return _table(block.picks)
        case Key(marks):
            return [KEYS[marks]]
        case str():
            return _wrapped(block, _COLUMNS)


def _table(table: Table) -> list[str]:
    rows = [list(map(cell_text, row)) for row in (table.header, *table.rows)]
    widths = [min(_COLUMNS, max(map(width, column))) for column in zip(*rows, strict=True)]
    while sum(widths) + len(_GAP) * len(widths) > _COLUMNS:
        widths[widths.index(max(widths))] -= 1
    lines = []
    for row in rows:
        for pieces in zip_longest(*map(_wrapped, row, widths), fillvalue=""):
            lines.append("".join(map(_padded, pieces, widths, table.align)).rstrip())
    return lines


def _padded(text: str, columns: int, align: str) -> str:
    padding = " " * (columns - width(text))
    return _GAP + (text + padding if align == "<" else padding + text)


def _wrapped(text: str, columns: int) -> list[str]:
    """Break lines at spaces. `textwrap` would count a wide character as one column."""
    lines = [""]
    for word in text.split():
        if lines[-1]:
            fits = width(f"{lines[-1]} {word}") <= columns
            lines[-1:] = [f"{lines[-1]} "] if fits else [lines[-1], ""]
        if width(lines[-1] + word) <= columns:
            lines[-1] += word
            continue
        for char in word:
            if width(lines[-1] + char) > columns:
                lines.append("")
            lines[-1] += char
    return lines
