from __future__ import annotations

import dataclasses
import math
from concurrent.futures import ProcessPoolExecutor
from enum import Enum
from multiprocessing import get_context
from typing import Annotated, Literal

import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

import genfold as gf
from tests.strategies import TYPED, Colour, Few, Settings, assert_follows, rows, sources

PROBLEM = TYPED[0]
RECORD = Settings(0.01, 3, 0.3, "poly", Colour.GREEN, True)
records = st.builds(
    Settings,
    st.floats(1e-5, 1),
    st.integers(1, 12),
    st.integers(1, 9).map(lambda tenths: tenths / 10),
    st.sampled_from(["rbf", "poly", None]),
    st.sampled_from(Colour),
    st.booleans(),
)


def loss(it):
    misses = it.kernel != "poly", it.colour is Colour.RED, not it.shrink
    return (math.log10(it.rate) + 2) ** 2 + abs(it.depth - 3) + abs(it.shell - 0.3) + sum(misses)


def with_field(annotation):
    return dataclasses.make_dataclass("Odd", [("knob", annotation)])


@given(records)
def test_decode_undoes_encode(record):
    assert PROBLEM.decode(PROBLEM.encode(record)) == record


@given(sources)
def test_values_are_plain_and_encode_undoes_decode(source):
    for chromosome in PROBLEM.space.sample(5, source)[0]:
        record = PROBLEM.decode(chromosome)
        assert list(map(type, record[:3])) == [float, int, float]
        assert type(record.shrink) is bool
        assert PROBLEM.encode(record) == chromosome


def test_each_value_and_each_decade_gets_an_equal_share():
    drawn = list(map(PROBLEM.decode, PROBLEM.space.sample(900, gf.Seeded(1))[0]))
    for values, count in (
        ([it.depth - 1 for it in drawn], 12),
        ([round(it.shell * 10) - 1 for it in drawn], 9),
        ([int(-math.log10(it.rate)) for it in drawn], 5),
    ):
        assert_follows([values.count(value) for value in range(count)], [1 / count] * count)


@pytest.mark.parametrize(("maximize", "end"), [(False, (1e-5, 1, 0.1)), (True, (1, 12, 0.9))])
def test_the_search_reaches_both_ends(maximize, end):
    problem = gf.typed(Settings, lambda it: math.log(it.rate) + it.depth + it.shell, maximize)
    assert problem.decode(gf.solve(problem, budget=600).best.chromosome)[:3] == end


def test_the_search_finds_a_mixed_optimum():
    problem = gf.typed(Settings, loss, target=1e-8)
    found = problem.decode(gf.solve(problem, budget=1000).best.genes)
    assert found._replace(rate=round(found.rate, 5)) == RECORD


def test_no_record_is_scored_twice():
    seen = []
    gf.solve(gf.typed(Few, lambda it: seen.append(it) or it.trees))
    assert len(seen) == len(set(seen)) == 18


@pytest.mark.parametrize("decorate", [attrs.frozen, dataclasses.dataclass])
def test_a_class_made_in_a_function_sees_its_names_and_keeps_its_defaults(decorate):
    most = 4

    class Size(Enum):
        SMALL, LARGE = 1, 2

    @decorate(kw_only=True)
    class Local:
        count: Annotated[int, gf.Between(1, most)]
        size: Size
        name: str = "mine"
        speed: float = 0.5

    problem = gf.typed(Local, lambda it: it.count * it.size.value, maximize=True)
    assert problem.decode(gf.solve(problem).best.chromosome) == Local(count=4, size=Size.LARGE)
    with pytest.raises(gf.BadValueError, match=r"speed is 2.*stays at its default"):
        problem.encode(Local(count=1, size=Size.SMALL, speed=2))


@pytest.mark.filterwarnings("ignore:with no batch")
def test_workers_give_the_serial_run():
    serial = gf.solve(gf.typed(Settings, loss), budget=30)
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        assert gf.solve(gf.typed(Settings, gf.parallel(loss, pool)), budget=30) == serial


def test_a_batched_objective_gets_a_column_for_each_field():
    problem = gf.typed(Few, gf.batched(lambda table: abs(table[:, 0] - 7) - table[:, 2]))
    assert problem.decode(gf.solve(problem).best.chromosome) == Few(7, 2.0, True)


def test_a_record_serves_as_a_guess_and_the_state_shows_its_names():
    final = gf.solve(gf.typed(Settings, loss), guesses=[RECORD], budget=5)
    assert rows(final.top(1).population) == [PROBLEM.encode(RECORD).genes]
    assert "rate=0.01, depth=3, shell=0.3, kernel='poly', colour=Colour.GREEN" in repr(final)


@pytest.mark.parametrize(
    ("annotation", "cure"),
    [
        (float, r"no range: write Annotated\[float, gf.Between"),
        (str, "str cannot be searched: .*Literal"),
        (Annotated[str, gf.Between(0, 1)], "for a plain float or int"),
        (list[Annotated[float, gf.Between(0, 1)]], "has no Length"),
        (Annotated[float, gf.Between(0, 1, log=True)], "above 0: start at"),
        (Annotated[float, gf.Between(2, 1)], r"write Between\(1, 2\)"),
        (Annotated[float, gf.Between(0, math.inf)], "high must be a number from"),
        (Annotated[float, gf.Between(0, 1, step=0.3)], "end at 0.9"),
        (Annotated[float, gf.Between(0, 1, step=0)], "step must be above 0"),
        (Annotated[float, gf.Between(1, 2, log=True, step=1)], "drop one"),
        (Annotated[int, gf.Between(0, 1.5)], "whole number"),
        ("Missing", "cannot be read"),
    ],
)
def test_a_bad_field_is_named_with_its_cure(annotation, cure):
    with pytest.raises(gf.BadValueError, match=f"the field knob: .*{cure}"):
        gf.typed(with_field(annotation))


@pytest.mark.parametrize(
    "change",
    [{"rate": 2}, {"depth": 2.5}, {"shell": 0.35}, {"kernel": "sigmoid"}, {"rate": math.nan}],
)
def test_a_value_outside_its_range_names_the_field(change):
    with pytest.raises(gf.BadValueError, match=f"^{next(iter(change))} .*must be"):
        PROBLEM.encode(RECORD._replace(**change))


def test_choices_that_are_equal_but_not_alike_stay_apart():
    problem = gf.typed(kind := with_field(Literal[1, True]))
    assert [problem.encode(kind(value)).genes for value in (1, True)] == [(0,), (1,)]


def test_an_exception_names_the_record():
    with pytest.raises(ZeroDivisionError) as caught:
        gf.solve(gf.typed(Few, lambda it: 1 / it.shrink), guesses=[Few(3, 2.0, False)])
    assert caught.value.__notes__ == ["genfold was scoring Few(trees=3, fixed=2.0, shrink=False)"]
