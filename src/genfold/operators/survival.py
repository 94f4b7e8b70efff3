"""More ways to choose who makes up the next population. No operator here needs a draw."""

import numpy as np

from genfold.arrays.blocks import BLOCK_GENES, by_blocks
from genfold.arrays.duplicates import first_copies
from genfold.arrays.types import Genes, Ints
from genfold.checks.errors import BadValueError, brief
from genfold.checks.settings import whole_number
from genfold.records.joining import pooled
from genfold.records.population import G, adopt
from genfold.records.scored import Scored, losses, with_scores
from genfold.roles.guards import serves
from genfold.spaces import Space


@serves(Space)
def elitist_survival(elders: Scored[G], children: Scored[G], *, elite: int = 1) -> Scored[G]:
    """Keep the `elite` best elders, and give the other places to the best children.

    If the children are too few, more elders stay.
    """
    size, born = len(elders.scores), len(children.scores)
    if (elite := whole_number("elite", elite, 0)) > size:
        raise BadValueError(f"elite {brief(elite)} is more than the size, {size}")
    staying = max(elite, size - born)
    rows = (born + elders.ranking()[:staying], children.ranking()[: size - staying])
    return _from_both(children, elders, pooled(children, elders), np.concatenate(rows))


@serves(Space)
def best_survival(elders: Scored[G], children: Scored[G], *, distinct: bool = False) -> Scored[G]:
    """Keep the best of elders and children together, best first. A child wins a tie.

    With `distinct`, a second copy of a chromosome stays only if a place would be empty.
    """
    scores = pooled(children, elders)
    order = scores.ranking()
    if distinct:
        is_copy = first_copies(children.population.array, elders.population.array)[order] != order
        order = order[is_copy.argsort(kind="stable")]
    return _from_both(children, elders, scores, order[: len(elders.scores)])


@serves(Space)
def pairwise_survival(elders: Scored[G], children: Scored[G]) -> Scored[G]:
    """Let each child replace the elder in its own row, unless it is worse."""
    born, rows = len(children.scores), np.arange(len(elders.scores))
    contested, unopposed = rows[:born], rows[born:]
    scores = pooled(children, elders)
    both = losses(scores)
    new, old = both[contested], both[born + contested]
    wins = (new <= old) | np.isnan(old)
    picks = np.concatenate((np.where(wins, contested, born + contested), born + unopposed))
    return _from_both(children, elders, scores, picks)


def _from_both(
    children: Scored[G], elders: Scored[G], scores: Scored[int], rows: Ints
) -> Scored[G]:
    """Take rows that are numbered through the children and then on through the elders.

    To join two large arrays first would need room for both once more.
    """
    young, old = children.population.array, elders.population.array
    if young.size + old.size <= BLOCK_GENES:
        return with_scores(adopt(np.concatenate((young, old)).take(rows, 0)), scores, rows)

    def picked(run: slice) -> Genes:
        picks = rows[run]
        as_young = young.take(picks, 0, mode="clip")
        as_old = old.take(picks - len(young), 0, mode="clip")
        return np.where(picks[:, np.newaxis] < len(young), as_young, as_old)

    genes = by_blocks(picked, (len(rows), old.shape[1]))
    return with_scores(adopt(genes), scores, rows)
