"""Results that list other constraints than the run's earlier ones did, or none at all."""

import math

import attrs

from genfold.checks.errors import brief, warn
from genfold.core.archive.best import Best
from genfold.core.state import State, archive_of
from genfold.records.details import Constraints
from genfold.records.joining import with_constraints
from genfold.records.population import G
from genfold.records.scored import Scored, constraints_of, details_of, failures, has_bare_score
from genfold.sources.source import S


def beside_earlier(results: Scored[G], before: State[G, S] | None) -> Scored[G]:
    """Fit a generation's results to the run's constraints. Most runs have none."""
    if details_of(results) is None and not (before and archive_of(before).top.constraints.width):
        return results
    if before and not before.evaluations:
        _warn_of_new_constraints(results, before)
    else:
        _warn_of_bare_scores(results, before)
    return like_earlier(results, before)


def like_earlier(results: Scored[G], before: State[G, S] | None) -> Scored[G]:
    """Put named constraints in the run's order. A failure that lists none breaks them all."""
    earlier, own = _constraints_so_far(before), constraints_of(results)
    if own == earlier or not earlier.width:
        return results
    if own.names or (not own.width and failures(results).any()):
        return with_constraints(results, earlier.followed_by(own))
    return results


def _warn_of_new_constraints(results: Scored[G], known: State[G, S]) -> None:
    """A run that began from earlier results has to take their word on every constraint."""
    earlier = _constraints_so_far(known)
    if new := earlier.followed_by(constraints_of(results)).labels[earlier.width :]:
        warn(
            f"the earlier results have no violation for the constraints {brief(list(new))}, so "
            "they count as keeping them: give them those numbers too"
        )
    else:
        _warn_of_bare_scores(results, known)


def _warn_of_bare_scores(results: Scored[G], before: State[G, S] | None) -> None:
    """Any other plain score has to count as feasible, which its author may not expect."""
    if _constraints_so_far(before).width:
        is_mixed = has_bare_score(results)
    elif constraints_of(results).width:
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
    has_constraints = details_of(results) and constraints_of(results).width
    if has_constraints and not _constraints_so_far(before).width:
        is_failure = not (-best.score if results.maximize else best.score) < math.inf
        return attrs.evolve(best, violation=math.inf) if is_failure else best
    return best


def _constraints_so_far(state: State[G, S] | None) -> Constraints:
    return archive_of(state).top.constraints if state else Constraints()
