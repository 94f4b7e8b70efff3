"""One check for each role. Hypothesis looks for an example that breaks a law, and shrinks it."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from inspect import signature
from typing import NoReturn, TypeAlias, cast

import numpy as np
from hypothesis import HealthCheck, Phase, Verbosity, given, reject, settings
from hypothesis import strategies as st
from hypothesis.errors import Unsatisfiable, UnsatisfiedAssumption

from genfold.checks.errors import BadValueError, GenfoldError, brief
from genfold.checks.settings import flag, optional_count
from genfold.problems.identity import operator_name
from genfold.records.population import G, Population
from genfold.records.scored import Scored
from genfold.roles.guards import guarded, is_ours
from genfold.roles.shapes import Survival
from genfold.sources.source import RandomSource
from genfold.spaces import Space
from genfold.testing import laws
from genfold.testing.strategies import MOST_MEMBERS, check_space, populations, scored, sources
from genfold.testing.wrappers import TowardEnds

__tracebackhide__ = True  # pytest then shows the user's own line and the law, and nothing of ours

# Any function will do for a type checker, since one that takes a `space` keyword is given it.
Operator: TypeAlias = Callable[..., object]
_Example: TypeAlias = Mapping[str, object]

_ANY_INPUT = "an operator takes any input of its role"
_NEEDS_MORE = "if it needs more chromosomes, give the check a size"
_SOURCES = sources() | sources().map(TowardEnds)


class LawError(GenfoldError, AssertionError):
    """An operator has broken a law of its role."""


def check_selection(
    operator: Operator, space: Space[G], *, keeps_size: bool = False, size: int | None = None
) -> None:
    """Check that a selection is pure, hands its source on, and only copies chromosomes."""
    select, keeps_size = _as_it_runs("select", operator, space), flag("keeps_size", keeps_size)

    def trial(scored: Scored[G], source: RandomSource) -> None:
        laws.only_copies(scored.population, laws.varied(select, space, scored, source, keeps_size))

    examples = {"scored": scored(space, size=size), "source": _SOURCES}
    _hunt(operator, trial, st.fixed_dictionaries(examples))


def check_crossover(
    operator: Operator, space: Space[G], *, keeps_size: bool = True, size: int | None = None
) -> None:
    """Check that a crossover is pure, hands its source on, and keeps to the space and the size."""
    _check_variation("cross", operator, space, keeps_size, size)


def check_mutation(
    operator: Operator, space: Space[G], *, keeps_size: bool = True, size: int | None = None
) -> None:
    """Check that a mutation is pure, hands its source on, and keeps to the space and the size."""
    _check_variation("mutate", operator, space, keeps_size, size)


def check_survival(
    operator: Operator, space: Space[G], *, any_children: bool = False, size: int | None = None
) -> None:
    """Check that a survival is pure, keeps the size, and leaves each survivor its own score.

    There are as many children as elders, or with `any_children` fewer or more.
    """
    survive = cast(Survival[G], _as_it_runs("survive", operator, space))  # the laws will tell
    sizes = st.integers(1, MOST_MEMBERS)
    elders = st.just(size) if (size := optional_count("size", size)) else sizes
    is_uneven = flag("any_children", any_children)

    @st.composite
    def families(draw: st.DrawFn) -> _Example:
        old = draw(elders)
        young = draw(sizes) if is_uneven else old
        family, rows = draw(scored(space, size=old + young)), np.arange(old + young)
        return {"elders": family.take(rows[:old]), "children": family.take(rows[old:])}

    _hunt(operator, partial(laws.survives, survive, space), families())


def _check_variation(
    role: str, operator: Operator, space: Space[G], keeps_size: bool, size: int | None
) -> None:
    vary, keeps_size = _as_it_runs(role, operator, space), flag("keeps_size", keeps_size)

    def trial(population: Population[G], source: RandomSource) -> None:
        laws.varied(vary, space, population, source, keeps_size)

    examples = {"population": populations(space, size=size), "source": _SOURCES}
    _hunt(operator, trial, st.fixed_dictionaries(examples))


def _as_it_runs(role: str, operator: Operator, space: Space[G]) -> Operator:
    """Give an operator the space if it asks for one. A run mends what our own operators make."""
    if not callable(operator):
        raise BadValueError(f"give an operator and then a space, not {brief(operator)}")
    check_space(space)
    with suppress(KeyError, TypeError, ValueError):  # it has no such keyword, or no signature
        if not isinstance(signature(operator).parameters["space"].default, Space):
            operator = partial(operator, space=space)
    try:
        return guarded(role, operator, space) if is_ours(operator) else operator
    except BadValueError as error:
        raise LawError(str(error)) from None


def _hunt(
    operator: Operator, trial: Callable[..., None], examples: st.SearchStrategy[_Example]
) -> None:
    """Raise one error, about the smallest example. Hidden randomness may make it fail only once."""
    faults: list[tuple[_Example, Exception]] = []

    @settings(
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate, Phase.shrink],
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    @given(examples)
    def test(example: _Example) -> None:
        try:
            trial(**example)
        except (laws.Declined, UnsatisfiedAssumption):
            reject()
        except Exception as error:
            faults.append((example, error))
            raise AssertionError from None  # always from here, so that shrinking may change the law

    try:
        test()
    except Unsatisfiable:
        raise LawError(f"{operator_name(operator)} refused every example: {_NEEDS_MORE}") from None
    except Exception:
        if not faults:
            raise
    if faults:
        _raise_for(operator, *faults[-1])


def _raise_for(operator: Operator, example: _Example, error: Exception) -> NoReturn:
    shown = "".join(f"\n    {name} = {value!r}" for name, value in example.items())
    if isinstance(error, laws.BrokenLaw):
        law, cause = str(error), None
    else:
        law, cause = f"{_ANY_INPUT}.\nBut it raised {error!r}; {_NEEDS_MORE}.", error
    raise LawError(f"{operator_name(operator)} breaks a law: {law}\nThe example:{shown}") from cause
