"""Checks on operators and on what they return, cheap enough to leave on."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from genfold.core.errors import BadValueError, brief
from genfold.core.population import G, Population, Scored
from genfold.core.randomness import S
from genfold.core.scoring import Family
from genfold.core.spaces import Space

_Operator = TypeVar("_Operator")


def serves(*kinds: type, one_range: bool = False) -> Callable[[_Operator], _Operator]:
    """Label an operator with the only kinds of space whose chromosomes it keeps valid.

    One that moves genes between columns also needs `one_range`: the same bounds for every gene.
    """

    def label(operator: _Operator) -> _Operator:
        vars(operator).update(kinds=kinds, one_range=one_range)
        return operator

    return label


def check_serves(role: str, operator: object, space: Space[G]) -> None:
    """Refuse an operator whose label, or the label of a part of it, rules out the space."""
    if not callable(operator):
        raise BadValueError(f"{role} must be a function, not {brief(operator)}")
    if isinstance(operator, partial):
        for part in (operator.func, *operator.args, *operator.keywords.values()):
            if callable(part):
                check_serves(role, part, space)
        return
    kinds = getattr(operator, "kinds", (Space,))
    fault = f"{getattr(operator, '__name__', role)} would break the chromosomes of {space}"
    if not isinstance(space, kinds):
        raise BadValueError(f"{fault}; it serves {', '.join(kind.__name__ for kind in kinds)}")
    if getattr(operator, "one_range", False) and not space.one_range:
        raise BadValueError(f"{fault}; it needs the same range for every gene")


def checked(role: str, result: tuple[Population[G], S]) -> tuple[Population[G], S]:
    """Pass on an operator's result, if it has the shape that its role promises."""
    is_pair = isinstance(result, tuple) and len(result) == 2
    if is_pair and isinstance(result[0], Population) and hasattr(result[1], "uniforms"):
        if len(result[0].array):
            return result
        raise BadValueError(f"{role} returned no chromosomes")
    raise BadValueError(f"{role} must return (a Population, the next source), not {brief(result)}")


def checked_survivors(survivors: Scored[G], family: Family[G], space: Space[G]) -> Scored[G]:
    """Pass on the survivors, if they are as many as the elders and belong to the space."""
    size = len(family.elders.scores)
    if survivors is family.children and len(survivors.scores) == size:
        return survivors  # these were checked as children
    if not isinstance(survivors, Scored):
        raise BadValueError(f"survive must return a Scored, not {brief(survivors)}")
    population = admitted("the survivors", space, survivors.population, size)
    return Scored(population, survivors.scores, family.elders.maximize)


def admitted(
    what: str, space: Space[G], population: Population[G], size: int | None = None
) -> Population[G]:
    """Pass on a population that belongs to the space, and has the size if one is given."""
    if not isinstance(population, Population):
        raise BadValueError(f"{what}: use Population.of(rows), not {brief(population)}")
    try:
        population = space.admit(population)
    except BadValueError as error:
        raise BadValueError(f"{what}: {error}") from None
    if size is not None and len(population) != size:
        raise BadValueError(
            f"{what}: {len(population)} chromosomes, but the algorithm's size is {size}"
        )
    return population
