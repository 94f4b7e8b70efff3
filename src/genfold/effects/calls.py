"""Call the objective, and note each result as it comes, so that an exception loses none."""

from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple

import attrs
import numpy as np

from genfold.checks.errors import BadValueError
from genfold.effects.signals import Signals
from genfold.problems.objectives import Bulk
from genfold.problems.problem import Problem, maximizes, no_objective
from genfold.problems.scoring import call, call_once
from genfold.records.labels import unwrapped
from genfold.records.population import G, Population, gene_tuples
from genfold.records.readings import Reading, Readings, as_scored, fault_in
from genfold.records.scored import Scored


class Arrival(NamedTuple):
    """Rows of the candidates that went to the objective, and the results of the first so many."""

    rows: range
    results: Readings


class InParts(Bulk[G]):
    """An objective that takes a whole population, and whose results come back a part at a time."""

    __slots__ = ()

    def call(self, population: Population[G]) -> Readings:
        arrivals: list[Arrival] = []
        self.call_in_parts(population, arrivals.append)
        return _in_order(arrivals)

    def call_in_parts(self, population: Population[G], note: Callable[[Arrival], None]) -> None:
        """Hand each part to `note` as it comes. If that raises, make no more calls."""
        raise NotImplementedError


@attrs.frozen
class Caller(Generic[G]):
    """Scores as `score` does, and tells the shell of each call."""

    problem: Problem[G]
    signals: Signals
    before_call: Sequence[Callable[[], object]]
    after_call: Sequence[Callable[[], object]]

    def score(self, candidates: Population[G], arrivals: list[Arrival]) -> Scored[G]:
        """Give the candidates their results, and add each to `arrivals` as it comes."""
        objective, problem = self.problem.objective, self.problem
        if isinstance(objective, Bulk) or objective is no_objective:
            self._call_for_all(candidates, arrivals)
        else:
            self._call_for_each(candidates, arrivals)
        return as_scored(candidates, _in_order(arrivals), maximizes(problem), problem.goals)

    def _call_for_each(self, candidates: Population[G], arrivals: list[Arrival]) -> None:
        objective, goals, signals = self.problem.objective, self.problem.goals, self.signals
        results: list[Reading] = []
        arrivals.append(Arrival(range(len(candidates.array)), results))
        for genes in gene_tuples(candidates):
            for callback in self.before_call:
                callback()
            reading = call_once(objective, genes)
            if signals.received:  # the objective caught it, so its score is that of half a call
                signals.raise_again()
            if (goals or type(reading) is not float) and (fault := fault_in(reading, genes, goals)):
                raise BadValueError(fault)
            results.append(reading)
            for callback in self.after_call:
                callback()

    def _call_for_all(self, candidates: Population[G], arrivals: list[Arrival]) -> None:
        def note(arrival: Arrival) -> None:
            if self.signals.received:
                self.signals.raise_again()
            arrivals.append(arrival)
            for callback in self.after_call:
                callback()

        if not len(candidates.array):
            return
        for callback in self.before_call:
            callback()
        if isinstance(objective := self.problem.objective, InParts):
            objective.call_in_parts(candidates, note)
        else:
            note(Arrival(range(len(candidates.array)), call(objective, candidates)))


def good_results(
    problem: Problem[G], candidates: Population[G], arrivals: list[Arrival]
) -> Scored[G] | None:
    """Give the candidates whose results are back, with those. Leave out what is no result."""
    pairs = (
        pair
        for rows, results in arrivals[:]
        for pair in zip(rows, unwrapped(results), strict=False)
    )
    good = {row: reading for row, reading in pairs if not fault_in(reading, None, problem.goals)}
    if not good:
        return None
    rows = sorted(good)
    population, readings = candidates.take(np.array(rows)), [good[row] for row in rows]
    return as_scored(population, readings, maximizes(problem), problem.goals)


def _in_order(arrivals: list[Arrival]) -> Readings:
    if len(arrivals) == 1:
        return arrivals[0].results
    parts = sorted(arrivals, key=lambda arrival: arrival.rows.start)
    return [reading for part in parts for reading in unwrapped(part.results)]
