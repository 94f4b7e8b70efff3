"""A population with what the objective said of it."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Generic, Protocol, TypeVar

import attrs
import numpy as np

from genfold.arrays.frozen import by_value, frozen, setters
from genfold.arrays.types import Floats, Ints, Mask
from genfold.checks.errors import BadValueError, brief
from genfold.reading.indexes import in_order_of
from genfold.reading.labels import index_of
from genfold.records import better
from genfold.records.details import Constraints, Details, Goal, goal_labels
from genfold.records.notebook import MOST_ROWS, as_table, figure, first_genes, gene_names
from genfold.records.population import G, Population, stacked

_Other = TypeVar("_Other", bound=int | float | str)

_NO_CONSTRAINTS = Constraints()


class Legend(Protocol):
    """What genes stand for, where they have names."""

    @property
    def names(self) -> tuple[str, ...]: ...

    def __call__(self, genes: Sequence[object], /) -> dict[object, object]: ...

    def shown(self, genes: Sequence[object], /) -> Iterable[str]: ...


def as_floats(scores: Sequence[float] | Floats) -> Floats:
    """Copy scores into an array. One that is masked has no value, and so becomes NaN."""
    floats = np.array(scores, np.float64)
    if isinstance(scores, np.ndarray) and hasattr(scores, "mask"):
        floats[np.ma.getmaskarray(scores)] = np.nan
    return frozen(floats)


@attrs.frozen(init=False, repr=False)
class Scored(Generic[G]):
    """A population, a score for each chromosome, and which way is better.

    >>> scored = Scored(Population.of([[1], [2], [3]]), [5.0, float("nan"), 2.0])
    >>> scored.ranking().tolist()
    [2, 0, 1]
    """

    population: Population[G]
    scores: Floats = attrs.field(eq=by_value)
    maximize: bool = False
    _details: Details | None = attrs.field(default=None, kw_only=True)
    # Whether a score may have come as a plain number, which says nothing of the constraints.
    _is_bare: bool = attrs.field(default=False, init=False, eq=False)
    # What its genes stand for, if they have names and it is from a state.
    _legend: Legend | None = attrs.field(default=None, init=False, eq=False)
    # For a learner: the calls that these children cost, and what they were before any repair.
    _origin: tuple[int, Population[G] | None] | None = attrs.field(
        default=None, init=False, eq=False
    )

    def __init__(
        self,
        population: Population[G],
        scores: Sequence[float] | Floats,
        maximize: bool = False,
        *,
        details: Details | None = None,
    ) -> None:
        if not isinstance(population, Population):
            raise BadValueError(f"Scored needs Population.of(rows), not {brief(population)}")
        floats = as_floats(scores)
        if floats.shape != population.array.shape[:1]:
            raise BadValueError(
                f"{len(population)} chromosomes need as many scores, not {brief(floats)}"
            )
        if index := index_of(scores):
            floats = as_floats(in_order_of(population.array, floats.tolist(), index, strict=False))
        self.__attrs_init__(population, floats, maximize, details=details)

    @property
    def objectives(self) -> Floats:
        """A row for each chromosome, with its score in each goal."""
        if self._details is None:
            return self.scores[:, np.newaxis]
        later = self._details.table[:, : self._details.later_goals]
        return frozen(np.column_stack((self.scores, later)))

    @property
    def violations(self) -> Floats:
        """A row for each chromosome, with its number for each constraint. Above 0 is broken."""
        if self._details is None:
            return frozen(np.empty((len(self.scores), 0)))
        return self._details.table[:, self._details.later_goals :]

    def ranking(self) -> Ints:
        """List the rows from best to worst. Ties keep their order, and NaN comes last."""
        return losses(self).argsort(kind="stable")  # no other sort is the same on every CPU

    def take(self, rows: Ints) -> "Scored[G]":
        """Copy the given rows with their scores."""
        return with_legend(with_scores(self.population.take(rows), self, rows), self._legend)

    def __len__(self) -> int:
        return len(self.scores)

    def __repr__(self) -> str:
        parts = [f"population={self.population!r}", f"scores={brief(self.scores)}"]
        parts.append(f"maximize={self.maximize}")
        if goals_of(self):
            parts[1:] = [f"objectives={brief(self.objectives.tolist())}", f"goals={goals_of(self)}"]
        if (broken := violations_of(self)).any():
            parts.append(f"breaks constraints by={brief(broken.tolist())}")
        return f"Scored({', '.join(parts)})"

    def _repr_html_(self) -> str:
        size, length = self.population.array.shape
        if legend := self._legend:
            return scores_table(
                f"{size:,} chromosomes", self, first_genes(legend.names), legend.shown
            )
        return scores_table(f"{size:,} chromosomes", self, gene_names(length), partial(map, figure))

    def __reduce__(self) -> tuple[object, ...]:
        numbers = self.scores, self.maximize, self._details
        return adopt_scores, (self.population, *numbers, False, self._legend)


_set_population, _set_scores, _set_maximize, _set_details, *_set_notes = setters(Scored)
_set_is_bare, _set_legend, _set_origin = _set_notes


def details_of(scored: Scored[G] | Scored[int]) -> Details | None:
    return scored._details


def goals_of(scored: Scored[G] | Scored[int]) -> tuple[Goal, ...]:
    return scored._details.goals if scored._details else ()


def constraints_of(scored: Scored[G] | Scored[int]) -> Constraints:
    if (details := scored._details) is None:
        return _NO_CONSTRAINTS
    return Constraints(details.table.shape[1] - details.later_goals, details.names)


def legend_of(scored: Scored[G]) -> Legend | None:
    return scored._legend


def with_legend(scored: Scored[G], legend: Legend | None) -> Scored[G]:
    if scored._legend is legend:
        return scored
    numbers = scored.scores, scored.maximize, scored._details
    return adopt_scores(scored.population, *numbers, scored._is_bare, legend)


def with_origin(
    children: Scored[G], calls: int, proposed: Population[G] | None = None
) -> Scored[G]:
    copy = with_scores(children.population, children)
    _set_origin(copy, (calls, proposed))
    return copy


def calls_for(children: Scored[G]) -> int:
    return children._origin[0] if children._origin else len(children)


def as_proposed(children: Scored[G]) -> Scored[G]:
    """Give the scores to the chromosomes that were repaired, for a model of those to learn from."""
    if not (children._origin and (proposed := children._origin[1])):
        return children
    added = children.population[len(proposed) :]  # by a stage, which may instead have dropped some
    return with_scores(stacked(proposed[: len(children)], added), children)


def is_bare(scored: Scored[G] | Scored[int]) -> bool:
    return scored._is_bare


def failures(scored: Scored[G] | Scored[int]) -> Mask:
    """Mark the results that are NaN or infinitely bad in some goal."""
    return np.asarray(~(goal_losses(scored) < np.inf).all(axis=1))


def has_bare_score(scored: Scored[G] | Scored[int]) -> bool:
    """Tell whether a result that is no failure came as a plain number, and not as an Outcome."""
    return scored._is_bare and bool(constraints_of(scored).width or not failures(scored).all())


def goal_losses(scored: Scored[G] | Scored[int]) -> Floats:
    """Give a column for each goal, turned so that lower is better."""
    is_maximized = [goal == "max" for goal in goals_of(scored)] or [scored.maximize]
    return np.where(is_maximized, -scored.objectives, scored.objectives)


def violations_of(scored: Scored[G]) -> Floats:
    """Give each chromosome's total violation, which is 0 if it is feasible."""
    return better.total_violations(scored.violations)


