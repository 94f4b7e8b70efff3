"""Data that has names is read by name, and nothing that the user gave is moved in silence."""

import itertools
from collections import namedtuple
from typing import Annotated, Literal, NamedTuple

import numpy as np
import pandas as pd
import pytest

import genfold as gf
from tests.strategies import rows

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


class Pair(NamedTuple):
    a: Annotated[int, gf.Between(0, 9)]
    b: Literal[1, 2, 3]
    fixed: int = 5


class Kernel(NamedTuple):
    kernel: Literal["rbf", "poly", None]


PAIR = gf.typed(Pair)
PLATE = gf.recommended(gf.Problem(gf.Integers(0, 99, 1), maximize=True), batch=4)
BROOD = gf.ask(PLATE, gf.Seeded(1), guesses=[[10], [20], [50], [90]])
FRAME = pd.DataFrame({"b": [2], "a": [1]})


def first_guess(problem, guesses):
    return gf.ask(gf.recommended(problem), gf.Seeded(1), guesses=guesses).candidates[0]


def test_a_repeated_guess_keeps_its_place():
    brood = gf.ask(PLATE, gf.Seeded(1), guesses=[[10], [10], [50], [90]])
    assert rows(brood.candidates) == [(10,), (10,), (50,), (90,)]
    assert gf.tell(PLATE, brood, [1, 1, 99, 2]).best.genes == (50,)


def test_guesses_stay_even_if_the_space_has_fewer_chromosomes():
    algorithm, guesses = gf.recommended(gf.Problem(gf.Integers(0, 1, 1)), 9), [(1,), (1,), (0,)]
    assert rows(gf.ask(algorithm, gf.Seeded(1), guesses=guesses).candidates) == guesses


@pytest.mark.parametrize(
    "guesses",
    [
        FRAME,
        FRAME.to_dict("records"),
        FRAME.to_records(index=False),
        list(FRAME.itertuples(index=False)),
        [FRAME.iloc[0]],
        [namedtuple("Other", "b a")(2, 1)],
    ],
)
def test_guesses_are_read_by_name_and_as_values(guesses):
    assert PAIR.decode(first_guess(PAIR, guesses)) == Pair(1, 2)
    assert first_guess(gf.equation("a + 2b = 30"), guesses).genes == (1, 2)


def test_a_missing_value_in_a_frame_is_none():
    problem, frame = gf.typed(Kernel), pd.DataFrame([Kernel(None), Kernel("rbf")])
    assert problem.decode(first_guess(problem, frame)) == Kernel(None)


def test_rows_with_the_same_names_are_aligned_where_genes_have_none():
    both = [pd.Series({"x": 1, "y": 2}), pd.Series({"y": 4, "x": 3})]
    brood = gf.ask(gf.hermawanto(gf.Problem(gf.Integers(0, 9, 2)), 2), gf.Seeded(1), guesses=both)
    assert rows(brood.candidates) == rows(gf.Population.of(both)) == [(1, 2), (3, 4)]
    numbered = pd.DataFrame([[1, 2]], columns=[1, 0])
    assert first_guess(gf.Problem(gf.Integers(0, 9, 2)), numbered).genes == (2, 1)


def test_bounds_are_paired_by_name():
    low, high = pd.Series({"x": 0, "y": 5}), pd.Series({"y": 9, "x": 7})
    frame = pd.DataFrame({"high": [7, 9], "low": [0, 5]})
    assert gf.Reals(low, high) == gf.Reals(frame) == gf.Reals([(0, 7), (5, 9)])


@pytest.mark.parametrize(
    ("problem", "columns", "warning", "record"),
    [
        (PAIR, {"x": [1], "y": [2]}, "taken in the order given", Pair(1, 2)),
        (PAIR, {"b": [2], "a": [1], "loss": [0.5]}, "nothing called .'loss'", Pair(1, 2)),
        (gf.typed(Kernel), {"kernel": [1.0]}, "a place among its choices", Kernel("poly")),
    ],
)
def test_a_reading_that_may_be_meant_gets_a_warning(problem, columns, warning, record):
    with pytest.warns(UserWarning, match=warning):
        assert problem.decode(first_guess(problem, pd.DataFrame(columns))) == record


