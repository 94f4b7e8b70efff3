"""The log, the names of goals and constraints, and reading a log back."""

import csv
import io
import math
import signal
from dataclasses import make_dataclass
from pathlib import Path
from typing import Annotated, Literal, NamedTuple

import attrs
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import genfold as gf
from tests.cli.test_process import posix_only
from tests.strategies import Colour, Counted, problems, scatter

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

AWKWARD = (
    "=1+1",
    "-x",
    "007",
    "NA",
    "",
    "false",
    "a,b\n",
    "'q",
    7,
    None,
    True,
    2.5,
    Colour.RED,
    len,
)


class Beam(NamedTuple):
    width: Annotated[float, gf.Between(1, 9)]
    note: Literal[AWKWARD]


def beam(it):
    rules = {"wide": it.width - 8, "thin": 2 - it.width}
    rules = dict(sorted(rules.items(), reverse=scatter(it.width) % 2))  # their order means nothing
    return gf.Outcome(it.width, it.width**0.5, violations=rules, info={"said": "=cmd()"})


BEAM = gf.typed(Beam, beam, goals={"cost": "min", "strength": "max"})


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_row_is_flat_and_has_names():
    log = []
    final = gf.solve(BEAM, guesses=[Beam(4.0, None)], budget=30, log=log.append)
    numbers = {"cost": 4, "strength": 2, "violation.thin": -2, "violation.wide": -4}
    row = {"width": 4, "note": None, **numbers}
    assert log[0] == {"call": 1, "generation": 0, **row, "said": "=cmd()", "error": None}
    assert (len(log), log[-1]["call"], log[-1]["generation"]) == (30, 30, final.generation)
    for member in gf.rows(BEAM, final.front):
        assert any(member.items() <= each.items() for each in log)
    assert (BEAM.goals, len(final.top(7))) == (("min", "max"), 7)


def test_names_reach_plots_notebooks_and_files():
    final = gf.solve(attrs.evolve(BEAM, target=None), budget=30, checkpoint="run.json")
    assert gf.load("run.json", gf.recommended(BEAM, budget=30)) == final
    assert gf.plot(final).axes[0].get_ylabel() == "strength (max)"
    assert "cost (min)" in final._repr_html_()
    assert ": thin" in gf.solve(BEAM, guesses=[Beam(1.0, 7)], budget=1)._repr_html_()
    with pytest.raises(gf.BadValueError, match="in the order"):
        gf.load(
            "run.json", gf.recommended(gf.typed(Beam, goals={"strength": "min", "cost": "max"}))
        )


def test_scores_that_have_the_goals_names_are_read_by_them():
    lab = gf.hermawanto(gf.Problem(gf.Integers(0, 9, 1), goals={"a": "min", "b": "min"}), 2)
    brood, frame = gf.ask(lab, gf.Seeded(1)), pd.DataFrame({"b": [2, 4], "a": [1, 3]})
    for results in frame, frame.to_dict("records"), list(frame.itertuples(index=False)):
        assert gf.tell(lab, brood, results).scored.objectives.tolist() == [[1, 2], [3, 4]]
    with pytest.raises(gf.BadValueError, match="the goals are called"):
        gf.tell(lab, brood, frame.rename(columns={"a": "c"}))


def test_a_batch_logs_each_rows_own_rules_and_info():
    def whole(table):
        return gf.Outcome(
            table[:, 0], violations={"v": -table[:, 0]}, info={"i": table[:, 0], "n": "x"}
        )

    log = []
    gf.solve(gf.Problem(gf.Integers(0, 99, 1), gf.batched(whole)), budget=9, log=log.append)
    assert all(it["gene.0"] == it["score"] == it["i"] == -it["violation.v"] for it in log)
    assert [it["n"] for it in log] == ["x"] * 9


@given(problems() | st.just(BEAM), st.booleans())
def test_what_the_log_wrote_reads_back_to_the_same_front(problem, as_rows):
    Path("log.csv").unlink(missing_ok=True)
    log = []
    final = gf.solve(problem, budget=40, batch=10, log=log.append if as_rows else "log.csv")
    known = log if as_rows else pd.read_csv("log.csv", dtype=str).iloc[:, ::-1]
    again = gf.solve(problem, 1, gf.Generations(0), known=known)
    assert (again.evaluations, again.best.score) == (0, final.best.score)
    assert again.front.objectives.tolist() == final.front.objectives.tolist()
    assert set(again.top(40).population) == set(final.top(40).population)


def test_text_stays_text_in_a_spreadsheet():
    gf.solve(BEAM, guesses=[Beam(4.0, note) for note in AWKWARD], budget=20, log="log.csv")
    with Path("log.csv").open(newline="") as file:
        cells = [cell for row in csv.DictReader(file) for cell in (row["note"], row["said"])]
    assert not any(cell.startswith(tuple("=+-@")) for cell in cells)
    again = gf.solve(BEAM, until=gf.Generations(0), known=pd.read_csv("log.csv"))
    assert {repr(it["note"]) for it in gf.rows(BEAM, again.top(20))} == set(map(repr, AWKWARD))


def test_a_column_that_comes_late_is_added():
    results = iter(
        [math.nan, gf.Outcome(1, violations={"a": -1}), gf.Outcome(2, violations={"b": 1})]
    )
    problem = gf.Problem(gf.Integers(0, 999, 1), lambda genes: next(results))
    final = gf.solve(problem, budget=3, log="log.csv")
    table = pd.read_csv("log.csv")
    assert table.fillna(9).iloc[:, 4:6].to_numpy().tolist() == [[9, 9], [-1, 0], [0, 1]]
    assert gf.solve(problem, until=gf.Generations(0), known=table).top(3) == final.top(3)


