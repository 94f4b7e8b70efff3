"""Put scored chromosomes together, even where their results list other constraints."""

import numpy as np

from genfold.arrays.duplicates import different_rows
from genfold.arrays.types import Floats
from genfold.records.details import Constraints, Details
from genfold.records.population import G, Population, adopt, stacked
from genfold.records.readings import as_scored
from genfold.records.scored import (
    Scored,
    adopt_scores,
    constraints_of,
    details_of,
    failures,
    goals_of,
    has_bare_score,
    is_bare,
    with_scores,
)


def pooled(*parts: Scored[G] | Scored[int]) -> Scored[int]:
    """Put the parts' scores one below the other, without their genes, which take much room."""
    scores, maximize = np.concatenate([part.scores for part in parts]), parts[-1].maximize
    nobody: Population[int] = adopt(np.empty((len(scores), 0), np.int64))
    details = list(filter(None, map(details_of, parts)))
    if not details:
        return adopt_scores(nobody, scores, maximize, None, is_bare(parts[0]) or is_bare(parts[-1]))
    columns = Constraints.of_all(map(constraints_of, parts))
    table = np.concatenate([_widened(part, columns) for part in parts])
    together = Details(details[-1].goals, table, columns.names)
    return adopt_scores(nobody, scores, maximize, together, any(map(has_bare_score, parts)))


def joined(*parts: Scored[G]) -> Scored[G]:
    """Put the parts one below the other."""
    return with_scores(stacked(*(part.population for part in parts)), pooled(*parts))


def with_constraints(scored: Scored[G], columns: Constraints) -> Scored[G]:
    """Give results a number in each of these columns."""
    details = Details(goals_of(scored), _widened(scored, columns), columns.names)
    return adopt_scores(
        scored.population, scored.scores, scored.maximize, details, has_bare_score(scored)
    )


def _widened(scored: Scored[G] | Scored[int], columns: Constraints) -> Floats:
    """A constraint that a result leaves out is kept, unless it is a failure that lists none."""
    details, own = details_of(scored), constraints_of(scored)
    if details and own == columns:
        return details.table
    constraints = np.zeros((len(scored), columns.width))
    constraints[:, columns.places_of(own)] = scored.violations
    constraints[failures(scored) & (scored.violations == np.inf).all(axis=1)] = np.inf
    return np.hstack((scored.objectives[:, 1:], constraints))


def joined_if_any(first: Scored[G], *later: Scored[G] | None) -> Scored[G]:
    """Join the parts that hold a chromosome, so that an empty one adds no column."""
    parts = [part for part in (first, *later) if part]
    if len(parts) > 1:
        return joined(*parts)
    return parts[0] if parts else first


def without_copies(scored: Scored[G]) -> Scored[G]:
    """Keep the first result of each chromosome."""
    return scored.take(different_rows(scored.population.array))


def emptied(scored: Scored[G]) -> Scored[G]:
    """Give no chromosome, with the same goals."""
    return as_scored(scored.population[:0], [], scored.maximize, goals_of(scored))
