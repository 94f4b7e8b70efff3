"""Candidates of which only some have their results, as after an interruption."""

from collections import defaultdict, deque
from typing import Generic

import attrs
import numpy as np

from genfold.arrays.frozen import by_value
from genfold.arrays.types import Ints
from genfold.records.joining import joined_if_any
from genfold.records.population import G, Population, gene_tuples
from genfold.records.scored import Scored, with_scores


@attrs.frozen
class Trials(Generic[G]):
    """A brood's candidates, and the results that are back so far."""

    candidates: Population[G]
    rows: Ints = attrs.field(eq=by_value)  # of the candidates that have a result
    results: Scored[G]  # theirs, in that order
    others: Scored[G]  # results that answer no candidate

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
        others = results.take(np.delete(np.arange(len(results)), matched))
        return Trials(
            candidates, rows, with_scores(candidates.take(rows), results, matched), others
        )

    @property
    def waiting(self) -> Population[G]:
        """The candidates that have no result yet."""
        return self.candidates.take(self._waiting_rows())

    def completed(self, results: Scored[G]) -> Scored[G]:
        """Give a result for each candidate, once those that were waiting have theirs."""
        order = np.concatenate((self.rows, self._waiting_rows())).argsort(kind="stable")
        return with_scores(self.candidates, joined_if_any(self.results, results), order)

    def _waiting_rows(self) -> Ints:
        return np.delete(np.arange(len(self.candidates)), self.rows)
