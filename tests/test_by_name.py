"""A value means the same whatever its place, and whatever kind of table it has been through."""

import csv
import io
import pickle
from dataclasses import make_dataclass
from functools import reduce
from operator import or_
from typing import Annotated, Literal, NamedTuple

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import genfold as gf
from tests.strategies import Counted, scatter

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

Share = Annotated[float, gf.Between(0, 1)]


class Tree(NamedTuple):
    depth: Annotated[int, gf.Between(1, 9)]
    size: Share


class Line(NamedTuple):
    size: Annotated[float, gf.Between(5, 6)]
    order: Annotated[tuple[int, ...], gf.Permutations(3)]


def results(it):
    values = it.a, it.b, it.kind, it.model
    return {"cost": scatter(values) + it.a, "gain": scatter(values[::-1]) + it.b}


@st.composite
def shuffled(draw):
    """One problem, with its fields, choices, branches and goals in any order."""
    choices = tuple(draw(st.permutations(["l1", "None", 8, None])))
    union = reduce(or_, draw(st.permutations([Tree, Line, None])))
    fields = [("a", Share), ("b", Share), ("kind", Literal[choices]), ("model", union)]
    goals = dict(draw(st.permutations([("cost", "min"), ("gain", "max")])))
    return make_dataclass("Job", draw(st.permutations(fields))), goals


def assert_true_to(problem, scored):
    for chromosome, row in zip(scored.population, gf.rows(problem, scored), strict=True):
        assert results(problem.decode(chromosome)).items() <= row.items()


@settings(max_examples=12)
@given(shuffled(), shuffled(), st.sampled_from(["front", "scored"]))
def test_another_runs_results_are_read_by_name(first, second, part):
    one, other = (gf.typed(record, results, goals=goals) for record, goals in (first, second))
    final = pickle.loads(pickle.dumps(gf.solve(gf.hermawanto(one, 20), 1, gf.Generations(0))))
    for known in getattr(final, part), final.top(9).take(np.arange(3)):
        again = gf.solve(other, until=gf.Generations(0), known=known)
        assert len(again.top(99)) == len(known)
        assert_true_to(other, again.top(99))
        assert gf.rows(other, known) == gf.rows(one, known)


def test_an_equations_results_are_read_by_name_and_other_names_get_a_warning():
    known = gf.solve(gf.equation("x + 9y = 29; y > 2")).top(1)
    assert gf.solve(gf.equation("9y + x = 29"), known=known).best.genes == (3, 2)
    with pytest.warns(UserWarning, match="taken in the order given"):
        assert gf.solve(gf.equation("a + 9b = 29"), known=known).best.genes == (2, 3)
    with pytest.raises(gf.BadValueError, match="no value for 'z'"):
        gf.solve(gf.equation("9y + z = 29"), known=known)


def test_a_state_whose_goals_are_in_another_order_is_refused():
    one, other = (
        gf.Problem(gf.Reals(0, 1, 2), tuple, goals=dict.fromkeys(it, "min")) for it in ("ab", "ba")
    )
    with pytest.raises(gf.BadValueError, match="goals in the order"):
        gf.step(gf.recommended(other), gf.solve(one, budget=5))


@settings(max_examples=8)
@given(shuffled(), shuffled(), st.integers(1, 11))
def test_a_saved_run_goes_on_whatever_the_order_of_its_choices(tmp_path, first, second, cut):
    (path := tmp_path / "run.json").unlink(missing_ok=True)
    objective = Counted(results, fails_at=cut)
    one, other = (gf.typed(record, objective, goals=first[1]) for record, _ in (first, second))
    with pytest.raises(KeyboardInterrupt) as caught:
        gf.solve(one, budget=12, batch=4, checkpoint=path)
    final = gf.solve(other, budget=12, batch=4, checkpoint=path)
    assert final.evaluations == len(final.top(99)) == 12
    assert_true_to(other, final.top(99))
    earlier = gf.rows(one, gf.last_state(caught.value).top(99))
    assert all(row in gf.rows(other, final.top(99)) for row in earlier)


class Plate(NamedTuple):
    dose: Share
    wells: Literal[8, 96, None]
    lid: bool
    soak: Annotated[int, gf.Between(1, 9)] | None


def as_text(frame):
    return list(csv.DictReader(io.StringIO(frame.to_csv(index=False).replace("True", "TRUE"))))


@pytest.mark.parametrize(
    "table",
    [
        lambda frame: frame,
        lambda frame: frame.to_dict("records"),
        lambda frame: frame.convert_dtypes(),
        lambda frame: [dict(row) for _, row in frame.convert_dtypes().iterrows()],
        lambda frame: frame.to_records(index=False),
        as_text,
    ],
)
def test_a_value_reads_alike_from_every_kind_of_table(table):
    problem = gf.typed(Plate)
    lab = gf.recommended(problem, batch=12)
    plate = gf.ask(lab, gf.Seeded(1)).candidates
    frame = pd.DataFrame(gf.rows(problem, plate))
    assert gf.ask(lab, gf.Seeded(2), guesses=table(frame)).candidates == plate
    rounded = frame.assign(dose=frame.dose * (1 + 1e-15), score=1)
    assert gf.observe(lab, gf.Seeded(1), table(rounded)).evaluations == 12


def test_a_blank_in_a_series_of_scores_is_a_failure():
    lab = gf.hermawanto(gf.Problem(gf.Integers(0, 9, 1)), 2)
    told = (
        gf.tell(lab, gf.ask(lab, gf.Seeded(1)), pd.Series([1, None], dtype=it))
        for it in ("Int64", float)
    )
    assert next(told) == next(told)


def test_each_column_of_a_frame_keeps_its_type():
    class LikePolars:
        columns, rows = ("gene.0", "score"), ((2**53 + 1, 0.5), (7, None))

        def __array__(self, *_, **__):
            return np.array(self.rows, float)

        def __iter__(self):
            return iter(self.__array__().T)

        def iter_rows(self):
            return iter(self.rows)

    lab = gf.recommended(gf.Problem(gf.Integers(0, 2**60, 1)))
    assert gf.observe(lab, gf.Seeded(1), LikePolars()).best.genes == (2**53 + 1,)


def test_a_runs_best_serves_as_its_chromosome():
    problem = gf.typed(Plate, scatter)
    final = gf.solve(problem, budget=5)
    assert problem.decode(final.best) == problem.decode(final.best.chromosome)
    assert gf.solve(problem, 1, guesses=[final.best], budget=1).best.genes == final.best.genes
    equation = gf.equation("x + y = 3")
    best = gf.solve(equation).best
    assert gf.solve(equation, 1, known=[(best, 0)]).best.genes == best.genes
    with pytest.raises(gf.BadValueError, match="one chromosome, such as state"):
        problem.decode(final)


def test_a_number_in_a_union_has_one_column_in_a_notebook():
    final = gf.solve(gf.typed(Plate, scatter), guesses=[Plate(0.5, 8, True, 7)], budget=1)
    assert final._repr_html_().count("<th>soak</th>") == 1
    assert "<td>True</td><td>7</td></tr>" in final._repr_html_()
    assert "lid=True, soak=7)" in repr(final)


def test_rows_that_lack_a_constraint_of_other_rows_get_a_warning():
    rows = [
        {"gene.0": 1, "score": 1, "violation.a": 0},
        {"gene.0": 2, "score": 2, "violation.a": 0},
    ]
    rows[1]["violation.b"] = 0
    with pytest.warns(UserWarning, match=r"no violation for \['b'\]"):
        gf.observe(gf.recommended(gf.Problem(gf.Integers(0, 9, 1))), gf.Seeded(1), rows)
