"""One check for each role. Hypothesis looks for an example that breaks a law, and shrinks it."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from inspect import signature
from typing import NamedTuple, NoReturn, TypeAlias, cast

import numpy as np
from hypothesis import HealthCheck, Phase, Verbosity, given, reject, settings
from hypothesis import strategies as st
from hypothesis.errors import Unsatisfiable, UnsatisfiedAssumption

from genfold.checks.errors import BadValueError, GenfoldError, brief
from genfold.checks.settings import flag, optional_count
from genfold.core.learning import Learner
from genfold.core.own_learners import check_fit, checked_learner
from genfold.problems.identity import operator_name
from genfold.records.population import G, Population
from genfold.records.scored import Scored
from genfold.roles.guards import guarded, is_ours
from genfold.roles.shapes import Survival
from genfold.sources.source import RandomSource
from genfold.spaces import Space
from genfold.testing import laws, learner_laws
from genfold.testing.strategies import MOST_MEMBERS, check_space, populations, scored, sources
from genfold.testing.wrappers import TowardEnds

__tracebackhide__ = True  # pytest then shows the user's own line and the law, and nothing of ours

# Any function will do for a type checker, since one that takes a `space` keyword is given it.
Operator: TypeAlias = Callable[..., object]
_Example: TypeAlias = Mapping[str, object]

_NEEDS_MORE = "if it needs more chromosomes, give the check a size"
_SOURCES = sources() | sources().map(TowardEnds)


class _Hunt(NamedTuple):
    most_examples: int
    if_it_raises: str


_OF_AN_OPERATOR = _Hunt(
    10**9, "an operator takes any input of its role.\nBut it raised {error!r}; " + f"{_NEEDS_MORE}."
)
_OF_A_LEARNER = _Hunt(
    15,  # each is a run
    "a learner takes any scores, of fewer or more children than it proposed.\n"
    "But it raised {error!r}.",
)


class LawError(GenfoldError, AssertionError):
    """An operator or a learner has broken a law of its role."""


def check_selection(
    operator: Operator, space: Space[G], *, keeps_size: bool = False, size: int | None = None
) -> None:
    """Check that a selection is pure, hands its source on, and only copies chromosomes.

    It is used as `check_mutation` is, and cannot tell whether the better ones are preferred.
    """
    select, keeps_size = _as_it_runs("select", operator, space), flag("keeps_size", keeps_size)

    def trial(scored: Scored[G], source: RandomSource) -> None:
        laws.only_copies(scored.population, laws.varied(select, space, scored, source, keeps_size))

    examples = {"scored": scored(space, size=size), "source": _SOURCES}
    _hunt(operator, trial, st.fixed_dictionaries(examples))


def check_crossover(
    operator: Operator, space: Space[G], *, keeps_size: bool = True, size: int | None = None
) -> None:
    """Check that a crossover is pure, hands its source on, and keeps to the space and the size.

    It is used as `check_mutation` is.
    """
    _check_variation("cross", operator, space, keeps_size, size)


def check_mutation(
    operator: Operator, space: Space[G], *, keeps_size: bool = True, size: int | None = None
) -> None:
    """Check that a mutation is pure, hands its source on, and keeps to the space and the size.

    It raises an `AssertionError` with the law and a small example, so one call is a whole test. An
    unbound `space` keyword is given the space. If the operator needs more than three chromosomes,
    give the `size` to try. It cannot see randomness that is fixed for a whole process.
    """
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
    def examples(draw: st.DrawFn) -> _Example:
        old = draw(elders)
        young = draw(sizes) if is_uneven else old
        both, rows = draw(scored(space, size=old + young)), np.arange(old + young)
        return {"elders": both.take(rows[:old]), "children": both.take(rows[old:])}

    _hunt(operator, partial(laws.survives, survive, space), examples())


def check_learner(learner: Learner[G], space: Space[G]) -> None:
    """Check that a learner is pure, hands its source on, keeps to the space, and can be saved.

    Its runs have tied and failed scores, and batches that drop some of its children or add others.
    """
    check_space(space)
    check_fit(checked_learner("learner", learner), space, has_goals=False)

    def trial(seed: int, scores: str, maximize: bool, batch: int | None) -> None:
        algorithm = learner_laws.algorithm_with(learner, space, scores, maximize, batch)
        learner_laws.learns(algorithm, learner, seed)

    examples: dict[str, st.SearchStrategy[object]] = {
        "seed": st.integers(0, 99),
        "scores": st.sampled_from(learner_laws.SCORES),
        "maximize": st.booleans(),
        "batch": st.sampled_from([None, 1, 25]),
    }
    _hunt(learner, trial, st.fixed_dictionaries(examples), _OF_A_LEARNER)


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
    operator: Operator,
    trial: Callable[..., None],
    examples: st.SearchStrategy[_Example],
    hunt: _Hunt = _OF_AN_OPERATOR,
) -> None:
    """Raise one error, about the smallest example. Hidden randomness may make it fail only once."""
    faults: list[tuple[_Example, Exception]] = []

    @settings(
        derandomize=True,
        max_examples=min(hunt.most_examples, settings().max_examples),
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
        _raise_for(operator, hunt.if_it_raises, *faults[-1])


def _raise_for(
    operator: Operator, if_it_raises: str, example: _Example, error: Exception
) -> NoReturn:
    shown = "".join(f"\n    {name} = {value!r}" for name, value in example.items())
    if isinstance(error, laws.BrokenLaw):
        law, cause = str(error), None
    else:
        law, cause = if_it_raises.format(error=error), error
    raise LawError(f"{operator_name(operator)} breaks a law: {law}\nThe example:{shown}") from cause
