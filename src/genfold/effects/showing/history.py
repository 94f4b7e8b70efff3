"""A run, or several, as a table, with a row for each generation."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import NamedTuple, TypeAlias, TypeVar, cast, overload

import numpy as np

from genfold.arrays.duplicates import different_rows
from genfold.arrays.portable import mean
from genfold.checks.errors import BadValueError, brief
from genfold.core.state import State, front_of
from genfold.records.population import G
from genfold.sources.source import S

Label = TypeVar("Label")


class Row(NamedTuple):
    """One generation. With several goals, the scores are those of the first."""

    generation: int
    evaluations: int
    best: float  # the best score so far
    mean: float  # of the population's finite scores
    feasible: bool  # whether the best breaks no constraint
    violation: float
    front: int  # members; 0 with one goal


class RowOfRun(NamedTuple):
    """One generation of one of several runs."""

    label: object
    run: int  # its place among those of its label, from 0
    generation: int
    evaluations: int
    best: float
    mean: float
    feasible: bool
    violation: float
    front: int
    distinct: int  # different chromosomes in the population


Runs: TypeAlias = Iterable[Iterable[State[G, S]]] | Iterable[State[G, S]]


@overload
def history(states: Mapping[Label, Runs[G, S]]) -> list[RowOfRun]: ...  # type: ignore[overload-overlap]  # a state is no label
@overload
def history(states: Iterable[State[G, S]]) -> list[Row]: ...
def history(
    states: Mapping[Label, Runs[G, S]] | Iterable[State[G, S]],
) -> list[RowOfRun] | list[Row]:
    """Give a named tuple for each state, which `pandas.DataFrame` reads as it is.

    It has `generation`, `evaluations`, `best`, the `mean` of the finite scores, `feasible`,
    `violation` and the size of the `front`. The `best` may be infeasible, so look at `feasible`
    before you compare it. `solve(watch=states.append)` collects the states.

    Given a dictionary with a list of such runs for each label, the rows also have `label`, `run`
    (from 0) and `distinct`, which counts the different chromosomes.
    """
    if not isinstance(states, Mapping):
        return [row_of(state) for state in checked_states(states)]
    return [
        RowOfRun(label, number, *row_of(state), len(different_rows(state.population.array)))
        for label, runs in states.items()
        for number, run in enumerate(each_run(label, runs))
        for state in run
    ]


def each_run(label: object, runs: Runs[G, S]) -> Iterator[Iterator[State[G, S]]]:
    """States that stand directly under a label are one run."""
    items = iter(runs) if isinstance(runs, Iterable) else iter(())
    if (first := next(items, None)) is None:
        raise BadValueError(f"the label {brief(label)} needs a list of runs, each a list of states")
    everything = chain([first], items)
    for run in [everything] if isinstance(first, State) else everything:
        yield _in_order(label, checked_states(cast(Iterable[State[G, S]], run)))  # checked there


def _in_order(label: object, states: Iterator[State[G, S]]) -> Iterator[State[G, S]]:
    latest: State[G, S] | None = None
    for state in states:
        if latest and state.generation <= latest.generation and state.source != latest.source:
            raise BadValueError(
                f"the states under {brief(label)} are not those of one run: give each run a list "
                "of its own, as from solve(..., watch=states.append)"
            )
        yield (latest := state)


def checked_states(states: Iterable[State[G, S]]) -> Iterator[State[G, S]]:
    for state in states if isinstance(states, Iterable) else [None]:
        if not isinstance(state, State):
            raise BadValueError(
                "wanted a list of states, as from solve(..., watch=states.append), and this "
                f"{type(states).__name__} is none. Give several runs as {{'label': runs}}. To draw "
                "a log as a data frame, use log.plot('call', 'score')"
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
