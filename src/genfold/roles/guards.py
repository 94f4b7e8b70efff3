"""Keep invalid chromosomes out of a run.

Our own operators carry a label, which is checked once. Any other is checked each time it returns,
and is given plain scores however rich the problem is.
"""

from collections.abc import Callable
from functools import partial
from inspect import signature
from typing import NamedTuple, TypeVar, cast

import numpy as np

from genfold.checks.errors import BadValueError, brief
from genfold.problems.identity import operator_name, takes
from genfold.records.joining import joined, joined_if_any
from genfold.records.population import G, Population
from genfold.records.ranking import resized
from genfold.records.scored import Scored, as_ranks, details_of, with_ranks
from genfold.roles.shapes import Mutation, Survival
from genfold.sources.source import S
from genfold.spaces import Integers, Space
from genfold.spaces.base import admitted, mended, needs_mending
from genfold.spaces.kinds import is_trees

_Operator = TypeVar("_Operator")

_FIRST_ARGUMENTS = {
    "select": "scored",
    "cross": "population",
    "mutate": "population",
    "survive": "elders",
}
_KINDS = {"Mixed": "typed records", "Trees": "types with lists or trees"}
_LIFTS = dict.fromkeys(
    ("cross", "mutate"),
    ". To write it for the genes of one chromosome or of two, as in DEAP, use operators.each or "
    "operators.each_couple",
)


class _Label(NamedTuple):
    owner: object  # `functools.wraps` copies a label to a function that has not earned it
    kinds: tuple[type, ...]
    one_range: bool
    bits: bool


def serves(
    *kinds: type, one_range: bool = False, bits: bool = False
) -> Callable[[_Operator], _Operator]:
    """Label an operator with the kinds of space whose chromosomes it is proven to keep valid.

    One that moves genes between columns also needs `one_range`: the same bounds for every gene.
    """

    def label(operator: _Operator) -> _Operator:
        vars(operator)["serves"] = _Label(operator, kinds, one_range, bits)
        return operator

    return label


def is_ours(operator: Callable[..., object]) -> bool:
    return _label_of(partial(operator)) is not None


def _label_of(bound: partial[object]) -> _Label | None:
    label = getattr(bound.func, "serves", None)
    return label if isinstance(label, _Label) and label.owner is bound.func else None


def guarded(role: str, operator: _Operator, space: Space[G]) -> _Operator:
    """Give an operator that is safe for the space: this one, or this one followed by a check."""
    if not callable(operator):
        raise BadValueError(f"{role} must be a function, not {brief(operator)}")
    bound: partial[object] = operator if isinstance(operator, partial) else partial(operator)
    label = _label_of(bound)
    safe: object
    if label:
        _check_fit(role, bound, label, space)
    if label and bound.keywords.get("space", space) == space:
        parts = [guarded(role, part, space) for part in bound.args]  # of `in_turn` or `together`
        safe = partial(bound.func, *parts, **bound.keywords) if parts else operator
        if role in ("cross", "mutate") and needs_mending(space):
            safe = partial(_mending, cast(Mutation[G], safe), space)  # as its role says
    elif role in _LIFTS and not takes(operator, 2):
        raise BadValueError(f"{role} must take (a Population, a source){_LIFTS[role]}")
    else:
        safe = partial(_checked_survival if role == "survive" else _checked, role, operator, space)
    return cast(_Operator, safe)  # either way, it has the operator's shape


def _check_fit(role: str, bound: partial[object], label: _Label, space: Space[G]) -> None:
    """Refuse one of our operators in the wrong role or space, or with the wrong settings."""
    name = operator_name(bound)
    fault = f"{name} would break the chromosomes of"
    cure = ". Use subtree_crossover and subtree_mutation" * is_trees(space)
    if not isinstance(space, label.kinds):
        kinds = ", ".join(_KINDS.get(it.__name__, it.__name__) for it in label.kinds)
        raise BadValueError(f"{fault} {space}; it serves {kinds}{cure}")
    if label.one_range and not space.one_range:
        raise BadValueError(f"{fault} {space}; it needs the same range for every gene{cure}")
    if label.bits and space != Integers(0, 1, space.length):
        raise BadValueError(f"{fault} {space}; it needs bits, as Integers(0, 1, length) has")
    own_space = bound.keywords.get("space", space)
    if type(own_space) is not type(space) or own_space.length != space.length:
        raise BadValueError(f"{fault} {space}; it is bound to the space {brief(own_space)}")
    try:
        arguments = signature(bound.func).bind(*bound.args, None, None, **bound.keywords).arguments
    except TypeError as error:
        raise BadValueError(f"{name}: {error}; bind its settings with functools.partial") from None
    if _FIRST_ARGUMENTS[role] not in arguments:
        raise BadValueError(f"{name} cannot {role}: it plays another role")


def _mending(
    operator: Mutation[G], space: Space[G], given: Population[G], source: S
) -> tuple[Population[G], S]:
    """Our operators keep each gene in its range. Shares, for one, must then add up again."""
    population, source = operator(given, source)
    return mended(space, population), source


def _checked(
    role: str, operator: Callable[[object, S], object], space: Space[G], given: object, source: S
) -> tuple[Population[G], S]:
    try:
        result = operator(as_ranks(given) if isinstance(given, Scored) else given, source)
    except (AttributeError, TypeError) as error:
        kinds = type(source).__name__, "Population", "Chromosome"
        if role in _LIFTS and any(f"'{kind}'" in str(error) for kind in kinds):  # taken for genes
            fault = f"{role} gets (a Population, a source), and raised {error!r}"
            raise BadValueError(fault + _LIFTS[role]) from error
        raise
    if not (isinstance(result, tuple) and len(result) == 2 and hasattr(result[1], "uniforms")):
        raise BadValueError(
            f"{role} must return (a Population, the next source), not {brief(result)}"
            + _LIFTS.get(role, "")
        )
    return admitted(f"what {role} returned", space, result[0]), result[1]


def _checked_survival(
    role: str, survive: Survival[G], space: Space[G], elders: Scored[G], children: Scored[G]
) -> Scored[G]:
    if details_of(elders) or details_of(children):
        return _survivors_by_rank(
            partial(_checked_survival, role, survive, space), elders, children
        )
    survivors = survive(elders, children)
    if not isinstance(survivors, Scored):
        raise BadValueError(f"{role} must return a Scored, not {brief(survivors)}")
    population = admitted(f"what {role} returned", space, survivors.population)
    return Scored(population, survivors.scores, elders.maximize)


def for_any_number(survive: Survival[G], elders: Scored[G], children: Scored[G]) -> Scored[G]:
    """Keep the size, where a budget, a batch or a learner decides how many children there are."""
    survivors, size = survive(elders, children), len(elders.scores)
    if size in (len(survivors.scores), len(children.scores)):
        return survivors
    staying = elders.take(elders.ranking()[: max(0, size - len(survivors))])
    return resized(joined_if_any(survivors, staying), size)


def _survivors_by_rank(survive: Survival[G], elders: Scored[G], children: Scored[G]) -> Scored[G]:
    """Let an operator choose by ranks. No two are equal, so a survivor's rank names its row."""
    everyone, born = joined(children, elders), len(children.scores)
    ranking = everyone.ranking()
    ranks, count = ranking.argsort(kind="stable").astype(np.float64), len(ranking)
    survivors = survive(
        with_ranks(elders.population, ranks[born:], count, elders.maximize),
        with_ranks(children.population, ranks[:born], count, elders.maximize),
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
