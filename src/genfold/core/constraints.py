"""Results that say nothing of the constraints, in a run whose other results do."""

import math

import attrs

from genfold.checks.errors import warn
from genfold.core.archive.best import Best
from genfold.core.state import State, archive_of
from genfold.records.population import G
from genfold.records.scored import (
    Scored,
    constraint_count,
    failures,
    has_bare_score,
    with_constraints,
)
from genfold.sources.source import S


def failures_infeasible(results: Scored[G], before: State[G, S] | None) -> Scored[G]:
    """Let a NaN or an infinitely bad score that lists no constraint break them all."""
    earlier = _constraints_so_far(before)
    if earlier and not constraint_count(results) and failures(results).any():
        return with_constraints(results, earlier)
    return results


def warn_of_bare_scores(results: Scored[G], before: State[G, S] | None) -> None:
    """Any other plain score has to count as feasible, which its author may not expect."""
    if _constraints_so_far(before):
        is_mixed = has_bare_score(results)
    elif constraint_count(results):
        is_mixed = has_bare_score(results) or (before is not None and has_bare_score(before.scored))
    else:
        return
    if is_mixed:
        warn(
            "the objective gives violations for some chromosomes and a bare score for others. "
            "A bare score counts as feasible, however bad it is, and so beats every infeasible "
            "one: return NaN for a failure, and else an Outcome with its violations"
        )


def best_before(before: State[G, S] | None, results: Scored[G]) -> Best[G] | None:
    """Give the best so far. A failure stops being feasible once the first constraint is seen."""
    if before is None:
        return None
    best = before.best
    if constraint_count(results) and not _constraints_so_far(before):
        is_failure = not (-best.score if results.maximize else best.score) < math.inf
        return attrs.evolve(best, violation=math.inf) if is_failure else best
    return best


def _constraints_so_far(state: State[G, S] | None) -> int:
    return archive_of(state).top.constraint_count if state else 0
