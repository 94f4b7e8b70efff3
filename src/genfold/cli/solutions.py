"""Collect the different solutions of a search as it goes. Each is worked out before it counts."""

import math
from collections.abc import Iterable
from typing import Generic, TypeVar, cast

from genfold.checks.errors import BadValueError
from genfold.core.state import State
from genfold.core.stops import Stop
from genfold.equations.equation import Equation
from genfold.equations.formula import Formula, scores_of
from genfold.problems.problem import Problem, gene_names_of
from genfold.problems.scoring import score
from genfold.records.population import G, Population, gene_tuples
from genfold.sources.source import S

H = TypeVar("H", bound=int | float | str)

_REACH = 0.1  # of each range: how near the search must come, for a root to be confirmed
_OF_A_SAVED_ROOT = 1e-12  # likewise
_SAME_ROOT = 1e-7  # of the root, or of a range that is narrower
_MOST_TESTED = 3  # of a generation's candidates


class Solutions(Stop, Generic[G]):
    """As a stop, it holds once there are enough."""

    def __init__(self, problem: Problem[G], wanted: int, found: Iterable[tuple[G, ...]]) -> None:
        self.problem: Problem[G] = problem
        self.wanted: int = wanted
        self.found: dict[tuple[G, ...], None] = dict.fromkeys(found)

    def reached(self, problem: Problem[H], state: State[H, S]) -> bool:
        return len(self.found) >= self.wanted

    def collect(self, state: State[G, S], candidates: Population[G] | None = None) -> None:
        """Look among a state's members, and among the `candidates` that led to it."""
        if isinstance(problem := self.problem, Equation) and state.best.score == 0:
            solvers = state.population.take((state.scores == 0).nonzero()[0])
            new = [it for it in (state.best.genes, *gene_tuples(solvers)) if it not in self.found]
            self.found |= dict.fromkeys(checked(self.problem, new))
        elif isinstance(problem, Formula) and scores_of(problem).expression is None:
            solvers = state.population.take((state.scores == 0).nonzero()[0])
            latest = gene_tuples(candidates[-_MOST_TESTED:]) if candidates else []
            best = [state.best.genes] * (state.best.generation == state.generation)
            for genes in *best, *gene_tuples(solvers), *latest:
                self._add_root_near(problem, cast(tuple[float, ...], genes))  # as a formula's are

    def _add_root_near(self, problem: Formula, genes: tuple[float, ...]) -> None:
        if len(self.found) < self.wanted and self._is_new(problem, genes):
            root = scores_of(problem).root_test.root_near(genes, _REACH)
            if root and self._is_new(problem, root):
                self.found[cast(tuple[G, ...], root)] = None  # a formula's genes are floats

    def _is_new(self, problem: Formula, genes: tuple[float, ...]) -> bool:
        gaps = [_SAME_ROOT * min(1, high - low) for low, high in problem.ranges.values()]
        return not any(
            all(
                abs(float(old) - new) <= max(gap, math.ulp(new))
                for old, new, gap in zip(known, genes, gaps, strict=True)
            )
            for known in self.found
        )


def checked(problem: Problem[G], claimed: list[tuple[G, ...]]) -> list[tuple[G, ...]]:
    """Work out each again, for a saved file may have been edited."""
    if not claimed:
        return []
    population = problem.space.admit(Population.of(claimed))
    for genes, miss in zip(claimed, score(problem, population).scores, strict=True):
        if isinstance(problem, Formula):
            miss = not scores_of(problem).root_test.root_near(
                [*map(float, genes)], _OF_A_SAVED_ROOT
            )
        if miss:
            names = dict(zip(gene_names_of(problem), genes, strict=True))
            raise BadValueError(f"{names} is saved as a solution, and is none: the file was edited")
    return list(dict.fromkeys(gene_tuples(population)))
