"""What differs between the command's searches: what counts as an answer, and how it is told."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator
from typing import ClassVar, Generic, NamedTuple

import numpy as np

from genfold.checks.errors import BadValueError
from genfold.core.state import State, archive_of
from genfold.effects.showing.history import Row
from genfold.effects.showing.plots import plot_rows
from genfold.equations.proofs import Proof
from genfold.equations.ranges import Ranges
from genfold.problems.problem import Problem, gene_names_of, hangs_on_rounding
from genfold.records.population import G, Population, gene_tuples
from genfold.sources.source import RandomSource
from genfold.spaces import count_up_to

NONE_FOUND = "No solution: none found, which does not prove that there is none."


class Found(NamedTuple, Generic[G]):
    """What a search has to show."""

    state: State[G, RandomSource]
    solutions: tuple[tuple[G, ...], ...]  # which may be more than are wanted
    wanted: int
    is_interrupted: bool

    @property
    def shown(self) -> tuple[tuple[G, ...], ...]:
        return self.solutions[: self.wanted]

    def label(self, number: int) -> str:
        return f"Solution {number}:" if self.wanted > 1 else "Solution:"

    def too_few(self) -> str:
        return f"Found only {len(self.shown)} of the {self.wanted} solutions asked for"


class Task(ABC, Generic[G]):
    """A task collects no solutions, unless it says how to find and how to check them."""

    is_for_an_optimum: ClassVar[bool] = False
    score_words: ClassVar[str] = "best misses by"  # for the progress bar

    problem: Problem[G]

    @property
    @abstractmethod
    def ranges(self) -> Ranges: ...

    @property
    def heading(self) -> str:
        return "Equation"

    def proof(self) -> Proof | None:
        """Say why no search is needed, if it is known that there is no solution."""
        return None

    def new_solutions(
        self,
        known: Collection[tuple[G, ...]],
        wanted: int,
        state: State[G, RandomSource],
        candidates: Population[G] | None,
    ) -> list[tuple[G, ...]]:
        """Look among a state's members, and among the `candidates` that led to it."""
        return []

    def are_solutions(self, population: Population[G]) -> list[bool]:
        return [False] * len(population)

    def checked(self, claimed: list[tuple[G, ...]]) -> list[tuple[G, ...]]:
        """Work out each solution again, for a saved file may have been edited."""
        if not claimed:
            return []
        population = self.problem.space.admit(Population.of(claimed))
        solutions = []
        for genes, holds in zip(
            gene_tuples(population), self.are_solutions(population), strict=True
        ):
            if holds:
                solutions.append(genes)
            elif not hangs_on_rounding(self.problem, genes):  # which an earlier release let pass
                names = dict(zip(gene_names_of(self.problem), genes, strict=True))
                raise BadValueError(
                    f"{names} is saved as a solution, and is none: the file was edited"
                )
        return list(dict.fromkeys(solutions))

    def is_done(self, found: Found[G]) -> bool:
        return len(found.solutions) >= found.wanted

    def all_tried(self, found: Found[G]) -> int | None:
        """Count the space's chromosomes, if each has been scored and every solution is known."""
        cache = archive_of(found.state).cache
        if not cache or count_up_to(found.state.space, len(cache)) is None:
            return None
        zeros = np.count_nonzero(cache.results.scores == 0)
        return len(cache) if zeros == len(found.solutions) else None

    @abstractmethod
    def findings(self, found: Found[G]) -> Iterator[str]:
        """Give the lines of the report."""

    @abstractmethod
    def outcome(self, found: Found[G]) -> dict[str, object]:
        """Give the fields of the JSON."""

    def plot(
        self, first: Population[G], last: State[G, RandomSource], rows: list[Row], path: str
    ) -> None:
        plot_rows(rows, path)


def scoring_zero(state: State[G, RandomSource]) -> Iterator[tuple[G, ...]]:
    """Give the members that score 0."""
    return gene_tuples(state.population.take(np.flatnonzero(state.scores == 0)))
