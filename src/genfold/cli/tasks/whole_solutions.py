"""The search for solutions of an equation in whole numbers, where everything is exact."""

from collections.abc import Collection, Iterator

import attrs

from genfold.cli.tasks.task import NONE_FOUND, Found, Task, scoring_zero
from genfold.core.state import State
from genfold.equations.equation import Equation, misses_of
from genfold.equations.misses import exact_miss
from genfold.equations.phrases import conditions_filled_in, values_in_words
from genfold.equations.proofs import Proof, why_unsolvable
from genfold.equations.ranges import Ranges
from genfold.problems.scoring import score
from genfold.records.population import Chromosome, Population
from genfold.sources.source import RandomSource

_LABEL_WIDTH = len("Solution:")


@attrs.frozen
class WholeSolutions(Task[int]):
    problem: Equation

    @property
    def ranges(self) -> Ranges:
        return self.problem.ranges

    def proof(self) -> Proof | None:
        return why_unsolvable(self.problem)

    def new_solutions(
        self,
        known: Collection[tuple[int, ...]],
        wanted: int,
        state: State[int, RandomSource],
        candidates: Population[int] | None,
    ) -> list[tuple[int, ...]]:
        if state.best.score != 0:
            return []
        return self.checked(
            [it for it in (state.best.genes, *scoring_zero(state)) if it not in known]
        )

    def are_solutions(self, population: Population[int]) -> list[bool]:
        return [miss == 0 for miss in score(self.problem, population).scores.tolist()]

    def findings(self, found: Found[int]) -> Iterator[str]:
        if len(found.shown) < found.wanted and not found.is_interrupted:
            yield from self._shortfall(found)
        for number, genes in enumerate(found.shown, 1):
            yield from self._worked_out(found.label(number), genes)
        if not found.shown:
            yield from self._worked_out("Closest:", found.state.best.genes)

    def outcome(self, found: Found[int]) -> dict[str, object]:
        best = self.problem.values(found.state.best.chromosome)
        residual: float | None = None
        if (miss := exact_miss(misses_of(self.problem).conditions, best)) is not None:
            residual = int(miss) if miss % 1 == 0 else found.state.best.score
        solutions = [self.problem.values(Chromosome(genes)) for genes in found.shown]
        return {
            "solved": bool(solutions),
            "solutions": solutions,
            "best": best,
            "residual": residual,
        }

    def _shortfall(self, found: Found[int]) -> Iterator[str]:
        if tried := self.all_tried(found):
            verdict = found.too_few() if found.shown else "No solution"
            why = f"all {tried:,} candidates in these ranges were tried"
            yield f"{verdict} in whole numbers: {why}."
        elif found.shown:
            yield f"{found.too_few()}; there may be more."
        else:
            yield NONE_FOUND
            yield "Only whole numbers were tried."

    def _worked_out(self, label: str, genes: tuple[int, ...]) -> Iterator[str]:
        values, width = self.problem.values(Chromosome(genes)), max(_LABEL_WIDTH, len(label))
        yield f"{label:{width}} {values_in_words(values)}"
        for line in conditions_filled_in(self.problem, values):
            yield f"{'':{width}} {line}"
