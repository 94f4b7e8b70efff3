"""The `genfold` command. Here every error becomes a line or two and an exit status."""

import io
import sys
from collections.abc import Sequence

import click

from genfold import __version__
from genfold.cli.explain import explain
from genfold.cli.report import BAD_INPUT, INTERRUPTED
from genfold.cli.solve import resume, solve
from genfold.core.errors import GenfoldError, printable


@click.group(commands=[solve, resume, explain], invoke_without_command=True)
@click.version_option(__version__, prog_name="genfold", message="%(prog)s %(version)s")
@click.pass_context
def _genfold(context: click.Context) -> None:
    """Solve integer equations with a genetic algorithm, and see how it works.

    \b
    Examples:
      genfold solve "a + 2b + 3c + 4d = 30"
      genfold explain
    """
    if context.invoked_subcommand is None:
        click.echo(context.get_help())


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # not every terminal can show α
    try:
        return int(_genfold.main(arguments, "genfold", standalone_mode=False) or 0)
    except click.ClickException as error:
        return _refuse(error.format_message())
    except (GenfoldError, OSError) as error:
        return _refuse(str(error))
    except MemoryError:
        return _refuse("out of memory: try a smaller --size")
    except (click.Abort, KeyboardInterrupt):
        return INTERRUPTED


def _refuse(message: str) -> int:
    lines = map(printable, message.split("\n"))
    click.echo("error: " + "\n       ".join(lines), err=True)  # a caret stays under its place
    return BAD_INPUT
