"""An annotation that holds a range or a space is searched, refused or warned of: never ignored."""

from __future__ import annotations

import dataclasses
import enum
import logging
import multiprocessing  # noqa: F401  (an annotation names it)
import sys
import uuid
from collections.abc import Callable
from dataclasses import InitVar, field, make_dataclass
from typing import Annotated, ClassVar, Generic, Literal, NamedTuple, NewType, TypedDict, TypeVar

import attrs
import numpy as np
import pandas as pd
import pytest
from typing_extensions import TypeAliasType

import genfold as gf

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

MOST = 500
T = TypeVar("T")
Share = Annotated[float, gf.Between(0, 1)]
Ranged = TypeAliasType("Ranged", Annotated[T, gf.Between(0, 1)], type_params=(T,))
Same = TypeAliasType("Same", T, type_params=(T,))
Maybe = TypeAliasType("Maybe", T | None, type_params=(T,))
Letters = TypeAliasType("Letters", Literal["a", "b"])
Tree = TypeAliasType("Tree", list)
if sys.version_info >= (3, 12):
    exec("type Tree = list[Tree] | int")  # noqa: S102  (Python 3.11 could not parse it)
else:
    object.__setattr__(Tree, "__value__", list[Tree] | int)


class Inner(NamedTuple):
    rate: Share = 0.5


class Access(enum.Flag):
    NONE, READ, WRITE, BOTH = range(4)


def with_knob(annotation, *default):
    fields = [("knob", annotation, *default), ("depth", Annotated[int, gf.Between(1, 9)])]
    return make_dataclass("Job", fields, kw_only=True)


def values_of(annotation):
    problem = gf.typed(with_knob(annotation))
    return {problem.decode(each).knob for each in problem.space.sample(99, gf.Seeded(1))[0]}


@pytest.mark.parametrize(
    "annotation", [NewType("Rate", Share), Ranged[float], Same[Share], InitVar[Share]]
)
def test_a_wrapped_range_is_searched_and_older_runs_go_on(annotation, tmp_path):
    older = gf.typed(with_knob(float, 0.25), lambda it: it.depth)
    gf.solve(older, budget=5, checkpoint=tmp_path / "run.json")
    problem = gf.typed(with_knob(annotation, 0.25), lambda it: it.depth)
    assert [(gene.name, gene.high) for gene in problem.space.genes] == [("depth", 9), ("knob", 1)]
    loaded = gf.load(tmp_path / "run.json", gf.recommended(problem))
    assert set(loaded.top(9).population.array[:, 1]) == {0.25}
    assert gf.solve(problem, budget=9, checkpoint=tmp_path / "run.json").evaluations == 9
    assert gf.solve(problem, guesses=[[3]], budget=1).best.genes == (3, 0.25)


@pytest.mark.parametrize(
    "annotation",
    [list[Inner], Inner | str, Annotated[list[int], gf.Permutations(3)]],
)
def test_a_range_that_is_not_searched_gets_a_warning(annotation):
    with pytest.warns(UserWarning, match="the field knob has a range or a space"):
        gf.typed(with_knob(annotation, None))
    with pytest.raises(gf.BadValueError, match="the field knob"):
        gf.typed(with_knob(annotation))


@pytest.mark.parametrize(
    "annotation",
    [
        *(Tree, "multiprocessing.Queue[str]", int | None, Literal["auto"] | int, ClassVar[bool]),
        *(Callable[[Access], bool], type[Access], logging.Logger, pd.DataFrame),
    ],
)
def test_a_field_with_nothing_to_search_stays_at_its_default(annotation):
    record = with_knob(annotation, None)
    record.__module__ = __name__
    assert gf.typed(record).space.length == 1


@dataclasses.dataclass(frozen=True)
class Box(Generic[T]):
    value: T = 0.5


class Options(TypedDict):
    rate: Share


class Plain:
    lid: bool


@pytest.mark.parametrize(
    "annotation",
    [
        *(Maybe[Literal["l1", "l2"]], NewType("Lid", bool), InitVar[bool], list[Letters]),
        *(Box[Share], Box[Access], Options, Plain, Letters | int, "multiprocessing.Queue[bool]"),
    ],
)
def test_whatever_else_is_not_searched_gets_one_warning_too(annotation):
    inner = with_knob(annotation, None)
    inner.__module__ = __name__
    for record, name in (inner, "knob"), (with_knob(inner | None), r"knob\.knob"):
        with pytest.warns(UserWarning, match=f"the field {name} has .* not searched") as caught:
            gf.typed(record)
        assert len(caught) == 1


