"""Draw the best and the mean score by generation."""

import io
import math
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from genfold.core.arrays import Floats
from genfold.core.errors import BadValueError, GenfoldError, brief
from genfold.core.population import G
from genfold.core.randomness import S
from genfold.core.state import State
from genfold.effects.files import FilePath, check_writable, quoted, write_whole

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg")
_MOST_DRAWN = 1e150  # an axis overflows long before the floats do


class _MissingExtraError(GenfoldError, ImportError):
    """An optional package is not installed."""


class Point(NamedTuple):
    """All that the plot needs of a state, so that a long run need not keep its states."""

    generation: int
    best: float
    mean: float

    @staticmethod
    def of(state: State[G, S]) -> "Point":
        drawn = state.scores[np.abs(state.scores) < _MOST_DRAWN]
        best = state.best.score if abs(state.best.score) < _MOST_DRAWN else math.nan
        return Point(state.generation, best, float(drawn.mean()) if len(drawn) else math.nan)


def plot(states: Iterable[State[G, S]], path: FilePath) -> None:
    """Draw the best score so far and the population's mean to a PNG, SVG, PDF or JPEG file."""
    check_plottable(path)
    if not isinstance(states, Iterable):
        raise BadValueError(f"plot needs a sequence of states, not {brief(states)}")
    draw([Point.of(state) for state in states], path)


def check_plottable(path: FilePath) -> None:
    check_writable(path)
    if _format(path) not in _FORMATS:
        raise BadValueError(f"cannot plot to {quoted(path)}: end it in .{', .'.join(_FORMATS)}")
    try:
        import matplotlib.figure  # noqa: F401  (only a probe)
    except ImportError:
        raise _MissingExtraError(
            "a plot needs the extra genfold[plot]: run `pip install matplotlib`"
        ) from None


def draw(points: list[Point], path: FilePath) -> None:
    from matplotlib.figure import Figure  # slow to load, and optional
    from matplotlib.ticker import MaxNLocator

    if not points:
        raise BadValueError("there is no state to plot")
    generations, best, mean = np.array(points).T
    figure = Figure(figsize=(8, 4.5), dpi=120, layout="constrained")
    axes = figure.subplots()
    marker = "o" if len(points) <= 30 else ""
    axes.plot(generations, mean, "--", color="#c76a00", marker=marker, ms=4, lw=1.2, label="mean")
    axes.step(
        generations,
        best,
        where="post",
        color="#0b5fa5",
        marker=marker,
        ms=4,
        lw=2,
        label="best so far",
    )
    _fit_scale(axes, np.concatenate((best, mean)))
    axes.set(xlabel="generation", ylabel="score")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.grid(alpha=0.3)
    figure.legend(loc="outside upper center", ncols=2, frameon=False)
    picture = io.BytesIO()
    figure.savefig(picture, format=_format(path))
    write_whole(path, picture.getvalue())


def _fit_scale(axes: "Axes", scores: Floats) -> None:
    """Use a logarithmic axis, which still shows 0, for scores that span many powers of ten."""
    positive = scores[scores > 0]
    if len(positive) and not (scores < 0).any() and positive.max() / 1000 > positive.min():
        axes.set_yscale("symlog", linthresh=max(positive.min(), positive.max() / 1e30))


def _format(path: FilePath) -> str:
    return Path(path).suffix[1:].lower()
