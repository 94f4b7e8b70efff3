"""Plain scores for operators that know nothing of rules or goals: each chromosome's place."""

import numpy as np

from genfold.core.arrays import Floats
from genfold.core.better import losses
from genfold.core.errors import BadValueError
from genfold.core.population import G, Population
from genfold.core.roles import Survival
from genfold.core.scored import Scored, adopt_scores, details_of, joined


def as_places(scored: Scored[G]) -> Scored[G]:
    """Give plain scores that rank the chromosomes just as their outcomes do."""
    if details_of(scored) is None:
        return scored
    return _placed(scored.population, losses(scored), len(scored.scores), scored.maximize)


def survivors_by_place(survive: Survival[G], elders: Scored[G], children: Scored[G]) -> Scored[G]:
    """Let an operator choose by places. No two are equal, so a survivor's place names its row."""
    family, born = joined(children, elders), len(children.scores)
    ranking = family.ranking()
    places, count = ranking.argsort(kind="stable").astype(np.float64), len(ranking)
    survivors = survive(
        _placed(elders.population, places[born:], count, elders.maximize),
        _placed(children.population, places[:born], count, elders.maximize),
    )
    kept = count - 1 - survivors.scores if elders.maximize else survivors.scores
    if np.isin(kept, places).all():
        with_true_scores = family.take(ranking[kept.astype(np.int64)])
        if with_true_scores.population == survivors.population:
            return with_true_scores
    raise BadValueError(
        "with rules or several goals, survive must keep each chromosome with the score that it "
        "came with; reshape scores in a selection instead"
    )


def _placed(population: Population[G], places: Floats, count: int, maximize: bool) -> Scored[G]:
    # The direction stays, for a user's operator may take it for granted.
    return adopt_scores(population, count - 1 - places if maximize else places.copy(), maximize)
