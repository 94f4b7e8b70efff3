"""The composition for a record: its parts take turns, each with the search that suits it."""

from genfold.core.learning import Learner
from genfold.learners.combining.schedules import BySharesOfChildren
from genfold.learners.combining.turns import InTurns
from genfold.learners.integers import cma_es_beside
from genfold.learners.numbers.restarts import CmaEs
from genfold.learners.parts.on_part import OnPart
from genfold.learners.parts.part import parts_of
from genfold.learners.walk import Walk
from genfold.spaces import Mixed, Space
from genfold.spaces.kinds import has_ordered_gene, is_discrete, is_few_or_wide

_LEAST_WEIGHT = 4  # a part's share of the calls goes by its genes, and so many more


def part_by_part(space: Mixed) -> InTurns[float]:
    """Give each part of a record the search that it would have as a problem of its own."""
    learners = tuple(OnPart(part, _learner_for(part.space)) for part in parts_of(space))
    return InTurns(learners, BySharesOfChildren.of(shares_of_parts(space)))


def shares_of_parts(space: Mixed) -> tuple[int, ...]:
    return tuple(part.space.length + _LEAST_WEIGHT for part in parts_of(space))


def _learner_for(space: Space[float]) -> Learner[float]:
    if not is_discrete(space):
        return CmaEs()
    if has_ordered_gene(space) and is_few_or_wide(space):
        return cma_es_beside(Walk(), space)
    return Walk()
