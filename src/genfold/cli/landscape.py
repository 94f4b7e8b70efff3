"""Draw a function of one or two variables, with the population on it. This needs matplotlib."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from genfold.arrays.types import Floats, Mask
from genfold.core.state import State
from genfold.effects.showing.pictures import BLUE, ORANGE, RED, as_text, blank_figure, drawable
from genfold.equations.formula import Formula, scores_of
from genfold.equations.phrases import aim_of
from genfold.equations.ranges import is_real
from genfold.problems.scoring import score
from genfold.records.population import Population, adopt
from genfold.records.scored import violations_of
from genfold.sources.source import S

_POINTS = {1: 1200, 2: 110}  # along each axis, by the number of variables
_LONGEST_TITLE = 80
_EXTREME = 1  # percent of the values at each end, which may be left off the scale near a pole
_DOTS: dict[str, dict[str, object]] = {
    "first population": {"mfc": "white", "mec": "black", "ms": 5},
    "last population": {"mfc": ORANGE, "mec": "black", "ms": 7},
    "best found": {"mfc": "none", "mec": RED, "mew": 2, "ms": 17},
}


def landscape(problem: Formula, first: Population[float], last: State[float, S]) -> Figure:
    figure = blank_figure(8, 4.8 if len(problem.names) == 1 else 6.4)
    axes = figure.subplots()
    (_curve if len(problem.names) == 1 else _map)(axes, problem)
    shown = first, last.population, Population.of([last.best.genes])
    for population, (label, style) in zip(shown, _DOTS.items(), strict=True):
        genes = np.asarray(population.array, np.float64)
        heights = genes[:, 1] if len(problem.names) == 2 else _values(problem, genes)[0]
        (dots,) = axes.plot(genes[:, 0], heights, "o", label=label, scaley=False)
        dots.set(**style)
    title = f"{aim_of(problem)} {problem}"
    axes.set_title(
        as_text(title if len(title) <= _LONGEST_TITLE else f"{title[:_LONGEST_TITLE]}...")
    )
    axes.set_xlabel(as_text(problem.names[0]))
    figure.legend(loc="outside lower center", ncols=4, frameon=False)
    return figure


def _curve(axes: Axes, problem: Formula) -> None:
    (x,) = _axes_of(problem)
    values, is_feasible = _values(problem, x[:, np.newaxis])
    axes.plot(x, values, "-" if len(x) > _POINTS[1] // 10 else ".-", color=BLUE, lw=1.2)
    if not is_feasible.all():
        axes.fill_between(
            x,
            0,
            1,
            ~is_feasible,
            step="mid",
            color="grey",
            alpha=0.25,
            lw=0,
            transform=axes.get_xaxis_transform(),
            label="breaks a condition",
        )
    low, high = _scale_of(values)
    axes.set(ylabel="value", ylim=(low - (high - low) / 15, high + (high - low) / 15))
    axes.grid(alpha=0.3)


def _map(axes: Axes, problem: Formula) -> None:
    x, y = _axes_of(problem)
    grid = np.stack(np.meshgrid(x, y), axis=2).reshape(-1, 2)
    values, is_feasible = _values(problem, grid)
    values, is_feasible = values.reshape(len(y), len(x)), is_feasible.reshape(len(y), len(x))
    low, high = _scale_of(values)
    colours = axes.pcolormesh(x, y, values, vmin=low, vmax=high, shading="nearest", rasterized=True)
    axes.figure.colorbar(colours, ax=axes, label="value")
    if not is_feasible.all():
        veil = np.where(is_feasible, np.nan, 1)
        axes.pcolormesh(
            x, y, veil, cmap="Greys", vmin=0, vmax=8, alpha=0.75, shading="nearest", rasterized=True
        )
        axes.fill([], [], color="lightgrey", label="breaks a condition")
    scores = scores_of(problem)
    for equality in (each for each in scores.conditions if each.relation == "="):
        points = (dict(zip(problem.names, point, strict=True)) for point in grid.tolist())
        misses = np.reshape([scores.value(equality.difference, it) for it in points], values.shape)
        if min(misses.shape) > 1 and (misses <= 0).any() and (misses >= 0).any():
            axes.contour(x, y, drawable(misses), [0], colors="white", linestyles="--")
    axes.set_ylabel(as_text(problem.names[1]))


def _axes_of(problem: Formula) -> list[Floats]:
    lines = [
        (np.linspace(*it, _POINTS[len(problem.names)]), is_real(it))
        for it in problem.ranges.values()
    ]
    return [np.unique(line if real else np.rint(line)) for line, real in lines]


def _values(problem: Formula, genes: Floats) -> tuple[Floats, Mask]:
    """An equality is a line, which no grid would hit, so then nothing is marked as infeasible."""
    scored = score(problem, adopt(genes.copy()))
    has_equality = any(it.relation == "=" for it in scores_of(problem).conditions)
    return drawable(scored.scores), (violations_of(scored) == 0) | has_equality


def _scale_of(values: Floats) -> tuple[float, float]:
    finite = values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1)
    least, low, high, most = np.percentile(finite, [0, _EXTREME, 100 - _EXTREME, 100]).tolist()
    has_pole = most - least > 5 * (high - low) > 0
    return (low, high) if has_pole else (least, most) if least < most else (least - 1, most + 1)
