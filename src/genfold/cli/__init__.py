"""The `genfold` command. Here, and only here, its end becomes a line or two and an exit status."""

import io
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

import click

from genfold import __version__
from genfold.checks.errors import GenfoldError, printable
from genfold.cli.explain import explain
from genfold.cli.optimize import maximize, minimize
from genfold.cli.report import BAD_INPUT, CLOSED_PIPE, SIGNALLED
from genfold.cli.solve import resume, solve
from genfold.effects.loop.signals import ENDINGS, Signals, signal_of


@click.group(commands=[solve, maximize, minimize, resume, explain], invoke_without_command=True)
@click.version_option(__version__, prog_name="genfold", message="%(prog)s %(version)s")
@click.pass_context
def _genfold(context: click.Context) -> None:
    """Solve equations and find maxima with a genetic algorithm, and see how it works.

    \b
    Examples:
      genfold solve "a + 2b + 3c + 4d = 30"
      genfold maximize "x*sin(10*pi*x) + 1" --range -1.0..2.0
      genfold explain
    """
    if context.invoked_subcommand is None:
        click.echo(context.get_help())


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # not every terminal can show α
    try:
        with Signals(ENDINGS, then_end=False), _warnings_as_notes():
            return _invoke(arguments)
    except click.exceptions.Exit as ending:
        return ending.exit_code
    except KeyboardInterrupt as interrupt:
        return SIGNALLED + signal_of(interrupt)
    except click.ClickException as error:
        return _refuse(error.format_message())
    except (GenfoldError, OSError) as error:
        is_closed = any(isinstance(it, BrokenPipeError) for it in (error, error.__cause__))
        return CLOSED_PIPE if is_closed else _refuse(str(error))
    except MemoryError:
        return _refuse("out of memory: try a smaller --size")
    finally:
        _drop_what_cannot_be_written()


def _invoke(arguments: Sequence[str] | None) -> int:
    if "_GENFOLD_COMPLETE" in os.environ:  # a shell asks for completions
        _genfold.main(arguments, "genfold")
    # Not through click's `main`, which turns a closed pipe into status 1: our "no solution".
    words = list(sys.argv[1:] if arguments is None else arguments)
    with _genfold.make_context("genfold", words) as context:
        return int(_genfold.invoke(context) or 0)


@contextmanager
def _warnings_as_notes() -> Iterator[None]:
    def note(message: Warning | str, *where: object) -> None:
        with suppress(OSError):
            click.echo(f"note: {printable(str(message))}", err=True)

    with warnings.catch_warnings():
        warnings.simplefilter("default", UserWarning)
        warnings.showwarning = note  # type: ignore[assignment]  # it is always called by position
        yield


def _refuse(message: str) -> int:
    lines = map(printable, message.split("\n"))
    with suppress(OSError):
        click.echo("error: " + "\n       ".join(lines), err=True)  # a caret stays under its place
    return BAD_INPUT


def _drop_what_cannot_be_written() -> None:
    """Python would try once more as it exits, complain, and change the status."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