@pytest.mark.parametrize("killed", [False, True])
def test_no_row_is_lost_or_doubled_across_a_resume(killed):
    def solve(objective, budget, name):
        problem = gf.Problem(gf.Integers(0, 99, 3), objective)
        gf.solve(problem, budget=budget, checkpoint=f"{name}.json", log=f"{name}.csv")

    solve(scatter, 400, "straight")
    with pytest.raises(KeyboardInterrupt):
        solve(Counted(fails_at=33), 400, "parts")
    if killed:  # the log is ahead of the checkpoint, and ends in half a row
        Path("parts.csv").write_bytes(
            b"".join(Path("straight.csv").read_bytes().splitlines(True)[:40])[:-9]
        )
    solve(scatter, 400, "parts")
    assert Path("parts.csv").read_bytes() == Path("straight.csv").read_bytes()


def test_an_earlier_log_is_kept_and_any_other_file_left_alone():
    problem = gf.Problem(gf.Integers(0, 999, 2), scatter)
    gf.solve(problem, budget=5, log="log.csv")
    gf.solve(problem, budget=3, known=pd.read_csv("log.csv"), log="log.csv")
    assert pd.read_csv("log.csv").call.tolist() == [1, 2, 3, 4, 5, 1, 2, 3]
    Path("notes.csv").write_text("mine")
    with pytest.raises(gf.BadValueError, match="not a log"):
        gf.solve(problem, log="notes.csv")
    assert Path("notes.csv").read_text() == "mine"


def test_a_missing_column_is_named_and_a_rounded_plate_still_answers():
    lab = gf.recommended(gf.Problem(gf.Reals(0, 1, 2)), batch=3)
    plate = pd.DataFrame(gf.ask(lab, gf.Seeded(1)).candidates.array, columns=["gene.0", "gene.1"])
    with pytest.raises(gf.BadValueError, match="the column 'score' is missing"):
        gf.observe(lab, gf.Seeded(1), plate)
    assert gf.observe(lab, gf.Seeded(1), plate.round(15).assign(score=1, well="A")).evaluations == 3


@pytest.mark.parametrize("name", ["score", "call", "error"])
def test_a_name_that_would_collide_is_refused(name):
    with pytest.raises(gf.BadValueError, match=f"'{name}' would collide"):
        gf.solve(gf.typed(make_dataclass("Odd", [(name, bool)]), pytest.fail), log=print)
    log, problem = [], gf.Problem(gf.Integers(0, 9, 1), lambda x: gf.Outcome(1, info={name: 2}))
    with pytest.raises(gf.BadValueError, match=f"'{name}' would collide") as caught:
        gf.solve(problem, log=log.append)
    assert len(log) == gf.last_state(caught.value).evaluations == 1


@posix_only
def test_ctrl_c_never_parts_a_result_from_its_row():
    def interrupted(row):
        if row["call"] == 3:
            signal.raise_signal(signal.SIGINT)
        log.append(row)

    log, problem = (
        [],
        gf.Problem(gf.Integers(0, 99, 2), gf.batched(lambda table: table.sum(axis=1))),
    )
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt) as caught:
        gf.solve(problem, batch=5, log=interrupted)
    signal.signal(signal.SIGINT, usual)
    assert len(log) == gf.last_state(caught.value).evaluations == 5


def test_one_chromosomes_series_of_violations_has_names():
    assert gf.Outcome(1, violations=pd.Series({"a": 2})) == gf.Outcome(1, violations={"a": 2})


def test_a_table_needs_a_column_for_each_constraint():
    final = gf.solve(BEAM, budget=9)
    table = pd.DataFrame(gf.rows(BEAM, final.top(3))).drop(columns="violation.wide")
    with pytest.raises(gf.BadValueError, match=r"the column 'violation\.wide' is missing"):
        gf.observe(gf.recommended(BEAM), final, table)
    with pytest.warns(UserWarning, match="earlier results have no violation for .*'wide'"):
        gf.solve(BEAM, known=table, budget=9)


@pytest.mark.parametrize("problem", [BEAM, gf.Problem(gf.Symbols(["NA", "-"], 4), scatter)])
def test_rows_of_the_log_serve_as_guesses(problem):
    final = gf.solve(problem, budget=12, log="log.csv")
    rows = pd.read_csv("log.csv", converters={"width": float})  # older pandas rounds otherwise
    with pytest.warns(UserWarning, match="so that is ignored"):
        again = gf.solve(problem, 1, guesses=rows, size=12, budget=12)
    assert set(again.top(12).population) == set(final.top(12).population)


def test_a_plate_that_was_rounded_too_far_gets_a_warning():
    lab = gf.recommended(gf.Problem(gf.Reals(0, 1, 2)), batch=3)
    plate = gf.ask(lab, gf.Seeded(1)).candidates.array.round(3)
    with pytest.warns(UserWarning, match="nearly matches a candidate that still waits"):
        gf.observe(lab, gf.Seeded(1), [(genes, 1) for genes in plate])


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("width;note;cost;strength\n2;7;1;1", "sep=';'"),
        ("width,note,cost,strength\n#DIV/0!,7,1,1", "in the column 'width', '#DIV/0!'"),
    ],
)
def test_a_table_that_cannot_be_read_names_the_cause(text, named):
    with pytest.raises(gf.BadValueError, match=named):
        gf.solve(BEAM, known=pd.read_csv(io.StringIO(text)))


def test_one_row_with_spaces_is_read():
    row = pd.read_csv(io.StringIO("width, note, cost, strength\n3, RED, 1, 2")).iloc[0]
    state = gf.observe(gf.recommended(BEAM), gf.Seeded(1), row.rename(str.strip))
    assert BEAM.decode(state.best.chromosome) == Beam(3.0, Colour.RED)
