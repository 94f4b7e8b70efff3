"""Make a figure of a run, whatever the user's matplotlib settings, and write it to a file."""

import io
import os
import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, overload

from genfold.arrays.portable import quietly
from genfold.checks.errors import BadValueError, MissingExtraError
from genfold.core.state import State, front_of
from genfold.effects.files import FilePath, check_writable, quoted, write_whole
from genfold.effects.showing.history import Label, Row, Runs, checked_states, row_of
from genfold.records.population import G
from genfold.sources.source import S

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg")


_States: TypeAlias = Mapping[Label, Runs[G, S]] | Iterable[State[G, S]] | State[G, S]


@overload
def plot(states: _States[Label, G, S], path: None = None) -> "Figure": ...
@overload
def plot(states: _States[Label, G, S], path: FilePath) -> None: ...
def plot(states: _States[Label, G, S], path: FilePath | None = None) -> "Figure | None":
    """Draw the best and the mean score by generation, or with several goals the last front.

    Given a dictionary with several runs for each label, draw the median of their best scores and a
    band about it, against calls. There an infeasible best counts as the worst. NaN and scores
    beyond 1e150 are left out.

    Write a PNG, SVG, PDF or JPEG file, or with no `path` return the figure. It needs the plot
    extra.
    """
    check_plottable(path)
    from genfold.effects.showing import comparing, pictures

    if isinstance(states, Mapping):
        return drawn(partial(comparing.picture, comparing.bands(states)), path)
    rows, front = [], None
    for state in [states] if isinstance(states, State) else checked_states(states):
        rows.append(row_of(state))  # all that is needed, so a long run need not be kept
        front = front_of(state)
    if not rows:
        raise BadValueError("there is no state to plot")
    return drawn(
        partial(pictures.scores, rows) if front is None else partial(pictures.front, front), path
    )


def plot_rows(rows: list[Row], path: FilePath) -> None:
    from genfold.effects.showing import pictures

    drawn(partial(pictures.scores, rows), path)


def check_plottable(path: FilePath | None) -> None:
    if path is not None:
        check_writable(path)
        if _format(path) not in _FORMATS:
            raise BadValueError(f"cannot plot to {quoted(path)}: end it in .{', .'.join(_FORMATS)}")
    # We need no backend, and the first import fails on one that is named but not installed.
    backend = None if "matplotlib" in sys.modules else os.environ.pop("MPLBACKEND", None)
    try:
        import matplotlib.figure
    except ImportError:
        raise MissingExtraError(
            "a plot needs the extra genfold[plot]: run `pip install matplotlib`"
        ) from None
    finally:
        if backend:
            os.environ["MPLBACKEND"] = backend
    if backend:
        with suppress(ValueError):
            matplotlib.rcParams["backend"] = backend


@quietly
def drawn(draw: Callable[[], "Figure"], path: FilePath | None) -> "Figure | None":
    from matplotlib import rc_context

    with rc_context({"text.usetex": False}):  # LaTeX may not be installed
        figure = draw()
        if path is None:
            return figure
        picture = io.BytesIO()
        figure.savefig(picture, format=_format(path))
    write_whole(path, picture.getvalue())
    return None


def _format(path: FilePath) -> str:
    return Path(path).suffix[1:].lower()
