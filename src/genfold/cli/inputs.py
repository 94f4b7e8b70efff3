"""Read what is typed on the command line: equations, ranges, chromosomes and draws."""

import codecs
import os
import re
import secrets
import shlex
import sys
from collections.abc import Callable, Sequence
from typing import TypeAlias

import click

from genfold.checks.errors import BadValueError, brief
from genfold.equations.equation import Equation, equation
from genfold.equations.refusal import MOST_CHARACTERS
from genfold.equations.tokens import in_plain_characters

# So that "-x + 2y = 7" reaches the command as an argument. `read_texts` catches mistyped options.
MINUS_IS_NO_OPTION = {"ignore_unknown_options": True}

_Decorator: TypeAlias = Callable[[Callable[..., object]], Callable[..., object]]

range_option: _Decorator = click.option(
    "--range",
    "ranges",
    multiple=True,
    metavar="[NAMES=]LOW..HIGH",
    help="Where to look: 0..30 for all variables, or b,c=0..10 for some. Can be repeated.  "
    "[default: 0 to the largest number in the equation, at least 30]",
)
seed_option: _Decorator = click.option(
    "--seed", type=int, help="Repeat a run.  [default: a new one, printed]"
)

_INTEGER = r"[+-]?\d{1,100}"
_RANGE = re.compile(rf"(?:([^=]*)=)?\s*({_INTEGER})\s*\.\.\s*({_INTEGER})\s*")
_DECIMAL = re.compile(r"[+-]?(?:\d+\.\d*|\.\d+|\d+)(?:e[+-]?\d+)?")


def seed_or_new(seed: int | None) -> int:
    return secrets.randbelow(1_000_000) if seed is None else seed


def read_texts(arguments: Sequence[str]) -> tuple[str, ...]:
    """Give the equations named by the arguments, where `-` stands for standard input."""
    context = click.get_current_context()
    for argument in arguments:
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


def read_equation(texts: Sequence[str], ranges: Sequence[str]) -> Equation:
    by_name: dict[str, tuple[int, int]] = {}  # the empty name stands for all the others
    for text in ranges:
        match = _RANGE.fullmatch(text := in_plain_characters(text))
        names = [""] if not match or match[1] is None else re.findall(r"[^,\s]+", match[1])
        if not match or not names:
            raise BadValueError(
                f"--range {brief(text)}: write whole numbers, as in 0..30 or a,b=-5..5, "
                "and one range to each --range"
            )
        low, high = int(match[2]), int(match[3])
        if low > high:
            raise BadValueError(f"--range {brief(text)}: low is above high; write {high}..{low}")
        for name in names:
            if by_name.setdefault(name, (low, high)) != (low, high):
                whom = brief(name) if name else "all variables"
                raise BadValueError(f"--range {brief(text)} is a second range for {whom}: give one")
    others = by_name.pop("", (0, None))
    return equation(texts, *others, ranges=by_name)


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