def test_a_range_beside_or_above_the_searched_ones_gets_a_warning():
    @dataclasses.dataclass(frozen=True)
    class Job(Box[Share]):
        lid: bool = False

    for record in Job, with_knob(Box[Share]), with_knob(Annotated[Share | None, gf.Between(5, 6)]):
        with pytest.warns(UserWarning, match="a range or a space that is not searched"):
            gf.typed(record)


def test_a_record_that_ignores_a_searched_value_is_refused():
    @dataclasses.dataclass(init=False)
    class Aliased:  # as pydantic makes it, for Field(0.5, alias="lr")
        rate: Share = 0.5

        def __init__(self, lr=0.5, **others):
            self.rate = lr

    @dataclasses.dataclass
    class Seldom:
        depth: Annotated[int, gf.Between(1, 9)]
        rate: Share

        def __post_init__(self):
            self.rate *= self.depth == 9

    for record in Aliased, with_knob(Aliased | None):
        with pytest.raises(gf.BadValueError, match="rate: Aliased ignores a value"):
            gf.typed(record)
    assert gf.typed(Seldom).decode([9, 0.25]).rate == 0.25


def test_a_range_that_the_constructor_does_not_take_is_refused():
    class Undecorated(with_knob(bool)):
        rate: Share = 0.5

    for record in Undecorated, with_knob(Share, dataclasses.field(init=False)):
        with pytest.raises(gf.BadValueError, match="has a range, but cannot be searched"):
            gf.typed(record)


def test_choices_are_what_the_user_meant():
    assert values_of(Literal[Letters, "c"]) == {"a", "b", "c"}
    assert values_of(Access) == set(Access.__members__.values())
    with pytest.raises(gf.BadValueError, match=r"as in Literal\[1, 2, 3\]"):
        values_of(Literal[[1, 2, 3]])


def test_a_run_with_only_a_flags_single_members_goes_on(tmp_path):
    older = gf.typed(with_knob(Literal[Access.READ, Access.WRITE]), lambda it: it.knob.value)
    gf.solve(older, budget=5, checkpoint=tmp_path / "run.json")
    problem = gf.typed(with_knob(Access), lambda it: it.knob.value)
    assert gf.solve(problem, budget=99, checkpoint=tmp_path / "run.json").best.score == 0


@pytest.mark.parametrize("decorate", [attrs.frozen, dataclasses.dataclass])
def test_a_constant_of_the_class_comes_before_the_modules(decorate):
    @decorate
    class Job:
        MOST: ClassVar[int] = 5
        depth: Annotated[int, gf.Between(1, MOST)]

    assert gf.typed(Job).space.genes[0].high == 5


def made_in_a_function(MOST):
    class Job(NamedTuple):
        depth: Annotated[int, gf.Between(1, MOST)]

    return Job


def test_the_modules_constant_never_stands_in_for_a_functions():
    with pytest.raises(gf.BadValueError, match=r"the field depth: .*MOST"):
        gf.typed(made_in_a_function(5))


def test_a_guess_is_never_converted_twice():
    @attrs.frozen
    class Percent:
        share: Annotated[float, gf.Between(0, 100)] = attrs.field(converter=lambda it: it / 100)

    @attrs.frozen
    class Plain:
        share: Share = attrs.field(converter=float)

    with pytest.raises(gf.BadValueError, match="does not keep share as it was given"):
        gf.solve(gf.typed(Percent, pytest.fail), guesses=[Percent(50)])
    assert gf.typed(Plain).encode(Plain(0.5)).genes == (0.5,)


def test_a_default_that_is_new_each_time_does_not_bar_a_guess():
    record = with_knob(uuid.UUID, dataclasses.field(default_factory=uuid.uuid4))
    assert gf.typed(record).encode(record(depth=3)).genes == (3,)


def test_a_record_whose_own_code_overrides_a_field_is_only_warned_of():
    @dataclasses.dataclass
    class Job:
        rate: Share
        has_gpu: bool = False

        def __post_init__(self):
            self.has_gpu = False

    with pytest.warns(UserWarning, match="has_gpu is searched in vain"):
        assert gf.typed(Job).space.length == 2


def test_a_record_with_an_init_variable_and_an_array_can_be_encoded():
    fields = [("rate", Share), ("unit", InitVar[object], None)]
    array = ("table", object, field(default_factory=lambda: np.zeros(3)))
    kind = make_dataclass("Fit", [*fields, array])
    assert gf.typed(kind).encode(kind(0.5)).genes == (0.5,)
