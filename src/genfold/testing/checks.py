"""One check for each role. Hypothesis looks for an example that breaks a law, and shrinks it."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from inspect import signature
from typing import TypeAlias, TypeVar, cast

from hypothesis import HealthCheck, Phase, Verbosity, given, settings
from hypothesis import strategies as st

from genfold.checks.errors import BadValueError, GenfoldError, brief
from genfold.problems.identity import operator_name
from genfold.records.population import G, Population
from genfold.records.scored import Scored
from genfold.roles.guards import guarded, is_ours
from genfold.roles.shapes import Survival
from genfold.sources.source import RandomSource
from genfold.spaces import Space
from genfold.testing import laws
from genfold.testing.strategies import populations, scored, sources

_Given = TypeVar("_Given")
_Operator = TypeVar("_Operator")

# Any function will do for a type checker, since one that takes a `space` keyword is given it.
Operator: TypeAlias = Callable[..., object]


class LawError(GenfoldError, AssertionError):
    """An operator has broken a law of its role."""


def check_selection(operator: Operator, space: Space[G], *, keeps_size: bool = False) -> None:
    """Check that a selection is pure, hands its source on, and only copies chromosomes."""
    select = _as_it_runs("select", operator, space)

    def trial(scored: Scored[G], source: RandomSource) -> None:
        parents = laws.varied(partial(_pair_from, select), space, scored, source)
        laws.only_copies(scored.population, parents)
        if keeps_size:
            laws.keeps_its_size(scored.population, parents)

    _hunt(operator, trial, st.fixed_dictionaries({"scored": scored(space), "source": sources()}))


def check_crossover(operator: Operator, space: Space[G], *, keeps_size: bool = True) -> None:
    """Check that a crossover is pure, hands its source on, and keeps to the space and the size."""
    _check_variation("cross", operator, space, keeps_size)


def check_mutation(operator: Operator, space: Space[G], *, keeps_size: bool = True) -> None:
    """Check that a mutation is pure, hands its source on, and keeps to the space and the size."""
    _check_variation("mutate", operator, space, keeps_size)


def check_survival(operator: Operator, space: Space[G]) -> None:
    """Check that a survival is pure, keeps the size, and leaves each survivor its own score."""
    survive = cast(Survival[G], _as_it_runs("survive", operator, space))  # the laws will tell

    def with_children(elders: Scored[G]) -> st.SearchStrategy[Mapping[str, object]]:
        children = scored(space, size=len(elders), maximize=elders.maximize)
        return st.fixed_dictionaries({"elders": st.just(elders), "children": children})

    _hunt(operator, partial(laws.survives, survive, space), scored(space).flatmap(with_children))


def _check_variation(role: str, operator: Operator, space: Space[G], keeps_size: bool) -> None:
    vary = _as_it_runs(role, operator, space)

    def trial(population: Population[G], source: RandomSource) -> None:
        made = laws.varied(partial(_pair_from, vary), space, population, source)
        if keeps_size:
            laws.keeps_its_size(population, made)

    examples = {"population": populations(space), "source": sources()}
    _hunt(operator, trial, st.fixed_dictionaries(examples))


def _as_it_runs(role: str, operator: Operator, space: Space[G]) -> Operator:
    """Give an operator the space if it asks for one. A run mends what our own operators make."""
    if not callable(operator) or not isinstance(space, Space):
        raise BadValueError(f"give an operator and a space, not {brief((operator, space))}")
    with suppress(KeyError, TypeError, ValueError):  # it has no such keyword, or no signature
        wanted = signature(operator).parameters["space"]
        operator = partial(operator, space=space) if wanted.default is wanted.empty else operator
    try:
        return guarded(role, operator, space) if is_ours(operator) else operator
    except BadValueError as error:
        raise LawError(str(error)) from None


def _pair_from(
    operator: Operator, given: object, source: RandomSource
) -> tuple[Population[G], RandomSource]:
    match result := operator(given, source):
        case tuple((Population() as made, later)):
            return made, later
    raise laws.BrokenLaw(
        "an operator returns a Population and the next source", f"it returned {brief(result)}"
    )


def _hunt(
    operator: Operator,
    trial: Callable[..., None],
    examples: st.SearchStrategy[Mapping[str, object]],
) -> None:
    """Raise one error, about the smallest example. Hidden randomness may make it fail only once."""
    faults: list[tuple[str, Mapping[str, object], Exception]] = []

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
    def test(example: Mapping[str, object]) -> None:
        try:
            trial(**example)
        except Exception as error:
            law = f"an operator takes any input of its role.\nBut it raised {error!r}."
            faults.append(
                (str(error) if isinstance(error, laws.BrokenLaw) else law, example, error)
            )
            raise AssertionError from None  # always from here, so that shrinking may change the law

    try:
        test()
    except Exception:
        if not faults:
            raise
    if faults:
        law, example, error = faults[-1]
        shown = "".join(f"\n    {name} = {value!r}" for name, value in example.items())
        message = f"{operator_name(operator)} breaks a law: {law}\nThe example:{shown}"
        raise LawError(message) from (None if isinstance(error, laws.BrokenLaw) else error)
