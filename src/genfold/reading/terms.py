"""Read text such as `Add(X(), Const(value=1.5))` as nested terms. Nothing in it is executed."""

import re
from typing import NamedTuple

from genfold.checks.errors import BadValueError, brief

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_MARKS = re.compile(r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[][(){},=]""")  # a string hides any


class Term(NamedTuple):
    """A piece of the text: a name and some items in brackets, or with no `items` a plain word."""

    whole: str
    start: int
    end: int = 0
    keyword: str = ""  # that stands before it, with an equals sign
    name: str = ""
    items: "list[Term] | None" = None

    @property
    def text(self) -> str:
        return self.whole[self.start : self.end].strip()


def parsed(text: str) -> Term:
    """Keep the open brackets on a list, for Python's own parser gives up at a depth of 200."""
    term, siblings, opened = Term(text, 0), list[Term](), list[tuple[Term, list[Term], str]]()
    for match in _MARKS.finditer(text):
        mark, place = match.group(), match.start()
        if mark in _CLOSERS:
            name = text[term.start : place].strip()
            opened.append((term._replace(name=name), siblings, _CLOSERS[mark]))
            term, siblings = Term(text, place + 1), []
        elif mark == "=" and opened:
            term = Term(text, place + 1, keyword=text[term.start : place].strip())
        elif opened and mark in (",", opened[-1][2]):
            if (item := _ended(term, place)).items is not None or item.text or mark == ",":
                siblings.append(item)
            term = Term(text, place + 1)
            if mark != ",":
                items, (term, siblings, _) = siblings, opened.pop()
                term = term._replace(end=place + 1, items=items)
        elif mark in _CLOSERS.values():
            raise BadValueError(f"{brief(text)} has a stray {mark}, at character {place + 1}")
    if opened:
        raise BadValueError(f"{brief(text)} lacks a closing {opened[-1][2]}")
    return _ended(term, len(text))


def _ended(term: Term, end: int) -> Term:
    """With more text after its closing bracket, it is only a word."""
    has_more = term.items is not None and term.whole[term.end : end].strip()
    return term._replace(end=end, items=None if has_more else term.items)
