"""Cut a text into numbers, names and signs, whichever of Unicode's spellings it uses."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from genfold.equations.refusal import Refusal

RELATIONS = ("=", "!=", "<", "<=", ">", ">=")
BRACKETS = {"(": ")", "[": "]", "{": "}"}
FUNCTIONS = ("sqrt", "abs", "exp", "ln", "log10", "sin", "cos", "tan", "min", "max")

_LOOKALIKES = {
    "-": "−–—‐‑‒",
    "*": "×·⋅∗∙•✕\u2062",
    "/": "÷∕⁄",
    ".": "。",
    " ": "\u200b\u2060\ufeff",
}
_PLAIN = {char: plain for plain, chars in _LOOKALIKES.items() for char in chars}
_RESTYLED = ("<wide>", "<small>", "<font>", "<super>")
_SYNONYMS = {
    **{"**": "^", "==": "=", "≠": "!=", "<>": "!=", "and": ";", "&&": ";"},
    **dict.fromkeys("≤≦⩽", "<="),
    **dict.fromkeys("≥≧⩾", ">="),
}

# The pattern reads a text's shape, in which each character stands for its class: "a" for one that
# can start a name, "b" for one that can only continue it, "0" for a digit, "r" for a raised one.
_TOKEN = re.compile(
    r"""(?P<number>0+(?:_0+)*(?:\.0+)?|\.0+) | (?P<name>[a_][ab0_]*) | (?P<raised>r+)
      | \.\.+ | \*\*+ | // | [=!<>]= | <> | =[<>] | && | [^ ]""",
    re.VERBOSE,
)


class Token(NamedTuple):
    kind: str  # "number", "name", "function", "end", or the sign itself
    text: str
    at: int
    end: int


def tokenize(text: str) -> list[Token]:
    """Give the tokens of the text, and then an "end"."""
    plain = in_plain_characters(text)
    shape = text.translate({ord(char): _shape(char) for char in set(text)})
    end = len(text.rstrip())
    return _with_functions([*_join_lines(_scan(plain, shape, 0)), Token("end", "", end, end)])


def _with_functions(tokens: list[Token]) -> list[Token]:
    """A name is a function only before a bracket. A variable called log10 stays a factor."""
    pairs = list(zip(tokens, [*tokens[1:], tokens[-1]], strict=True))
    factors = {
        it.text for it, after in pairs if it.text.lower() == "log10" and after.kind not in BRACKETS
    }
    return [
        token._replace(kind="function")
        if token.text.lower() in FUNCTIONS and after.kind in BRACKETS and token.text not in factors
        else token
        for token, after in pairs
    ]


def in_plain_characters(text: str) -> str:
    """Respell the text one character for one, so that every place in it stays where it was."""
    return text.translate({ord(char): _plain(char) for char in set(text)})


def _scan(plain: str, shape: str, offset: int) -> Iterator[Token]:
    for match in _TOKEN.finditer(shape):
        text = plain[match.start() : match.end()]
        at, end = offset + match.start(), offset + match.end()
        if match.lastgroup == "raised":  # x² is x^(2)
            if plain[match.end() : match.end() + 20].lstrip().startswith(("^", "**")):
                raise Refusal(
                    end, "a power of a raised power has two readings: write (x^2)^3 or x^(2^3)"
                )
            yield from (Token("^", "^", at, at), Token("(", "(", at, at))
            yield from _scan(text, "".join(map(_shape, text)), at)
            yield Token(")", ")", end, end)
        else:
            kind = _SYNONYMS.get(text) or match.lastgroup or text
            yield Token(kind, unicodedata.normalize("NFC", text), at, end)


def _join_lines(tokens: Iterator[Token]) -> Iterator[Token]:
    """Let a line break end a condition, unless a bracket is open or the line ends in a sign."""
    depth, is_unfinished = 0, False
    for token in tokens:
        if token.kind != "\n":
            depth += (token.kind in BRACKETS) - (token.kind in BRACKETS.values())
            is_unfinished = token.kind in ("+", "-", "*", "/", "^", *RELATIONS)
            yield token
        elif depth <= 0 and not is_unfinished:
            yield token._replace(kind=";")


def _plain(char: str) -> str:
    """Give the one ordinary character that this one stands for."""
    if unicodedata.decomposition(char).startswith(_RESTYLED):
        ordinary = unicodedata.normalize("NFKC", char)
        char = ordinary if len(ordinary) == 1 else char
    if char.isspace():
        return " " if char.splitlines() == [char] else "\n"
    return str(unicodedata.decimal(char)) if char.isdecimal() else _PLAIN.get(char, char)


def _shape(char: str) -> str:
    plain = _plain(char)
    if plain != char and unicodedata.decomposition(char).startswith("<super>"):
        return "r"
    if plain.isdecimal():
        return "0"
    if plain.isidentifier():
        return "_" if plain == "_" else "a"
    return "b" if f"a{plain}".isidentifier() or plain in "₀₁₂₃₄₅₆₇₈₉\u200c\u200d" else plain
