"""The start of a walkthrough, as a notebook shows it."""

import attrs

from genfold.explain.blocks import KEYS, Block, Heading, Key, Table, Wheel, cell_text
from genfold.explain.lesson import lesson
from genfold.explain.records import Worked
from genfold.records.notebook import as_table, paragraph

_MOST_GENERATIONS = 2
_MOST_CHARACTERS = 400


def for_notebook(walk: Worked) -> str:
    shown = attrs.evolve(walk, generations=walk.generations[:_MOST_GENERATIONS])
    blocks = list(lesson(shown))
    if len(walk.generations) > _MOST_GENERATIONS:
        blocks.append(
            f"as_html(walk) and as_text(walk) show all {len(walk.generations)} generations."
        )
    return "".join(map(_block, blocks))


def _block(block: Block) -> str:
    match block:
        case Heading(level, text):
            return paragraph(_short(text), f"h{level + 2}")
        case Table(header, rows):
            return as_table("", header, (list(map(cell_text, row)) for row in rows), len(rows))
        case Wheel():
            return _block(block.picks)
        case Key(marks):
            return paragraph(KEYS[marks])
        case str():
            return paragraph(_short(block))


def _short(text: str) -> str:
    return text if len(text) <= _MOST_CHARACTERS else f"{text[:_MOST_CHARACTERS]}…"
