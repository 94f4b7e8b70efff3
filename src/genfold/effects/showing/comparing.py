"""A picture of several settings, each with several runs. This needs matplotlib."""

import math
from collections.abc import Iterable, Mapping
from itertools import cycle, product
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from genfold.arrays.portable import quietly
from genfold.arrays.types import Floats
from genfold.checks.errors import BadValueError, brief
from genfold.core.state import State
from genfold.effects.showing.history import Label, Runs, each_run
from genfold.effects.showing.pictures import (
    BLUE,
    ORANGE,
    RED,
    as_text,
    blank_figure,
    drawable,
    fit_scale,
)
from genfold.records.population import G
from genfold.sources.source import S

_LOOKS = list(product(("-", "--", ":"), (BLUE, ORANGE, "#1b7f4b", RED, "#6b4fa0", "#444444")))
_MOST_POINTS = 2_000  # on a line


class Band(NamedTuple):
    label: str
    calls: Floats
    low: Floats  # the middle half of the runs lie from here to `high`
    median: Floats
    high: Floats


def bands(labelled: Mapping[Label, Runs[G, S]]) -> list[Band]:
    if not labelled:
        raise BadValueError("there is no run to plot")
    return [
        _band(str(label), [_curve(label, run) for run in each_run(label, runs)])
        for label, runs in labelled.items()
    ]


def picture(bands: list[Band]) -> Figure:
    figure, lines = blank_figure(8, 4.5), []
    axes = figure.subplots()
    for band, (style, colour) in zip(bands, cycle(_LOOKS)):
        dot, label = "o" if len(band.calls) == 1 else "", as_text(band.label)
        lines += axes.step(
            band.calls, band.median, style, where="post", color=colour, marker=dot, label=label
        )
        axes.fill_between(
            band.calls, band.low, band.high, step="post", color=colour, alpha=0.18, lw=0
        )
    fit_scale(axes, np.concatenate([np.append(band.low, band.high) for band in bands]))
    axes.set(xlabel="calls of the objective", ylabel="best score: median, and middle half of runs")
    axes.grid(alpha=0.3)
    # The space: matplotlib hides a label that begins with an underscore.
    labels = [" " * it.label.startswith("_") + as_text(it.label) for it in bands]
    figure.legend(
        lines, labels, loc="outside upper center", ncols=min(3, len(bands)), frameon=False
    )
    return figure


def _curve(label: object, run: Iterable[State[G, S]]) -> Floats:
    """Give a row of calls and best score for each state. One that is infeasible ranks last."""
    points = []
    for state in run:
        is_good = state.best.feasible and not math.isnan(state.best.score)
        worst = -math.inf if state.scored.maximize else math.inf
        points.append((state.evaluations, state.best.score if is_good else worst))
    if not points:
        raise BadValueError(f"a run of {brief(label)} has no state")
    return np.array(points)


@quietly
def _band(label: str, curves: list[Floats]) -> Band:
    """It begins once every run has a score. A run that has ended keeps its last."""
    calls = np.unique(np.concatenate([curve[:, 0] for curve in curves]))
    calls = calls[calls >= max(curve[0, 0] for curve in curves)]
    calls = calls[np.unique(np.linspace(0, len(calls) - 1, _MOST_POINTS).round().astype(int))]
    scores = np.array([it[it[:, 0].searchsorted(calls, "right") - 1, 1] for it in curves])
    low = np.quantile(scores, 0.25, axis=0, method="lower")
    high = np.quantile(scores, 0.75, axis=0, method="higher")
    median = np.median(scores, axis=0)
    if np.isinf(median[-1]):  # it has no line, so the legend says why
        label += " (mostly infeasible or failed)"
    return Band(label, calls, *map(drawable, (low, median, high)))
