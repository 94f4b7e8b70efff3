"""An objective and a stop that tell someone what the fold is doing."""

import copy
from collections.abc import Callable
from typing import Generic

import attrs

from genfold.core.algorithm import Algorithm, roles_of
from genfold.core.arrays import set_field
from genfold.core.outcomes import Result, Sealed
from genfold.core.population import G, Population
from genfold.core.problem import Problem
from genfold.core.randomness import S
from genfold.core.scoring import Bulk, Heard, call
from genfold.core.state import State
from genfold.core.stopping import Stop


@attrs.frozen
class Announced(Bulk[G]):
    """An objective that announces each call, or each batch, before it is made."""

    objective: Callable[[tuple[G, ...]], Result]
    announce: Callable[[], object]

    def call(self, population: Population[G], heard: Heard) -> Sealed:
        if not isinstance(self.objective, Bulk):
            return call(self._one, population, heard)
        self.announce()
        return call(self.objective, population, heard)

    def _one(self, genes: tuple[G, ...]) -> Result:
        self.announce()
        return self.objective(genes)


@attrs.frozen
class Watcher(Stop, Generic[G, S]):
    """A stop that shows each state to someone."""

    problem: Problem[G]  # the user's own, not the one that listens
    see: Callable[[State[G, S]], None]
    until: Stop

    # The ignore: a stop serves every gene and source, and this one only those of its own run.
    def reached(self, problem: Problem[G], state: State[G, S]) -> bool:  # type: ignore[override]
        self.see(state)
        return self.until.reached(self.problem, state)


def with_objective(algorithm: Algorithm[G], objective: Bulk[G]) -> Algorithm[G]:
    """Copy an algorithm with another objective. `evolve` would check all its operators again."""
    problem, twin = copy.copy(algorithm.problem), copy.copy(algorithm)
    set_field(problem, "objective", objective)
    set_field(twin, "problem", problem)
    set_field(twin, "_roles", roles_of(algorithm))
    return twin
