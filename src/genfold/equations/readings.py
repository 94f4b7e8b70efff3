"""Refuse what has two readings, and what we do not offer. Each rule looks at a few tokens."""

import re
import unicodedata
from collections.abc import Collection
from itertools import pairwise

from genfold.checks.errors import brief, warn
from genfold.equations.refusal import Refusal
from genfold.equations.tokens import BRACKETS, FUNCTIONS, RELATIONS, Token

_USE_PROBLEM = "write your own objective and give it to genfold.Problem"
_USE_RANGE = "give bounds with --range (ranges= in Python), and join conditions with ;"

_OTHER_FUNCTIONS = ("ceil", "floor", "gcd", "lcm", "pow", "root", "round", "sum")
_NOT_OFFERED = {
    **dict.fromkeys(
        ["where", "for", "with", "when", "if", "in", "given", "such", "between", "∈"],
        f"is not part of an equation: {_USE_RANGE}",
    ),
    **dict.fromkeys(["…", "⋯", "...", "***"], "leaves terms out: write the terms out in full"),
    **dict.fromkeys(["%", "mod", "//", "!", "or", "not"], f"is not offered: {_USE_PROBLEM}"),
    "..": f"is not part of an equation: {_USE_RANGE}",
    **dict.fromkeys(["solve", "find"], "is not part of an equation: leave it out"),
    "|": "is not a sign: write abs(x)",
    "√": "is not a sign: write sqrt(x)",
    "=<": "is not a sign: write <=",
    "=>": "is not a sign: write >=",
}
_SIGNS = {
    "number",
    "name",
    "function",
    "end",
    *"+-*/^;,.",
    *RELATIONS,
    *BRACKETS,
    *BRACKETS.values(),
}
_AIMS = ("maximize", "minimize", "maximise", "minimise")
_INEQUALITIES = ("<", "<=", ">", ">=")
_LETTER = re.compile(r"[^\W\d_₀-₉][\d_₀-₉]*")  # one letter and its index: x, x1, x_2, x₃

_RUN_TOGETHER = re.compile(
    r"(sqrt|abs|exp|ln|log10|log|sin|cos|tan)((?P<usual>\d*(?:[xyzθ]|theta)\d*|\d+)|(?P<letter>\w))",
    re.IGNORECASE,
)

_Nearby = list[Token]  # a token and the five after it


def refuse_two_readings(tokens: list[Token], constants: Collection[str]) -> None:
    """Raise a `Refusal` at the first token that could be misread."""
    padded = tokens + tokens[-1:] * 5
    alone = {
        token.text
        for token, following in zip(tokens, padded[1:], strict=False)
        if token.kind == "name" and following.kind not in BRACKETS
    }
    spellings: dict[str, str] = {}
    opened: list[str] = []  # the word before each bracket that is open
    for index, token in enumerate(tokens):
        nearby = padded[index : index + 6]
        if fault := _NOT_OFFERED.get(token.text.lower()):
            raise Refusal(token.at, f"{brief(token.text)} {fault}")
        if token.kind not in _SIGNS:
            raise Refusal(
                token.at,
                f"{brief(token.text)} has no meaning here: use numbers, names, + - * / ^, "
                "brackets and = < > <= >= !=",
            )
        if token.kind in BRACKETS:
            opened.append(tokens[index - 1].text.lower())
        elif token.kind in BRACKETS.values():
            del opened[-1:]
        if token.kind == "number":
            _check_number(nearby, is_in_a_list=opened[-1:] in (["min"], ["max"]))
        elif token.kind == "name":
            if token.text not in constants:
                _check_function(nearby, alone)
            _check_name(nearby, alone, spellings, constants)
        elif token.kind == "(" and tokens[index - 1].kind != "function":
            _check_label(tokens[index - 1], nearby)
        elif token.kind in _INEQUALITIES and tokens[index - 1].kind == "number":
            _check_shared_bounds(nearby)


def warn_of_functions(names: tuple[str, ...]) -> None:
    """A name such as sinx is a variable, but its writer may have meant sin(x)."""
    for name in names:
        match = _RUN_TOGETHER.fullmatch(name)
        if match and (match["usual"] or match["letter"] in names):
            warn(
                f"{name} is read as one variable, and not as {match[1]}({match[2]}): "
                "a function needs its brackets"
            )


def _check_number(nearby: _Nearby, is_in_a_list: bool) -> None:
    number, second, third, fourth, fifth, _ = nearby
    touches = [left.end == right.at for left, right in pairwise(nearby)]
    if second.kind == "number":
        raise Refusal(
            number.end,
            "two numbers in a row: write one number with no gaps, such as 1000, "
            "or put a sign between them",
        )
    if second.kind == "," and third.kind == "number" and all(touches[:2]) and not is_in_a_list:
        raise Refusal(
            second.at,
            "a comma inside a number: write 1000 for a thousand, 0.5 for a decimal, or ; "
            "between conditions",
        )
    # In 5e+6f the 6 belongs to f, which leaves e as a variable.
    has_signed_exponent = (
        second.text in ("e", "E")
        and third.kind in ("+", "-")
        and fourth.kind == "number"
        and all(touches[:3])
        and not (fifth.kind == "name" and touches[3])
    )
    if has_signed_exponent or (touches[0] and re.match(r"[eE]\d", second.text)):
        raise Refusal(
            second.at,
            "this e has two readings: for a number write 1000 or 10^3, "
            "and for a variable put * before it",
        )


