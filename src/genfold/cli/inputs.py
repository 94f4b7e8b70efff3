"""Read what is typed on the command line: equations, ranges, chromosomes and draws."""

import codecs
import os
import re
import secrets
import shlex
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import TypeAlias

import click

from genfold.checks.errors import BadValueError, brief
from genfold.equations.equation import Equation, equation
from genfold.equations.formula import Formula, read_formula, scores_of
from genfold.equations.parser import has_function
from genfold.equations.ranges import Ranges, is_real
from genfold.equations.refusal import MOST_CHARACTERS, NotExactError
from genfold.equations.tokens import in_plain_characters

# So that "-x + 2y = 7" reaches the command as an argument. `read_texts` catches mistyped options.
MINUS_IS_NO_OPTION = {"ignore_unknown_options": True}

Decorator: TypeAlias = Callable[[Callable[..., object]], Callable[..., object]]

range_option: Decorator = click.option(
    "--range",
    "ranges",
    multiple=True,
    metavar="[NAMES=]LOW..HIGH",
    help="Where to look: 0..30 for all variables, or b,c=0..10 for some; 0.0..2.0 for reals. "
    "Can be repeated.  "
    "[default: 0 to the largest number in the equation, at least 30; or wider bounds in its text]",
)
seed_option: Decorator = click.option(
    "--seed", type=int, help="Repeat a run.  [default: a new one, printed]"
)

_INTEGER = r"[+-]?\d{1,100}"
_BOUND = rf"[+-]?\d{{0,100}}\.\d{{1,100}}(?:e[+-]?\d{{1,3}})?|{_INTEGER}"
_RANGE = re.compile(rf"(?:([^=]*)=)?\s*({_BOUND})\s*\.\.\s*({_BOUND})\s*")
_DECIMAL = re.compile(r"[+-]?(?:\d+\.\d*|\.\d+|\d+)(?:e[+-]?\d+)?")


def seed_or_new(seed: int | None) -> int:
    return secrets.randbelow(1_000_000) if seed is None else seed


def read_texts(arguments: Sequence[str], *, may_be_a_name: bool = False) -> tuple[str, ...]:
    """Give the equations named by the arguments, where `-` stands for standard input."""
    context = click.get_current_context()
    for argument in arguments:
        if may_be_a_name and re.fullmatch(r"-?[a-gi-zA-Z]", argument):  # as in `maximize -x`
            continue
        if argument == "-h":  # click would also find a short option inside "-h + x = 1"
            click.echo(context.get_help())
            context.exit()
        if option := re.fullmatch(r"(--[a-z][a-z-]+)=.*|([-–—]+[a-zA-Z][a-z-]*)", argument):
            known = [name for each in context.command.get_params(context) for name in each.opts]
            raise click.NoSuchOption(option[1] or option[2], possibilities=known)
        if re.search("[\udc80-\udcff]", argument):  # how Python keeps bytes that it cannot read
            raise BadValueError(
                f"{brief(argument)} is not in this system's encoding, "
                f"{sys.getfilesystemencoding()}: set the terminal to it, or convert the text"
            )
        if not re.search("[=<>≤≥≠≦≧⩽⩾＝＜＞]", argument) and _is_a_file(argument):
            raise BadValueError(
                f"to read the equations from a file, write - < {shlex.quote(argument)}"
            )
    if len(arguments) > 1 and any(re.fullmatch(r"[+=]|[\d.]+", word) for word in arguments):
        raise BadValueError(
            'put each equation, and each value with spaces, in quotes: "a + b = 30"'
        )
    return tuple(_standard_input() if argument == "-" else argument for argument in arguments)


def read_problem(texts: Sequence[str], ranges: Sequence[str]) -> Equation | Formula:
    """Read conditions to solve. They are an equation, and so exact, wherever they can be."""
    usual, by_name = read_ranges(ranges)
    has_pi = any(map(is_real, (usual, *by_name.values()))) or has_function("; ".join(texts))
    if not has_pi:
        with suppress(NotExactError):
            return _equation(texts, usual, by_name)
    problem = read_formula(texts, usual, by_name, has_pi=has_pi)
    if scores_of(problem).expression is not None:
        raise BadValueError(
            "there is no = in the first text: add one, such as = 0, or use maximize or minimize"
        )
    return problem


