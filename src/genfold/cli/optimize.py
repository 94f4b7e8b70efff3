"""`genfold maximize` and `genfold minimize`."""

from typing import Unpack

import click

from genfold.cli import inputs
from genfold.cli.solve import Options, search_for, search_options

_HELP = """Find where an expression is {most}, under any conditions that follow it.

Variables are whole numbers, unless their --range has a decimal point. The exit status is 0 if a
point was found that meets the conditions, 1 if not, and 2 for bad input.

\b
Example:
  genfold {example}
"""


def _command(name: str, most: str, example: str) -> click.Command:
    @click.command(
        name,
        context_settings=inputs.MINUS_IS_NO_OPTION,
        help=_HELP.format(most=most, example=f"{name} {example}"),
        short_help=f"Find where an expression is {most}.",
    )
    @click.argument("texts", nargs=-1, required=True, metavar="EXPRESSION [CONDITION]...")
    @search_options("Draw the function of one or two variables, or else the scores")
    def command(texts: tuple[str, ...], ranges: tuple[str, ...], **options: Unpack[Options]) -> int:
        texts = inputs.read_texts(texts, may_be_a_name=True)
        problem = inputs.read_expression(texts, ranges, maximize=name == "maximize")
        return search_for(texts, problem, 1, **options)

    return command


maximize: click.Command = _command("maximize", "greatest", '"x*sin(10*pi*x) + 1" --range -1.0..2.0')
minimize: click.Command = _command("minimize", "least", '"3a + 5b" "a + 2b >= 7"')
