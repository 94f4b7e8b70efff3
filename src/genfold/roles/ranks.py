"""Plain scores for operators that know nothing of constraints or goals: each chromosome's rank."""

import numpy as np

from genfold.arrays.types import Floats
from genfold.checks.errors import BadValueError
from genfold.records.joining import joined
from genfold.records.population import G, Population
from genfold.records.scored import Scored, adopt_scores, details_of, losses
from genfold.roles.shapes import Survival


def as_ranks(scored: Scored[G]) -> Scored[G]:
    """Give plain scores that rank the chromosomes just as their outcomes do."""
    if details_of(scored) is None:
        return scored
    return _with_ranks(scored.population, losses(scored), len(scored.scores), scored.maximize)


def survivors_by_rank(survive: Survival[G], elders: Scored[G], children: Scored[G]) -> Scored[G]:
    """Let an operator choose by ranks. No two are equal, so a survivor's rank names its row."""
    everyone, born = joined(children, elders), len(children.scores)
    ranking = everyone.ranking()
    ranks, count = ranking.argsort(kind="stable").astype(np.float64), len(ranking)
    survivors = survive(
        _with_ranks(elders.population, ranks[born:], count, elders.maximize),
        _with_ranks(children.population, ranks[:born], count, elders.maximize),
    )
    kept = count - 1 - survivors.scores if elders.maximize else survivors.scores
    if np.isin(kept, ranks).all():
        with_true_scores = everyone.take(ranking[kept.astype(np.int64)])
        if with_true_scores.population == survivors.population:
            return with_true_scores
    raise BadValueError(
        "with constraints or several goals, survive must keep each chromosome with the score that "
        "it came with; reshape scores in a selection instead"
    )


def _with_ranks(population: Population[G], ranks: Floats, count: int, maximize: bool) -> Scored[G]:
    # The direction stays, for a user's operator may take it for granted.
    return adopt_scores(population, count - 1 - ranks if maximize else ranks.copy(), maximize)