@pytest.mark.parametrize(
    ("guesses", "named"),
    [
        (pd.DataFrame({"b": [2], "c": [1]}), "no value for 'a'"),
        (pd.DataFrame([[1, 2, 3]], columns=["a", "b", "a"]), "all be different"),
        ([{"a": 1, "b": 2, "fixed": 6}], "fixed is 6"),
        ({"a": [1], "b": [2]}, "a list of chromosomes"),
        (itertools.repeat((1, 1)), r"at least \d+ chromosomes are given, but the size"),
        ([None] * 100_000, "100000 chromosomes are given"),
        ([itertools.count()], "2 genes a chromosome"),
    ],
)
def test_guesses_that_cannot_be_read_are_refused(guesses, named):
    with pytest.raises(gf.BadValueError, match=named):
        first_guess(PAIR, guesses)


@pytest.mark.parametrize("index", [[2, 0, 3, 1], [50, 10, 90, 20]])
def test_a_series_of_results_is_read_by_its_index(index):
    series, expected = pd.Series([3, 1, 4, 2], index), gf.tell(PLATE, BROOD, [1, 2, 3, 4])
    for results in series, gf.Outcome(series), gf.Scored(BROOD.candidates, series, True):
        assert gf.tell(PLATE, BROOD, results) == expected
    with_rule = gf.tell(PLATE, BROOD, gf.Outcome([1, 2, 3, 4], violations=[-series]))
    assert with_rule == gf.tell(PLATE, BROOD, gf.Outcome([1, 2, 3, 4], violations=[-1, -2, -3, -4]))


def test_a_look_up_by_the_genes_is_in_order_already():
    prices = pd.Series([5.0, 6.0, 7.0])
    problem = gf.Problem(gf.Integers(0, 2, 1), gf.batched(lambda table: prices[table[:, 0]]))
    state = gf.start(gf.hermawanto(problem, 3), gf.Seeded(1), guesses=[[2], [0], [1]])
    assert state.scores.tolist() == [7, 5, 6]


def test_another_index_must_at_least_rise():
    with pytest.warns(UserWarning, match="in the order given"):
        told = gf.tell(PLATE, BROOD, pd.Series([1, 2, 3, 4], ["A8", "A9", "A10", "B1"]))
    assert told == gf.tell(PLATE, BROOD, [1, 2, 3, 4])
    with pytest.raises(gf.BadValueError, match="does not say whose"):
        gf.tell(PLATE, BROOD, pd.Series([1, 2, 3, 4], [4, 1, 2, 3]))
    with pytest.raises(gf.BadValueError, match="one result for each"):
        gf.tell(PLATE, BROOD, itertools.repeat(1))


def solve_cube(violations, batch):
    objective = gf.batched(lambda t: gf.Outcome(-t.sum(axis=1), violations=violations(t - 0.5)))
    return gf.solve(gf.Problem(gf.Reals(0, 1, 3), objective), batch=batch, budget=10 * batch)


@pytest.mark.parametrize("batch", [1, 2, 3, 4])
def test_rules_in_a_list_or_a_frame_are_read_alike_at_any_size(batch):
    final = solve_cube(lambda table: list(table.T), batch)
    assert final.best == solve_cube(lambda t: pd.DataFrame(t, columns=list("xyz")), batch).best
    assert (final.best.feasible, max(final.best.genes) <= 0.5) == (True, True)


@pytest.mark.parametrize("form", [np.asarray, np.ndarray.tolist, pd.DataFrame])
@pytest.mark.parametrize("batch", [1, 2, 3, 4])
def test_a_table_with_a_row_for_each_chromosome_never_passes_in_silence(batch, form):
    with pytest.raises((gf.BadValueError, UserWarning), match=r"list\(table\.T\)"):
        solve_cube(form, batch)


def test_an_array_for_each_goal_never_passes_in_silence():
    objective = gf.batched(lambda table: (table[:, 0], table[:, 1]))
    with pytest.raises(UserWarning, match="two readings"):
        gf.solve(gf.Problem(gf.Reals(0, 1, 2), objective, goals=("min", "min")), batch=2, budget=4)
