"""The composition for integers: CMA-ES in turns with a discrete search."""

from genfold.core.learning import Learner
from genfold.learners.combining.schedules import WhileFirstGains
from genfold.learners.combining.turns import InTurns
from genfold.learners.numbers.restarts import CmaEs
from genfold.records.population import G
from genfold.spaces import Space


def cma_es_beside(partner: Learner[G], space: Space[G], head_start: int = 0) -> InTurns[G]:
    """They take turns, since we cannot know which of them a problem needs.

    CMA-ES is far the quicker where the score is smooth. It is lost where one step changes much, as
    in an equation or a timetable.
    """
    return InTurns((CmaEs(), partner), WhileFirstGains(patience_of_cma_es(space), head_start))


def patience_of_cma_es(space: Space[G]) -> int:
    """Give the calls that it may make without a gain: about those that a quadratic needs."""
    return (space.length + 2) ** 2 // 2
