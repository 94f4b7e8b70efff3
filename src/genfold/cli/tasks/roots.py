"""The search for points where a formula's conditions hold. Each is confirmed before it counts."""

import math
from collections.abc import Collection, Iterator, Sequence

import attrs

from genfold.cli.tasks.digits import BEST_DIGITS, ROOT_DIGITS, each_with_digits
from genfold.cli.tasks.task import NONE_FOUND, Found, Task, scoring_zero
from genfold.core.state import State
from genfold.equations.formula import Formula, scores_of
from genfold.equations.phrases import values_in_words
from genfold.equations.ranges import Ranges
from genfold.records.population import Chromosome, Population, gene_tuples
from genfold.sources.source import RandomSource

_REACH = 0.1  # of each range: how near the search must come, for a root to be confirmed
_OF_A_SAVED_ROOT = 1e-12  # likewise
_SAME_ROOT = 1e-7  # of the root, or of a range that is narrower
_MOST_TESTED = 3  # of a generation's candidates
# After so many calls, a part of this size that has led to no new root is not tested again.
_SHORT_SEARCH, _CELL = 320, 1 / 256


@attrs.frozen
class Roots(Task[float]):
    problem: Formula

    @property
    def ranges(self) -> Ranges:
        return self.problem.ranges

    def new_solutions(
        self,
        known: Collection[tuple[float, ...]],
        wanted: int,
        state: State[float, RandomSource],
        candidates: Population[float] | None,
    ) -> list[tuple[float, ...]]:
        new_best = [state.best.genes] if state.best.generation == state.generation else []
        latest = gene_tuples(candidates[-_MOST_TESTED:]) if candidates else []
        test, roots = scores_of(self.problem).root_test, list(known)
        zeros = list(scoring_zero(state))
        for genes in *new_best, *zeros, *latest:
            if len(roots) >= wanted or not self._is_new(genes, roots):
                continue
            if state.evaluations > _SHORT_SEARCH and genes not in zeros:
                likely = test.root_near_cell(genes, _CELL / wanted, _REACH)
                if not (likely and self._is_new(likely, roots)):
                    continue
            if (root := test.root_near(genes, _REACH)) and self._is_new(root, roots):
                roots.append(root)
        return roots[len(known) :]

    def are_solutions(self, population: Population[float]) -> list[bool]:
        test = scores_of(self.problem).root_test
        return [bool(test.root_near(genes, _OF_A_SAVED_ROOT)) for genes in gene_tuples(population)]

    def findings(self, found: Found[float]) -> Iterator[str]:
        if len(found.shown) < found.wanted and not found.is_interrupted:
            yield f"{found.too_few()}; there may be more." if found.shown else NONE_FOUND
        for number, root in enumerate(sorted(found.shown), 1):
            yield f"{found.label(number)} {self._in_words(root, ROOT_DIGITS)}"
        if not found.shown:
            yield self._closest(found.state)

    def outcome(self, found: Found[float]) -> dict[str, object]:
        roots, best = [self.problem.values(Chromosome(it)) for it in found.shown], found.state.best
        if roots:
            return {"solved": True, "solutions": roots, "best": roots[0], "residual": 0}
        miss = best.score if math.isfinite(best.score) else None
        return {"solved": False, "best": self.problem.values(best.chromosome), "residual": miss}

    def _is_new(self, genes: Sequence[float], roots: list[tuple[float, ...]]) -> bool:
        widths = (high - low for low, high in self.ranges.values())
        pairs = zip(genes, widths, strict=True)
        gaps = [max(_SAME_ROOT * min(1, width), math.ulp(gene)) for gene, width in pairs]

        def is_at(root: tuple[float, ...]) -> bool:
            return all(abs(a - b) <= gap for a, b, gap in zip(root, genes, gaps, strict=True))

        return not any(map(is_at, roots))

    def _closest(self, state: State[float, RandomSource]) -> str:
        if math.isnan(miss := state.best.score):
            return "It has no value at any point that was tried."
        closest = self._in_words(state.best.genes, BEST_DIGITS)
        by = f"misses by {miss:.3g}" if miss > 1e-300 else "comes close"
        return f"Closest:  {closest}, which {by}, and could not be confirmed as a root."

    def _in_words(self, genes: tuple[float, ...], digits: int) -> str:
        return values_in_words(each_with_digits(self.problem.values(Chromosome(genes)), digits))