def losses(scored: Scored[G]) -> Floats:
    """Give each chromosome one number, so that lower is better and NaN is worst.

    A plain score serves as it is. Where there are constraints or goals, the number is a rank.
    """
    if scored._details is None:
        return -scored.scores if scored.maximize else scored.scores
    return better.ranks(goal_losses(scored), violations_of(scored))


def as_ranks(scored: Scored[G]) -> Scored[G]:
    """Give plain scores that rank the chromosomes just as their outcomes do."""
    if details_of(scored) is None:
        return scored
    return with_ranks(scored.population, losses(scored), len(scored.scores), scored.maximize)


def with_ranks(population: Population[G], ranks: Floats, count: int, maximize: bool) -> Scored[G]:
    # The direction stays, for a user's operator may take it for granted.
    return adopt_scores(population, count - 1 - ranks if maximize else ranks.copy(), maximize)


def adopt_scores(
    population: Population[G],
    scores: Floats,
    maximize: bool,
    details: Details | None = None,
    is_bare: bool = False,
    legend: Legend | None = None,
) -> Scored[G]:
    """Wrap scores that the caller has just made, with neither a check nor a copy."""
    scored: Scored[G] = object.__new__(Scored)
    _set_population(scored, population)
    scores.setflags(False)  # type: ignore[call-arg]  # as `frozen` does, without the call
    _set_scores(scored, scores)
    _set_maximize(scored, maximize)
    _set_details(scored, details)
    _set_is_bare(scored, is_bare)
    _set_legend(scored, legend)
    _set_origin(scored, None)
    return scored


def with_scores(
    population: Population[G], donor: Scored[_Other], rows: Ints | slice = slice(None)
) -> Scored[G]:
    """Give a population all that the objective said of these rows of another."""
    whole = donor._details
    details = whole and Details(whole.goals, whole.table[rows], whole.names)
    return adopt_scores(population, donor.scores[rows], donor.maximize, details, donor._is_bare)


def shifted(scored: Scored[G], amount: float | Floats) -> Scored[G]:
    """Add to the scores."""
    scores = scored.scores + amount
    return adopt_scores(
        scored.population, scores, scored.maximize, scored._details, scored._is_bare
    )


def scores_table(
    caption: str,
    scored: Scored[G],
    names: list[str],
    show: Callable[[tuple[G, ...]], Iterable[str]],
) -> str:
    """Lay out the first chromosomes for a notebook. A front is sampled from end to end instead."""
    count, goals = len(scored.scores), goals_of(scored)
    rows = np.arange(min(count, MOST_ROWS))
    part = scored.take(rows * (count - 1) // max(len(rows) - 1, 1) if goals else rows)
    header = first_genes(goal_labels(goals)) or ["score"]
    cells = [first_genes(map(figure, scores)) for scores in part.objectives.tolist()]
    if part.violations.shape[1]:
        header.append("constraints")
        for row, numbers in zip(cells, part.violations, strict=True):
            row.append(_verdict(numbers, constraints_of(part).names))
    table = (
        row + first_genes(show(each.genes))
        for row, each in zip(cells, part.population, strict=True)
    )
    return as_table(caption, header + names, table, count)


def _verdict(numbers: Floats, names: tuple[str, ...]) -> str:
    if not (violation := better.total_violations(numbers[np.newaxis]).item()):
        return "kept"
    broken = [name for name, number in zip(names, numbers, strict=False) if not number <= 0]
    return f"infeasible by {figure(violation)}" + (f": {', '.join(broken)}" if broken else "")