def read_expression(
    texts: Sequence[str],
    ranges: Sequence[str],
    *,
    maximize: bool,
    tops: Mapping[str, int] | None = None,
) -> Formula:
    """A variable with no range goes from 0 to its entry in `tops`, if there is one."""
    usual, by_name = read_ranges(ranges)
    if tops and usual == (None, None):
        by_name = {name: (0, top) for name, top in tops.items()} | dict(by_name)
    problem = read_formula(texts, usual, by_name, maximize=maximize)
    if scores_of(problem).expression is None:
        raise BadValueError("there is no expression to minimize: put one first, with no = in it")
    return problem


def read_equation(texts: Sequence[str], ranges: Sequence[str]) -> Equation:
    usual, by_name = read_ranges(ranges)
    if any(map(is_real, (usual, *by_name.values()))):
        raise BadValueError(
            "the paper's algorithm is shown on whole numbers: for reals, use --bits"
        )
    return _equation(texts, usual, by_name)


def _equation(
    texts: Sequence[str], usual: tuple[float | None, float | None], by_name: Ranges
) -> Equation:
    return equation(texts, *usual, ranges=by_name)  # type: ignore[arg-type]  # all are whole


def read_ranges(ranges: Sequence[str]) -> tuple[tuple[float | None, float | None], Ranges]:
    """Give the range of most variables, and those of the named ones."""
    by_name: dict[str, tuple[float, float]] = {}  # the empty name stands for all the others
    for text in ranges:
        match = _RANGE.fullmatch(text := in_plain_characters(text))
        names = [""] if not match or match[1] is None else re.findall(r"[^,\s]+", match[1])
        if not match or not names:
            raise BadValueError(
                f"--range {brief(text)}: write whole numbers, as in 0..30 or a,b=-5..5, or reals, "
                "as in 0.0..2.5, and one range to each --range"
            )
        first, last = (float(it) if "." in it else int(it) for it in (match[2], match[3]))
        if first > last:
            raise BadValueError(f"--range {brief(text)}: low is above high; write {last}..{first}")
        for name in names:
            if repr(by_name.setdefault(name, (first, last))) != repr((first, last)):
                whom = brief(name) if name else "all variables"
                raise BadValueError(f"--range {brief(text)} is a second range for {whom}: give one")
    return by_name.pop("", (None, None)), by_name


def read_bits(text: str, length: int) -> list[int]:
    if not re.fullmatch(f"[01]{{{length}}}", bits := "".join(_words(text))):
        raise BadValueError(f"--chromosome {brief(text)}: write {length} bits, each 0 or 1")
    return list(map(int, bits))


def read_chromosome(text: str) -> list[int]:
    words = _words(text)
    if not words or not all(re.fullmatch(_INTEGER, word) for word in words):
        raise BadValueError(f"--chromosome {brief(text)}: write whole numbers, as in 12,5,23,8")
    return list(map(int, words))


def read_draws(text: str) -> list[float]:
    words = _words(text)
    if "." not in text and re.search(r"(?<![\d,])0,\d+\s", text):
        raise BadValueError("--draws: write decimals with a point, as in 0.201, not with a comma")
    for place, word in enumerate(words, 1):
        if not _DECIMAL.fullmatch(word):
            raise BadValueError(
                f"--draws: draw {place}, {brief(word)}, is not a number like 0.201 or 12"
            )
    return [int(word) if re.fullmatch(_INTEGER, word) else float(word) for word in words]


def _is_a_file(argument: str) -> bool:
    has_ending = re.fullmatch(r"[\w./\\-]+\.(txt|eq|md|tex|csv|json)", argument)
    return bool(has_ending) or os.path.isfile(argument)  # noqa: PTH113  (`Path` raises for some)


def _words(text: str) -> list[str]:
    return re.findall(r"[^\s,;()\[\]]+", in_plain_characters(text))


def _standard_input() -> str:
    if sys.stdin is None:
        raise BadValueError("there is no standard input for - to read")
    most_bytes = 4 * (MOST_CHARACTERS + 2)  # enough to pass the limit, and so be refused
    content = sys.stdin.buffer.read(most_bytes)
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    decoder = codecs.getincrementaldecoder("utf-16" if is_utf16 else "utf-8-sig")()
    try:
        return decoder.decode(content, final=len(content) < most_bytes)
    except UnicodeDecodeError as error:
        raise BadValueError(
            f"standard input is not UTF-8 at byte {error.start + 1}: save it as UTF-8"
        ) from None
