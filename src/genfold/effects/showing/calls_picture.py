"""What `plot_calls` shows. This needs matplotlib."""

import math
import textwrap
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator

from genfold.analysis.fields import Fields
from genfold.analysis.importance import Importance
from genfold.arrays.types import Floats, Ints, Mask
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
from genfold.records.scored import Scored, violations_of
from genfold.spaces.genes import Gene

_WIDTH, _TOP, _PANEL = 10, 3.8, 2.4  # inches
_MOST_PANELS, _MOST_BARS, _MOST_TICKS, _LONGEST_LABEL = 35, 12, 12, 24
_LONGEST_TICK = 10  # characters
_MOST_DECADES = 5  # of the score. With more, a few lucky calls would flatten all the others
_SHORT_LOG_RANGE = 100
_MANY_DOTS = 1_000  # are drawn small, and as an image, which keeps an SVG file short
_GOLDEN = 0.618  # spreads the dots of one choice evenly, with no random numbers


class Scores(NamedTuple):
    name: str
    maximize: bool
    calls: Ints
    values: Floats
    is_feasible: Mask


def picture(
    scores: Scores, ranking: Importance, fields: Fields | None, sample: Scored[G]
) -> Figure:
    """Below the progress and the importances, each field has a panel: the most important first."""
    if fields is None:
        figure = blank_figure(_WIDTH, _TOP)
        _draw_progress(figure.subplots(), scores)
        return figure
    names = list(ranking.shares)[:_MOST_PANELS]
    down = math.ceil(len(names) / max(5, math.isqrt(len(names)) + 1))
    across = math.ceil(len(names) / down)  # so that the rows are about equally full
    figure = blank_figure(max(_WIDTH, _PANEL * across), _TOP + _PANEL * down)
    top, bottom = figure.subfigures(2, squeeze=False, height_ratios=[_TOP, _PANEL * down])[:, 0]
    progress, bars = top.subplots(1, 2, width_ratios=[3, 2])
    _draw_progress(progress, scores)
    _draw_importance(bars, ranking)
    for panel, name in enumerate(names):
        axes = bottom.add_subplot(down, across, panel + 1)
        _draw_field(axes, fields, name, sample)
        fit_scale(axes, drawable(scores.values), _MOST_DECADES)  # shared axes would draw far slower
        axes.set(ylim=progress.get_ylim(), ylabel="" if panel % across else as_text(scores.name))
        axes.minorticks_off()
        axes.tick_params(labelleft=not panel % across)
    if len(names) < len(ranking.shares):
        bottom.suptitle(f"The first {len(names)} of {len(ranking.shares)} fields")
    return figure


def _draw_progress(axes: Axes, scores: Scores) -> None:
    calls, values = (scores.calls + 1).astype(np.float64), drawable(scores.values)
    _draw_dots(axes, calls, values, scores.is_feasible, scores.maximize)
    better = np.fmax if scores.maximize else np.fmin
    best = better.accumulate(np.where(scores.is_feasible, values, np.nan))
    axes.step(calls, best, where="post", color="black", lw=1.5, label="best so far")
    fit_scale(axes, values, _MOST_DECADES)
    axes.set(xlabel="calls", ylabel=as_text(scores.name))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, frameon=False)


def _draw_importance(axes: Axes, ranking: Importance) -> None:
    if ranking.doubt:
        text = textwrap.fill(f"No ranking: {ranking.doubt}.", 40)
        axes.text(0.5, 0.5, text, ha="center", va="center")
        axes.set_axis_off()
        return
    shown = list(ranking.shares.items())
    if len(rest := shown[_MOST_BARS - 1 :]) > 1:
        shown[_MOST_BARS - 1 :] = [(f"{len(rest)} others", sum(share for _, share in rest))]
    bars = axes.barh(range(len(shown)), [share for _, share in shown], color=BLUE)
    axes.bar_label(bars, fmt="%.2f", padding=2)
    axes.set_yticks(range(len(shown)), [_label(name) for name, _ in shown])
    axes.set(
        xlabel="importance: share of the variation", xlim=(0, 1.15 * max(it for _, it in shown))
    )
    axes.invert_yaxis()


def _draw_field(axes: Axes, fields: Fields, name: str, sample: Scored[G]) -> None:
    """Draw the calls in which the field counted, since its branch of a union was chosen."""
    rows, columns = fields.rows_of(sample.population), fields.columns()[name]
    genes = [fields.space.genes[it] for it in columns]
    numbers = [at for at, gene in zip(columns, genes, strict=True) if not gene.choices]
    is_active = fields.space.active(rows)
    places, labels = np.full(len(rows), np.nan), list[str]()
    for column in numbers or columns:
        gene, values = fields.space.genes[column], rows[:, column]
        if gene.choices:
            labels += [it for it in gene.choices if it not in labels]
            values = np.take([labels.index(it) for it in gene.choices], values.astype(np.int64))
            values = values + (np.arange(len(rows)) * _GOLDEN % 1 - 0.5) * 0.4
        places = np.where(is_active[:, column], values, places)
    is_feasible = violations_of(sample) == 0
    _draw_dots(axes, places, drawable(sample.scores), is_feasible, sample.maximize)
    _name_the_axis(axes, name, [it for it in genes if not it.choices], labels)


def _name_the_axis(axes: Axes, name: str, numbers: list[Gene], labels: list[str]) -> None:
    axes.set_xlabel(_label(name))
    if not numbers:
        ticks = range(0, len(labels), math.ceil(len(labels) / _MOST_TICKS))
        texts = [_label(labels[it].strip("'"), _LONGEST_TICK) for it in ticks]
        is_crowded = len(texts) * max(map(len, texts)) > _LONGEST_LABEL
        axes.set_xticks(
            ticks, texts, rotation=40 * is_crowded, ha="right" if is_crowded else "center"
        )
        axes.set_xlim(-0.5, len(labels) - 0.5)
    elif all(gene.log for gene in numbers):
        axes.set_xscale("log")
        is_short = numbers[0].high < _SHORT_LOG_RANGE * numbers[0].low  # it has few powers of ten
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if is_short else (1,), numticks=5))
        axes.xaxis.set_major_formatter("{x:g}")
    else:
        axes.xaxis.set_major_locator(
            MaxNLocator(4, integer=all(it.step % 1 == 0 < it.step for it in numbers))
        )


def _draw_dots(
    axes: Axes, places: Floats, scores: Floats, is_feasible: Mask, maximize: bool
) -> None:
    """A failed call has no score, so it stands at the bad edge."""
    has_failed, is_many = np.isnan(scores), len(scores) > _MANY_DOTS
    edge = np.full(len(scores), 0.02 if maximize else 0.98)
    for is_shown, heights, marker, colour, label in (
        (~has_failed & is_feasible, scores, "o", BLUE, "a call"),
        (~has_failed & ~is_feasible, scores, "^", ORANGE, "infeasible"),
        (has_failed, edge, "x", RED, "failed"),
    ):
        if is_shown.any():
            (dots,) = axes.plot(
                places[is_shown],
                heights[is_shown],
                marker,
                color=colour,
                label=label,
                transform=axes.get_xaxis_transform() if heights is edge else axes.transData,
            )
            dots.set(markersize=2 if is_many else 4, alpha=0.6, rasterized=is_many)
    axes.grid(alpha=0.3)


def _label(text: str, most: int = _LONGEST_LABEL) -> str:
    return as_text(text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}")