def _check_function(nearby: _Nearby, alone: set[str]) -> None:
    name, second = nearby[:2]
    is_call = second.kind in BRACKETS
    word, is_applied = name.text.lower(), is_call or second.kind in ("name", "number", "^")
    if word == "log" and is_applied:
        raise Refusal(name.at, "log has two readings: write ln(x) for base e, or log10(x)")
    if word in _OTHER_FUNCTIONS and is_applied:
        raise Refusal(
            name.at, f"the functions are {', '.join(FUNCTIONS)}; for another, {_USE_PROBLEM}"
        )
    if word in FUNCTIONS and word != "log10" and is_applied:
        raise Refusal(
            name.end, f"a function needs its brackets next: write {word}(x) or {word}(x)^2"
        )
    if word in _AIMS and second.kind in ("name", "number", "function"):
        raise Refusal(
            name.at, f"{word} is no part of a text: use genfold {word[:6]}ze, or gf.formula"
        )
    if is_call:
        _check_call(nearby, alone)


def _check_call(nearby: _Nearby, alone: set[str]) -> None:
    """A name that is none of our functions stands before a bracket."""
    name, second, third, fourth, fifth, _ = nearby
    has_argument = third.kind in ("name", "number") and fourth.kind in (",", *BRACKETS.values())
    is_factor = name.text in alone or (
        _LETTER.fullmatch(name.text) and name.text[0] not in "fghFGH"
    )
    is_unknown = re.search("sin|cos|tan|cot|sec|log", name.text.lower())  # nobody defines asin
    is_head = has_argument and second.kind == "(" and (fourth.kind == "," or fifth.kind == "=")
    if is_head and not is_unknown:
        raise Refusal(
            name.at,
            "this defines a function, and is not an equation: "
            "set the expression equal to a value, as in a + 2b = 30, or leave out f(x) =; "
            "for a product put * before the bracket",
        )
    if has_argument or not is_factor:
        raise Refusal(
            name.at,
            "a name before a bracket may be a function or a product: "
            f"for a product put * between them; the functions are {', '.join(FUNCTIONS)}",
        )


def _check_name(
    nearby: _Nearby, alone: set[str], spellings: dict[str, str], constants: Collection[str]
) -> None:
    name, second = nearby[:2]
    letters = _LETTER.findall(name.text)
    standing = [letter in alone for letter in letters] if "".join(letters) == name.text else []
    may_be_product = any(standing) if len(standing) == 2 else len(standing) > 2 and all(standing)
    if may_be_product and name.text not in constants:
        raise Refusal(
            name.at,
            f"{brief(name.text)} may be a name or a product, "
            "since a letter of it also stands alone: "
            f"write {brief('*'.join(letters))}, or choose another name",
        )
    are_letters = all(_LETTER.fullmatch(it.text) or it.text in constants for it in (name, second))
    if second.kind == "name" and second.text not in _NOT_OFFERED and not are_letters:
        raise Refusal(
            name.end,
            "two words in a row: put * between them for a product, join them with _ for a name, "
            "or leave out what is not part of the equation",
        )
    plain = unicodedata.normalize("NFKC", name.text)
    other = spellings.setdefault(plain.replace("_", ""), name.text)
    if other != name.text and not (name.text == plain and unicodedata.is_normalized("NFKC", other)):
        raise Refusal(
            name.at,
            f"{brief(name.text)} and {brief(other)} may be one variable or two: spell them alike, "
            "or clearly apart",
        )


def _check_label(previous: Token, nearby: _Nearby) -> None:
    """A book numbers its equations, as in x + y = 10 (1)."""
    opening, number, closing, following, _, _ = nearby
    edges, operands = (";", ",", ".", "end"), ("number", "name", *BRACKETS, *BRACKETS.values())
    ends_a_line = (
        previous.kind in operands and previous.end < opening.at and following.kind in edges
    )
    starts_a_line = (
        previous.kind in edges and closing.end < following.at and following.kind in (*operands, "-")
    )
    if (number.kind, closing.kind) == ("number", ")") and (ends_a_line or starts_a_line):
        raise Refusal(
            opening.at,
            "this may be a label or a factor: leave a label out, and write a factor with *",
        )


def _check_shared_bounds(nearby: _Nearby) -> None:
    """In 0 < a, b < 9, a book bounds both variables on both sides."""
    _, first, comma, second, sign, _ = nearby
    is_list = (first.kind, comma.kind, second.kind) == ("name", ",", "name")
    if is_list and first.text != second.text and sign.kind in (",", *_INEQUALITIES):
        raise Refusal(
            comma.at, f"these bounds may be for both variables, or one each: {_USE_RANGE}"
        )
