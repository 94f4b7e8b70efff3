"""The best different chromosomes that a run has scored."""

from typing import TypeAlias

from genfold.core.arrays import BLOCK_GENES, different_rows
from genfold.core.better import by_first_goal
from genfold.core.population import G
from genfold.core.scored import Scored, joined

# Generations queue up and are sorted together, which gives the same result for less work.
Hall: TypeAlias = tuple[Scored[G], ...]

_LONGEST_QUEUE = 64
_MOST_KEPT, _FEWEST_KEPT = 100, 10
_MOST_GENES = 100_000  # very long chromosomes get a smaller hall


def entered(hall: Hall[G], scored: Scored[G]) -> Hall[G]:
    """Let the chromosomes compete for a place."""
    queued = 1 + len(hall)
    if queued <= _LONGEST_QUEUE and queued * scored.population.array.size <= BLOCK_GENES:
        return (*hall, scored) if len(scored.scores) else hall
    return (ranked((*hall, _best_different(scored))),)


def ranked(hall: Hall[G]) -> Scored[G]:
    """Give those that hold a place, best first. The earlier wins a tie."""
    return _best_different(joined(*hall))


def _best_different(scored: Scored[G]) -> Scored[G]:
    genes, order = scored.population.array, by_first_goal(scored)
    places = enough = min(max(_MOST_GENES // genes.shape[1], _FEWEST_KEPT), _MOST_KEPT)
    while True:  # look no further down than the copies make it necessary
        rows = order[:enough]
        different = rows[different_rows(genes[rows])]
        if len(different) >= places or enough >= len(order):
            return scored.take(different[:places])
        enough *= 4
