"""A walkthrough as one self-contained page: no script, and nothing to fetch."""

from collections.abc import Iterable
from html import escape

from genfold.explain.blocks import Block, Cell, Heading, Key, Strip, Table, Wheel
from genfold.explain.lesson import lesson
from genfold.explain.walkthrough import Walkthrough
from genfold.explain.wheel import wheel_svg

_KEYS = {
    "parents": '<b class="gene first">square</b> from the first parent, '
    '<b class="gene second">round</b> from the second',
    "mutations": '<b class="gene mutated">starred*</b> a mutated gene',
}

_STYLE = """
html { font: clamp(15px, 1.55vw, 28px)/1.45 system-ui, sans-serif; color: #1c2430;
  background: #fff }
body { max-width: 58rem; margin: 0 auto; padding: 1rem .75rem 3rem; overflow-wrap: anywhere }
h1 { font-size: 1.6rem; line-height: 1.2 }
h2 { margin-top: 2.2rem; border-bottom: 3px solid }
h3 { margin: 2rem 0 .3rem; font-size: 1.25rem; color: #0b4f8a }
.table { overflow-x: auto; margin: .8rem 0 }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: normal }
th, td { padding: .25em .7em; text-align: left; border-bottom: 1px solid #d5dae1 }
th { border-bottom: 2px solid #1c2430 }
.right { text-align: right }
.genes { display: flex; flex-wrap: wrap; gap: .15em; width: max-content; max-width: 22em }
.gene { display: inline-block; box-sizing: border-box; min-width: 2.15em; padding: 0 .2em;
  border: 2px solid #d5dae1; border-radius: .2em; background: #f4f6f8;
  font-weight: 500; text-align: center }
.bits { gap: .05em }
.bits .gene { min-width: 1.2em; padding: 0 .05em }
.first { background: #cfe5f8; border-color: #0b5fa5; border-radius: 0 }
.second { background: #ffe2b8; border: 2px dashed #a85800; border-radius: 1em }
.first + .second { margin-left: .45em }
.mutated { background: #7a1f6b; border-color: #7a1f6b; color: #fff; font-weight: 700 }
.key .gene { padding: 0 .6em }
.wheel { display: flex; flex-wrap: wrap; align-items: center; justify-content: center; gap: 0 1rem }
.wheel svg { flex: 1 1 20rem; max-width: 26rem }
@media (max-width: 40rem) {
  table { font-size: .8rem }
  th, td { padding: .3em .3em }
  .gene { min-width: 1.75em; padding: 0 .05em; border-width: 1px }
  .genes { gap: .08em; max-width: 9em }
  .first + .second { margin-left: .25em }
}
@media print {
  html { font-size: 11pt; print-color-adjust: exact }
  table, svg { break-inside: avoid }
}
"""


def as_html(walk: Walkthrough) -> str:
    """Show every stage on a page that suits a projector or a phone."""
    return page_of(str(walk.problem), lesson(walk))


def page_of(title: str, blocks: Iterable[Block]) -> str:
    body = "\n".join(map(_block, blocks))
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        '<link rel="icon" href="data:,">\n'
        f"<title>genfold: {escape(title)}</title>\n<style>{_STYLE}</style>\n"
        f"</head>\n<body>\n{body}\n</body>\n</html>\n"
    )


def _block(block: Block) -> str:
    match block:
        case Heading(level, text):
            return f"<h{level}>{escape(text)}</h{level}>"
        case Table():
            return _table(block)
        case Wheel(cumulative, spins, picks):
            return f'<div class="wheel">{wheel_svg(cumulative, spins)}\n{_table(picks)}</div>'
        case Key(marks):
            return f'<p class="key">Key: {_KEYS[marks]}.</p>'
        case str():
            return f"<p>{escape(block)}</p>"


def _table(table: Table) -> str:
    classes = [' class="right"' if align == ">" else "" for align in table.align]

    def row(tag: str, cells: tuple[Cell, ...]) -> str:
        pairs = zip(classes, cells, strict=True)
        return f"<tr>{''.join(f'<{tag}{kind}>{_cell(cell)}</{tag}>' for kind, cell in pairs)}</tr>"

    rows = "\n".join([row("th", table.header), *(row("td", cells) for cells in table.rows)])
    return f'<div class="table"><table>\n{rows}\n</table></div>'


def _cell(cell: Cell) -> str:
    if isinstance(cell, str):
        return escape(cell)
    genes = " ".join(_gene(cell, column) for column in range(len(cell.genes)))
    return f'<span class="genes{" bits" * cell.is_bits}">{genes}</span>'


def _gene(strip: Strip, column: int) -> str:
    gene = strip.genes[column]
    if column in strip.mutated:
        return f'<b class="gene mutated" title="mutated">{gene}*</b>'
    if strip.cut is None:
        return f'<b class="gene">{gene}</b>'
    parent = "first" if column < strip.cut else "second"
    return f'<b class="gene {parent}" title="from the {parent} parent">{gene}</b>'
