"""What the plots show. This needs matplotlib."""

import io
import math
from itertools import combinations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from genfold.arrays.types import Floats
from genfold.checks.errors import printable
from genfold.effects.showing.history import Row
from genfold.records.details import goal_labels
from genfold.records.population import G
from genfold.records.scored import Scored, goals_of

BLUE, ORANGE, RED = "#0b5fa5", "#c76a00", "#b3261e"
_MOST_DRAWN = 1e150  # an axis overflows long before the floats do
_MOST_MARKED = 30  # generations
_MOST_PAIRED = 4  # goals; more are drawn as parallel lines
_PANELS_ACROSS = 3


class _Picture(Figure):
    """A figure that a notebook shows, even if pyplot was never used."""

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()


def scores(rows: list[Row]) -> Figure:
    """Draw the best score so far and the population's mean."""
    generations = [row.generation for row in rows]
    best, mean = drawable(np.array([(row.best, row.mean) for row in rows])).T
    is_feasible = np.array([row.feasible for row in rows])
    figure = blank_figure(8, 4.5)
    axes, marker = figure.subplots(), "o" if len(rows) <= _MOST_MARKED else ""
    axes.plot(generations, mean, "--", color=ORANGE, marker=marker, ms=4, lw=1.2, label="mean")
    for is_shown, style, colour, label in (
        (is_feasible, "-", BLUE, "best so far"),
        (~is_feasible, ":", RED, "best so far, infeasible"),
    ):
        if is_shown.any():
            line, dot = np.where(is_shown, best, np.nan), "o" if is_shown.sum() == 1 else marker
            axes.step(
                generations,
                line,
                style,
                where="post",
                color=colour,
                marker=dot,
                ms=4,
                lw=2,
                label=label,
            )
    fit_scale(axes, np.concatenate((best, mean)))
    axes.set(xlabel="generation", ylabel="score")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.grid(alpha=0.3)
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    return figure


def front(members: Scored[G]) -> Figure:
    """Draw two goals as a curve, a few as pairs, and many as parallel lines."""
    labels = [as_text(label) for label in goal_labels(goals_of(members))]
    points = drawable(members.objectives)
    figure = (_pairs if len(labels) <= _MOST_PAIRED else _parallel_lines)(points, labels)
    count = len(points)
    figure.suptitle(
        f"The front: {count} member{'s' * (count > 1)}" if count else "No front: all are infeasible"
    )
    return figure


def _pairs(points: Floats, labels: list[str]) -> Figure:
    pairs = list(combinations(range(len(labels)), 2))
    across, down = min(len(pairs), _PANELS_ACROSS), math.ceil(len(pairs) / _PANELS_ACROSS)
    figure = blank_figure(7, 4.5) if len(pairs) == 1 else blank_figure(10, 0.4 + 3.1 * down)
    for panel, (x, y) in enumerate(pairs, 1):
        axes = figure.add_subplot(down, across, panel)
        if len(pairs) == 1:
            axes.plot(points[:, x], points[:, y], color=BLUE, lw=0.8, alpha=0.3)
        axes.plot(points[:, x], points[:, y], "o", color=BLUE, ms=3)
        axes.set(xlabel=labels[x], ylabel=labels[y])
        axes.grid(alpha=0.3)
    return figure


def _parallel_lines(points: Floats, labels: list[str]) -> Figure:
    figure = blank_figure(min(20, max(8, 1.1 * len(labels))), 4.5)
    axes = figure.subplots()
    if len(points):
        low, high = np.fmin.reduce(points), np.fmax.reduce(points)
        axes.plot(
            ((points - low) / np.where(high > low, high - low, 1)).T, color=BLUE, lw=0.8, alpha=0.3
        )
        for place, ends in enumerate(zip(low, high, strict=True)):
            for height, end in zip((-0.06, 1.03), ends, strict=True):
                axes.text(place, height, f"{end:.4g}", ha="center")
    axes.set_xticks(range(len(labels)), labels)
    axes.set(yticks=[], ylim=(-0.1, 1.1), ylabel="from each goal's lowest to its highest")
    axes.grid(axis="x", color="black", alpha=0.5)
    return figure


def as_text(label: str) -> str:
    return printable(label).replace("$", r"\$")  # or matplotlib would typeset it


def blank_figure(width: float, height: float) -> Figure:
    return _Picture(figsize=(width, height), dpi=120, layout="constrained")


def drawable(numbers: Floats) -> Floats:
    return np.where(np.abs(numbers) < _MOST_DRAWN, numbers, np.nan)


def fit_scale(axes: Axes, scores: Floats, most_decades: int = 30) -> None:
    """Use a logarithmic axis, which still shows 0, for scores that span many powers of ten."""
    positive = scores[scores > 0]
    if len(positive) and not (scores < 0).any() and positive.max() / 1000 > positive.min():
        axes.set_yscale("symlog", linthresh=max(positive.min(), positive.max() / 10**most_decades))
