"""Formats 2 and 3 know our learners by other names, and have schedulers in place of `InTurns`.

Each function loads the learners that it needs, so that a run with none pays for none.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from genfold.core.own_learners import OwnLearner, rememberer
from genfold.core.state import Memory, Terms
from genfold.records.better import Key
from genfold.records.population import G
from genfold.records.ranking import best_key
from genfold.records.scored import Scored
from genfold.spaces import Mixed, Space

if TYPE_CHECKING:
    from genfold.learners.numbers.restarts import RestartingCma


def former_name(terms: Terms, space: Space[G], has_goals: bool) -> str | None:
    """Give the name that those formats have for one of our learners, if they have it at all."""
    if not isinstance(learner := rememberer(terms.learner), OwnLearner):
        return None
    from genfold.learners import CmaEs, Genetic, InTurns, Walk
    from genfold.learners.bits.pyramid import PYRAMID_CHILDREN, PopulationPyramid
    from genfold.learners.combining.schedules import BySharesOfChildren, WhileFirstGains
    from genfold.learners.fronts.front_breeding import FromTheFront, own_children
    from genfold.learners.parts.branches import EachBranch
    from genfold.learners.walk import usual_children

    batch, least = f"batch={terms.batch}", f"least={terms.least}"
    walked = f"children={terms.children(usual_children(space, has_goals))}"
    match learner:
        case CmaEs():
            return f"number_learner({batch}, {least})"
        case Walk():
            return f"{'sweep' if has_goals else 'walker'}_learner({walked})"
        case PopulationPyramid():
            return f"bit_learner(children={terms.children(PYRAMID_CHILDREN)})"
        case FromTheFront():
            return f"front_learner(children={own_children(space, terms)})"
        case EachBranch():
            return f"branches_learner({batch}, {least})"
        case InTurns(_, BySharesOfChildren()) if _is_part_by_part(learner, space):
            return f"cooperation_learner({batch}, {least})"
        case InTurns(
            [CmaEs(), Walk() | Genetic(patience=int()) as partner], WhileFirstGains(_, owed)
        ):
            patience = f", patience={partner.patience}" if isinstance(partner, Genetic) else ""
            return f"turns_learner({batch}, {walked}, head_start={owed}, {least}{patience})"
    return None


def _is_part_by_part(learner: object, space: object) -> bool:
    from genfold.learners.parts.part_by_part import part_by_part

    return isinstance(space, Mixed) and learner == part_by_part(space)


def _from_turns(
    cma: "RestartingCma[G]",
    partner: Memory[G],
    cma_best: Key,
    partner_best: Key,
    owed: int,
    spent: int,
    stagnant: int,
) -> object:
    from genfold.learners import Genetic, Walk
    from genfold.learners.combining.schedules import WhileFirstGains
    from genfold.learners.combining.turns import Round
    from genfold.learners.genetic import Breeding
    from genfold.learners.integers import cma_es_beside, patience_of_cma_es

    second = Genetic(patience=partner.members.patience) if isinstance(partner, Breeding) else Walk()
    patience, second_leads = patience_of_cma_es(cma.space), partner_best < cma_best
    return Round(
        tuple(cma_es_beside(second, cma.space).learners),
        (cma, partner),
        WhileFirstGains(patience, owed, spent, stagnant, second_leads),
        cma.space,
        min(cma_best, partner_best),
    )


class _Member(NamedTuple):
    memory: Memory[float]
    calls: int
    offset: float


def _from_cooperation(space: Mixed, best: Scored[float], members: tuple[_Member, ...]) -> object:
    from genfold.learners.combining.schedules import BySharesOfChildren
    from genfold.learners.combining.turns import Round
    from genfold.learners.parts.on_part import Varying
    from genfold.learners.parts.part import parts_of
    from genfold.learners.parts.part_by_part import part_by_part, shares_of_parts

    pairs = zip(parts_of(space), members, strict=True)
    return Round(
        tuple(part_by_part(space).learners),
        tuple(Varying(part, member.memory, best, member.offset) for part, member in pairs),
        BySharesOfChildren(shares_of_parts(space), tuple(member.calls for member in members)),
        space,
        best_key(best),
    )


FORMER_RECORDS: dict[str, Callable[..., object]] = {
    "Turns": _from_turns,
    "Cooperation": _from_cooperation,
    "Member": _Member,
}
