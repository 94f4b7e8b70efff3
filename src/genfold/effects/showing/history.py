"""A run as a table, with a row for each generation."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from genfold.arrays.portable import mean
from genfold.checks.errors import BadValueError
from genfold.core.state import State, front_of
from genfold.records.population import G
from genfold.sources.source import S


class Row(NamedTuple):
    """One generation. With several goals, the scores are those of the first."""

    generation: int
    evaluations: int
    best: float  # the best score so far
    mean: float  # of the population's finite scores
    feasible: bool  # whether the best breaks no constraint
    violation: float
    front: int  # members; 0 with one goal


def history(states: Iterable[State[G, S]]) -> list[Row]:
    """Give a named tuple for each state, which `pandas.DataFrame` reads as it is."""
    return [row_of(state) for state in checked_states(states)]


def checked_states(states: Iterable[State[G, S]]) -> Iterator[State[G, S]]:
    for state in states if isinstance(states, Iterable) else [None]:
        if not isinstance(state, State):
            raise BadValueError(
                "wanted a list of states, as from solve(..., watch=states.append), and this "
                f"{type(states).__name__} is none. To draw a log as a data frame, use "
                "log.plot('call', 'score')"
            )
        yield state


def row_of(state: State[G, S]) -> Row:
    best, front = state.best, front_of(state)
    return Row(
        state.generation,
        state.evaluations,
        best.score,
        mean(state.scores[np.isfinite(state.scores)]),
        best.feasible,
        best.violation,
        0 if front is None else len(front.scores),
    )
