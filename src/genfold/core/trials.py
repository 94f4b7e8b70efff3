"""A generation of which only some results are back: keep those, and pay for none of them twice."""

from collections import defaultdict, deque
from typing import Generic, cast

import attrs
import numpy as np

from genfold.arrays.types import Ints
from genfold.core.algorithm import Algorithm, plan_of
from genfold.core.brood import Brood
from genfold.core.fold import ask
from genfold.core.next_state import next_state
from genfold.core.results import ScoredBrood
from genfold.core.state import State, Unfinished, archive_of
from genfold.records.population import G, Population, gene_tuples
from genfold.records.ranking import resized
from genfold.records.scored import Scored, pooled, with_scores
from genfold.sources.source import S


@attrs.frozen
class Trials(Generic[G]):
    """A brood's candidates, and the results that are back so far."""

    candidates: Population[G]
    rows: Ints  # of the candidates that have a result
    results: Scored[G]  # theirs, in that order

    @staticmethod
    def of(candidates: Population[G], results: Scored[G]) -> "Trials[G]":
        """Match results to candidates by their genes. Each result answers one candidate."""
        unused: dict[tuple[G, ...], deque[int]] = defaultdict(deque)
        for number, genes in enumerate(gene_tuples(results.population)):
            unused[genes].append(number)
        numbers = {
            row: unused[genes].popleft()
            for row, genes in enumerate(gene_tuples(candidates))
            if unused[genes]
        }
        rows = np.array(list(numbers), np.int64)
        matched = np.array(list(numbers.values()), np.int64)
        return Trials(candidates, rows, with_scores(candidates.take(rows), results, matched))

    @property
    def waiting(self) -> Population[G]:
        """The candidates that have no result yet."""
        return self.candidates.take(self._waiting_rows())

    def completed(self, results: Scored[G]) -> Scored[G]:
        """Give a result for each candidate, once those that were waiting have theirs."""
        order = np.concatenate((self.rows, self._waiting_rows())).argsort(kind="stable")
        return with_scores(self.candidates, pooled(self.results, results), order)

    def _waiting_rows(self) -> Ints:
        return np.delete(np.arange(len(self.candidates)), self.rows)


def cut_short(algorithm: Algorithm[G], unfinished: Unfinished[G], source: S) -> State[G, S]:
    """Give the last whole state, with a best, an archive and a count that know every result."""
    plan, whole = plan_of(algorithm), state_before(unfinished, source)
    results, size = unfinished.results, len(whole.population) if whole else plan.size
    brood = Brood(results.population, results.population, None, size, plan.problem, whole, source)
    told = next_state(
        plan, ScoredBrood(None, results, results, brood), resized(results, size), None
    )
    return attrs.evolve(
        whole or attrs.evolve(told, learner=None),
        best=told.best,
        evaluations=told.evaluations,
        archive=archive_of(told),
        unfinished=unfinished,
    )


def is_asked_again(algorithm: Algorithm[G], unfinished: Unfinished[G], source: S) -> bool:
    """Tell whether this algorithm would ask for all the results that came back."""
    before = state_before(unfinished, source)
    brood = ask(algorithm, before or source, guesses=unfinished.guesses or ())
    return set(gene_tuples(unfinished.results.population)) <= set(gene_tuples(brood.candidates))


def state_before(unfinished: Unfinished[G], source: S) -> State[G, S] | None:
    return cast(State[G, S] | None, unfinished.before)  # a run keeps its kind of source
