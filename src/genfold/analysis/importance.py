"""Which fields matter. A search's log is no random sample, so we measure on a model of it.

A field's *total effect* (Homma and Saltelli) is how much the score varies when that field alone is
drawn afresh. It includes what the field does together with others.
"""

from typing import NamedTuple

import numpy as np

from genfold.analysis.fields import Fields
from genfold.analysis.model import Model, fitted
from genfold.arrays.portable import quietly
from genfold.arrays.types import Floats, Ints, Mask
from genfold.checks.errors import BadValueError
from genfold.problems.problem import Problem
from genfold.problems.where_and_repair import passes
from genfold.records.population import G, adopt
from genfold.records.scored import Scored
from genfold.sources.seeded import Seeded
from genfold.spaces import Mixed, Shares
from genfold.spaces.base import mended

_FEWEST_RESULTS, _MOST_MODELLED, _MOST_FIELDS = 10, 300, 100
_SAMPLES = 2_000
_LEAST_SKILL = 0.5


class Importance(NamedTuple):
    shares: dict[str, float]  # the largest first
    doubt: str = ""  # why they are all the same, if they are


@quietly
def importance_in(problem: Problem[G], fields: Fields, results: Scored[G]) -> Importance:
    columns, is_finite = fields.columns(), np.isfinite(results.scores)
    rows, scores = fields.rows_of(results.population)[is_finite], results.scores[is_finite]
    if len(columns) > _MOST_FIELDS:
        raise BadValueError(f"importance serves up to {_MOST_FIELDS} fields, not {len(columns)}")
    points, genes = _coordinates(fields.space, rows)
    if len(spread := _spread(points)) < _FEWEST_RESULTS:
        raise BadValueError(
            f"importance needs the scores of {_FEWEST_RESULTS} different chromosomes, and the log "
            f"has {len(spread)}"
        )
    scores = scores[spread] / (np.abs(scores[spread]).max() or 1)  # so that no square overflows
    if scores.min() == scores.max():
        raise BadValueError("every score in the log is the same, so no field is known to matter")
    model = fitted(points[spread], genes, scores)
    effects = _total_effects(problem, fields, model)
    if not (model.skill >= _LEAST_SKILL and (total := sum(effects.values())) > 0):
        return Importance(
            dict.fromkeys(columns, 1 / len(columns)),
            f"a model of the log predicts only {max(0, model.skill):.0%} of the variation in the "
            "score, which is too little to rank the fields",
        )
    return Importance(
        {it: effects[it] / total for it in sorted(effects, key=lambda it: -effects[it])}
    )


def _coordinates(space: Mixed, rows: Floats) -> tuple[Floats, Ints]:
    """Give each number's range a length of 1, and each choice a coordinate. Say whose they are."""
    first, last = space.axes.bounds
    shares = (space.axes.place(rows) - first) / np.where(last > first, last - first, 1)
    parts = [
        rows[:, [at]] == np.arange(len(gene.choices)) if gene.choices else shares[:, [at]]
        for at, gene in enumerate(space.genes)
    ]
    return np.hstack(parts, dtype=float), np.repeat(
        range(len(parts)), [it.shape[1] for it in parts]
    )


def _spread(points: Floats) -> list[int]:
    """Pick the point that is furthest from those picked, again and again. Most crowd the best."""
    picks, gaps = list[int](), np.full(len(points), np.inf)
    while len(picks) < _MOST_MODELLED and gaps.max(initial=0) > 0:
        picks.append(pick := int(gaps.argmax()))
        gaps = np.minimum(gaps, np.square(points - points[pick]).sum(axis=1))
    return picks


def _total_effects(problem: Problem[G], fields: Fields, model: Model) -> dict[str, float]:
    """Jansen's estimator, over the chromosomes that pass `where`."""
    space, (base, other) = fields.space, np.split(_independent_rows(fields.space), 2)

    def predicted(rows: Floats) -> tuple[Floats, Mask]:
        whole: Floats = np.asarray(mended(space, adopt(rows.copy())).array, np.float64)
        return model(_coordinates(space, whole)[0]), _pass(problem, fields, whole)

    before, was_allowed = predicted(base)
    effects = {}
    for name, columns in fields.columns().items():
        after, is_allowed = predicted(np.where(np.isin(range(space.length), columns), other, base))
        changes = (after - before)[was_allowed & is_allowed]
        effects[name] = float(changes @ changes) / max(1, len(changes))
    return effects


def _independent_rows(space: Mixed) -> Floats:
    """Draw the genes of every branch, so that a new choice of branch finds random ones."""
    genes, source = space.draw_genes(np.arange(2 * _SAMPLES * space.length), Seeded(0))
    rows = genes.reshape(-1, space.length).copy()
    for block in space.blocks:
        if isinstance(block.space, Shares):
            mixtures, source = block.space.sample(len(rows), source)
            rows[:, block.columns] = mixtures.array
    return rows


def _pass(problem: Problem[G], fields: Fields, rows: Floats) -> Mask:
    if problem.where is None:
        return np.ones(len(rows), np.bool_)
    return passes(problem.where, fields.population_of(rows))
