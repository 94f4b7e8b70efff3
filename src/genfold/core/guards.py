"""Keep invalid chromosomes out of a run.

Our own operators carry a label, which is checked once. Any other is checked each time it returns.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple, TypeVar, cast

from genfold.core.errors import BadValueError, brief
from genfold.core.population import G, Population, Scored
from genfold.core.randomness import S
from genfold.core.roles import Survival
from genfold.core.spaces import Space

_Operator = TypeVar("_Operator")


class _Label(NamedTuple):
    owner: object  # `functools.wraps` copies a label to a function that has not earned it
    kinds: tuple[type, ...]
    one_range: bool


def serves(*kinds: type, one_range: bool = False) -> Callable[[_Operator], _Operator]:
    """Label an operator with the kinds of space whose chromosomes it is proven to keep valid.

    One that moves genes between columns also needs `one_range`: the same bounds for every gene.
    """

    def label(operator: _Operator) -> _Operator:
        vars(operator)["serves"] = _Label(operator, kinds, one_range)
        return operator

    return label


def guarded(role: str, operator: _Operator, space: Space[G]) -> _Operator:
    """Give an operator that is safe for the space: this one, or this one followed by a check."""
    if not callable(operator):
        raise BadValueError(f"{role} must be a function, not {brief(operator)}")
    if all([_is_proven(part, space) for part in _parts(operator)]):  # noqa: C419  (each may raise)
        return operator
    check = _checked_survival if role == "survive" else _checked
    return cast(_Operator, partial(check, role, operator, space))  # it has the operator's shape


def admitted(what: str, space: Space[G], population: Population[G]) -> Population[G]:
    """Pass on a population that belongs to the space."""
    if not isinstance(population, Population):
        raise BadValueError(f"{what}: use Population.of(rows), not {brief(population)}")
    if not len(population):
        raise BadValueError(f"{what}: there is no chromosome")
    try:
        return space.admit(population)
    except BadValueError as error:
        raise BadValueError(f"{what}: {error}") from None


def _parts(operator: object) -> Iterator[object]:
    """Look through `partial` for the functions and the spaces that an operator is made of."""
    if isinstance(operator, partial):
        for part in (operator.func, *operator.args, *operator.keywords.values()):
            yield from _parts(part)
    elif callable(operator) or isinstance(operator, Space):
        yield operator


def _is_proven(part: object, space: Space[G]) -> bool:
    """Tell whether a part of an operator is known to be safe. Refuse one known to be unsafe."""
    if isinstance(part, Space):
        return part == space
    label = getattr(part, "serves", None)
    if not isinstance(label, _Label) or label.owner is not part:
        return False
    fault = f"{getattr(part, '__name__', part)} would break the chromosomes of"
    if not isinstance(space, label.kinds):
        kinds = ", ".join(kind.__name__ for kind in label.kinds)
        raise BadValueError(f"{fault} {space}; it serves {kinds}")
    if label.one_range and not space.one_range:
        raise BadValueError(f"{fault} {space}; it needs the same range for every gene")
    return True


def _checked(
    role: str, operator: Callable[[object, S], object], space: Space[G], given: object, source: S
) -> tuple[Population[G], S]:
    result = operator(given, source)
    if not (isinstance(result, tuple) and len(result) == 2 and hasattr(result[1], "uniforms")):
        raise BadValueError(
            f"{role} must return (a Population, the next source), not {brief(result)}"
        )
    return admitted(f"what {role} returned", space, result[0]), result[1]


def _checked_survival(
    role: str, survive: Survival[G], space: Space[G], elders: Scored[G], children: Scored[G]
) -> Scored[G]:
    survivors = survive(elders, children)
    if not isinstance(survivors, Scored):
        raise BadValueError(f"{role} must return a Scored, not {brief(survivors)}")
    population = admitted(f"what {role} returned", space, survivors.population)
    return Scored(population, survivors.scores, elders.maximize)
