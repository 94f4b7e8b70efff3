"""Tables for a notebook. They are bounded in size, and every cell is escaped."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import islice

from genfold.checks.errors import printable

MOST_ROWS, MOST_GENES = 10, 12
_MOST_CHARACTERS, _MOST_IN_A_ROW = 60, 600  # a row with few cells has room for a tree


def as_table(caption: str, header: Sequence[str], rows: Iterable[Sequence[str]], count: int) -> str:
    """Show the first of `count` rows, and say how many are left out."""
    lines = [_row("td", cells) for cells in islice(rows, MOST_ROWS)]
    more = paragraph(f"and {count - MOST_ROWS:,} more") if count > MOST_ROWS else ""
    table = f"<table><thead>{_row('th', header)}</thead><tbody>{''.join(lines)}</tbody></table>"
    return (paragraph(caption) if caption else "") + _literally(table) + more


def paragraph(text: str, tag: str = "p") -> str:
    return _literally(f"<{tag}>{escape(printable(text))}</{tag}>")


def figure(value: object) -> str:
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def first_genes(cells: Iterable[str]) -> list[str]:
    shown = list(islice(cells, MOST_GENES + 1))
    return shown if len(shown) <= MOST_GENES else [*shown[:-1], "…"]


def gene_names(length: int) -> list[str]:
    return first_genes(f"gene {column + 1}" for column in range(length))


def _row(tag: str, cells: Sequence[str]) -> str:
    most = max(_MOST_CHARACTERS, _MOST_IN_A_ROW // max(1, len(cells)))
    texts = (text if len(text) <= most else f"{text[:most]}…" for text in cells)
    return f"<tr>{''.join(f'<{tag}>{escape(printable(text))}</{tag}>' for text in texts)}</tr>"


def _literally(html: str) -> str:
    # Without these classes, a notebook would typeset whatever stands between two dollar signs.
    return f'<div class="tex2jax_ignore mathjax_ignore" style="overflow-x: auto">{html}</div>'
