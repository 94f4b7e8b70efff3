"""Survival: who makes up the next population. No operator here needs a draw."""

import numpy as np

from genfold.core.arrays import Genes, Ints, by_blocks, first_copies
from genfold.core.errors import BadValueError, whole_number
from genfold.core.guards import serves
from genfold.core.population import G, Scored, adopt, adopt_scores, ranking
from genfold.core.spaces import Space


@serves(Space)
def generational_survival(elders: Scored[G], children: Scored[G]) -> Scored[G]:
    """The paper's rule: the children replace the population."""
    return children


@serves(Space)
def elitist_survival(elders: Scored[G], children: Scored[G], *, elite: int = 1) -> Scored[G]:
    """Keep the `elite` best elders, and give the other places to the best children.

    If the children are too few, more elders stay.
    """
    size, born = len(elders.scores), len(children.scores)
    if whole_number("elite", elite, 0) > size:
        raise BadValueError(f"elite {elite} is more than the size, {size}")
    staying = max(elite, size - born)
    rows = (born + elders.ranking()[:staying], children.ranking()[: size - staying])
    return _from_both(children, elders, np.concatenate(rows))


@serves(Space)
def best_survival(elders: Scored[G], children: Scored[G], *, distinct: bool = False) -> Scored[G]:
    """Keep the best of elders and children together, best first. A child wins a tie.

    With `distinct`, a second copy of a chromosome stays only if a place would be empty.
    """
    order = ranking(np.concatenate((children.scores, elders.scores)), elders.maximize)
    if distinct:
        is_copy = first_copies(children.population.array, elders.population.array)[order] != order
        order = order[is_copy.argsort(kind="stable")]
    return _from_both(children, elders, order[: len(elders.scores)])


@serves(Space)
def pairwise_survival(elders: Scored[G], children: Scored[G]) -> Scored[G]:
    """Let each child replace the elder in its own row, unless it is worse."""
    born, rows = len(children.scores), np.arange(len(elders.scores))
    old, new = elders.scores[:born], children.scores[: len(rows)]
    wins = (new >= old if elders.maximize else new <= old) | np.isnan(old)
    contested, unopposed = rows[:born], rows[born:]
    picks = np.concatenate((np.where(wins, contested, born + contested), born + unopposed))
    return _from_both(children, elders, picks)


def _from_both(children: Scored[G], elders: Scored[G], rows: Ints) -> Scored[G]:
    """Take rows that are numbered through the children and then on through the elders.

    To join the two arrays first would be simpler, but would need room for both once more.
    """
    young, old = children.population.array, elders.population.array
    scores = np.concatenate((children.scores, elders.scores))

    def picked(run: slice) -> Genes:
        picks = rows[run]
        as_young, as_old = (
            young.take(picks, 0, mode="clip"),
            old.take(picks - len(young), 0, mode="clip"),
        )
        return np.where(picks[:, np.newaxis] < len(young), as_young, as_old)

    genes = by_blocks(picked, (len(rows), old.shape[1]))
    return adopt_scores(adopt(genes), scores[rows], elders.maximize)
