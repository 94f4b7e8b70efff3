"""A log, read as far as is needed: every score, and the chromosomes of a few thousand calls."""

from typing import Generic, NamedTuple

import numpy as np

from genfold.arrays.types import Floats, Ints, Mask
from genfold.checks.errors import BadValueError
from genfold.problems.columns import reading_in
from genfold.problems.observations import Observations, items_in, read_items, read_observations
from genfold.problems.problem import Problem, gene_columns, scored_for
from genfold.reading.tables import Line
from genfold.records.details import Constraints
from genfold.records.population import G, Population, adopt
from genfold.records.scored import Scored, violations_of

_FIRST, _SPREAD = 1_000, 2_000  # calls. The first are the furthest apart, and so tell the most


class Calls(NamedTuple, Generic[G]):
    items: list[object]
    numbers: Ints  # of the calls in the sample, from 0
    sample: Scored[G]


def calls_in(problem: Problem[G], log: Observations[G]) -> Calls[G]:
    items = items_in(problem, log, Constraints())
    if isinstance(log, Scored):
        numbers, sample = np.arange(len(log)), read_observations(problem, log, Constraints())
    else:
        spread = np.linspace(0, len(items) - 1, min(len(items), _SPREAD)).astype(np.int64)
        numbers = np.union1d(np.arange(min(len(items), _FIRST)), spread)
        rows, sample = read_items(problem, [items[it] for it in numbers], Constraints())
        numbers = numbers[rows]
    if sample is None:
        raise BadValueError("the log has no result in the problem's space")
    return Calls(items, numbers, sample)


def all_scores(problem: Problem[G], calls: Calls[G]) -> tuple[Ints, Floats, Mask]:
    """Give every call's number, its score, and whether it is feasible."""
    lines = [item for item in calls.items if isinstance(item, Line)]
    numbers, scored = calls.numbers, calls.sample
    if len(lines) > _SPREAD:
        genes, numbers = set(gene_columns(problem)), np.arange(len(lines))
        readings = [reading_in(problem, it.row(without=genes), Constraints()) for it in lines]
        nobody: Population[G] = adopt(np.zeros((len(lines), 1)))
        scored = scored_for(problem, nobody, readings)
    return numbers, scored.scores, violations_of(scored) == 0
