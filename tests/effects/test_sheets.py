"""A sheet as people really save it gives the same result as a clean one."""

import csv
import io
import math
import subprocess
import sys
import zipfile
from enum import Enum
from typing import Annotated, Literal, NamedTuple

import attrs
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import genfold as gf
from genfold.effects.sheets import limits
from tests.strategies import scatter

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


class Salt(Enum):
    NACL = "NaCl"
    NONE = "none at all"


class Stirred(NamedTuple):
    speed: Annotated[int, gf.Between(100, 2000, step=100)]


class Well(NamedTuple):
    ph: Annotated[float, gf.Between(4, 9, step=0.1)]
    hold_time: Annotated[float, gf.Between(0, 5000)]
    buffer: Literal["tris", "crème", "NA", None]
    salt: Salt
    is_lit: bool
    mixing: Stirred | None


PROBLEM = gf.typed(Well, goals={"yield": "max"})
LAB = gf.recommended(PROBLEM, batch=4)
RESULTS = [
    (Well(7.2, 1.234, "tris", Salt.NACL, True, Stirred(1200)), 61.5),
    (Well(4.0, 1234.5, "crème", Salt.NONE, False, None), -0.25),
    (Well(8.9, 0.0, "NA", Salt.NACL, False, None), math.nan),
    (Well(5.5, 20.0, None, Salt.NONE, True, Stirred(100)), 1e-7),
]
HEADER = ["ph", "hold_time", "buffer", "salt", "is_lit", "mixing", "mixing.speed", "yield"]
LINES = [
    [7.2, 1.234, "tris", "NACL", True, "Stirred", 1200, 61.5],
    [4, 1234.5, "crème", "NONE", False, None, None, -0.25],
    [8.9, 0, "NA", "NaCl", False, None, None, None],
    [5.5, 20, None, "none at all", True, "Stirred", 100, 1e-7],
]


def observed(results, algorithm=LAB):
    return gf.observe(algorithm, gf.Seeded(1), results)


def text_of(lines, separator=","):
    file = io.StringIO()
    csv.writer(file, delimiter=separator).writerows(lines)
    return file.getvalue()


def write_workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, lines in sheets.items():
        sheet = book.create_sheet(title)
        for line in lines:
            sheet.append(line)
    book.save(path)


@st.composite
def untidy(draw):
    """The table with any of the habits that people have."""
    case = draw(st.sampled_from([str, str.upper, str.title]))
    space, mark = draw(st.sampled_from(["", " "])), draw(st.sampled_from(["", ".", ","]))
    unit, flags = draw(st.sampled_from(["", " (%)", "[°C]"])), draw(st.booleans())

    def cell(value):
        if isinstance(value, bool):
            return case(("no", "yes")[value] if flags else str(value))
        if isinstance(value, str):
            return space + case(value) + space
        return str(value).replace(".", mark) if mark and value is not None else value

    header = [cell(name.replace("_", space or "_")) + unit for name in HEADER]
    lines = [header, *([*map(cell, line)] for line in LINES)]
    order = draw(st.permutations(range(len(HEADER) + 2)))
    extras = [[None, "notes"], *([None, "pH drifted; see p. 2, top"] for _ in LINES)]
    lines = [[(line + more)[it] for it in order] for line, more in zip(lines, extras, strict=True)]
    for _ in range(draw(st.integers(0, 2))):
        lines.insert(draw(st.integers(0, len(lines))), [None] * len(order))
    return draw(st.sampled_from([[], [["Yield, run 3; pH"]], [["pH"], []]])) + lines


@settings(max_examples=3 * settings().max_examples)
@given(untidy(), st.sampled_from(",;\t|"), st.booleans(), st.data())
def test_text_as_people_save_it(tmp_path, lines, separator, names_it, data):
    encodings = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
    text = f"sep={separator}\r\n" * (names_it or separator == "|") + text_of(lines, separator)
    text = text.replace("\r\n", data.draw(st.sampled_from(["\r\n", "\n", "\r"])))
    (path := tmp_path / "plate.csv").write_bytes(text.encode(data.draw(st.sampled_from(encodings))))
    assert observed(path) == observed(RESULTS)


@given(untidy())
def test_a_workbook_a_frame_and_a_list_get_the_same_forgiveness(tmp_path, lines):
    write_workbook(path := tmp_path / "plate.xlsx", notes=[["pH meter", 7]], empty=[], day=lines)
    header, *rest = full = [(line + [None] * 10)[:10] for line in lines]
    frame = pd.DataFrame(rest, columns=header, dtype=object)
    for results in str(path), lines, frame.fillna(""), pd.DataFrame(full, dtype=object).fillna(""):
        assert observed(results) == observed(RESULTS)


def test_known_takes_a_path_and_needs_no_pandas(tmp_path):
    (tmp_path / "old.tsv").write_text("Gene.0\tScore\n7\t0,5\n")
    program = """
import sys, genfold as gf
best = gf.solve(gf.Problem(gf.Integers(0, 99, 1), lambda x: 9), known="old.tsv", budget=1).best
print(best.genes, best.score, {"pandas", "openpyxl"} & set(sys.modules))
"""
    output = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True)
    assert output == "(7,) 0.5 set()\n"


def test_our_log_reads_back_after_a_spreadsheet_or_pandas(tmp_path):
    problem, path = (
        gf.typed(Well, lambda it: gf.Outcome(scatter(it) / 7, violations=[-1.5])),
        tmp_path / "log.csv",
    )
    algorithm = gf.recommended(problem, budget=20)
    expected = gf.rows(problem, gf.solve(algorithm, log=path).top(20))

    def resaved(cell):
        try:
            return f"{float(cell):.15G}".replace(".", ",")
        except ValueError:
            return cell.upper() if cell in ("True", "False") else cell

    lines = [[*map(resaved, line)] for line in csv.reader(io.StringIO(path.read_text("utf-8")))]
    (again := tmp_path / "again.csv").write_text(text_of(lines, ";"), "cp1252")
    for log in path, again, pd.read_csv(path):
        found = gf.rows(problem, observed(log, algorithm).top(20))
        assert found == [pytest.approx(row) for row in expected]


LINE = gf.recommended(gf.Problem(gf.Reals(0, 5000, 1)))


@pytest.mark.parametrize(
    ("text", "genes"),
    [
        ("gene.0;score\n1,234;1", 1.234),
        ("gene.0\tscore\n1,234\t0,5", 1.234),
        ("gene.0;score\n1.234;1.5", 1.234),
        ("gene.0;score\n1.234,5;1", 1234.5),
        ("gene.0;score\n1\xa0234,5;−1", 1234.5),
        ('gene.0,score\n"1,234.5",1', 1234.5),
        ("gene.0,score\ngene.0,score\n2,1", 2),
    ],
)
def test_a_number_is_read_as_it_was_meant(text, genes, tmp_path):
    (path := tmp_path / "it.csv").write_text(text, "utf-8")
    assert observed(path, LINE).best.genes == (genes,)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            'Title\n\ngene.0,score\n"1,234",1.5',
            r"row 4 of .*'1,234' could be two .* 1234 .* 1\.234",
        ),
        ("gene.0;score\n1.234;1,5", r"row 2 of .*'1\.234' could be two .* 1,234"),
        ("gene.0,score\n1,5,3", "row 2 .* more cells than the header"),
        ("gene.0,score\n1,2\n3,failed", "row 3 .*'failed' is not a number.*blank for a failure"),
        ("gene.0,note,scores\n1,a,2", "'score' is missing.* nearest is 'scores'"),
        ("gene.0,Score (a),Score (b)\n1,2,3", r"'Score \(a\)', 'Score \(b\)'.* more than one way"),
        ('gene.0,score\n1,"2\n3,4', "row 2 .* stray quote"),
        ("", "is empty"),
        ("PK\x03\x04", "not an .xlsx file"),
        ("\xd0\xcf\x11\xe0", "old or a locked workbook"),
    ],
)
def test_what_is_ambiguous_is_refused_with_the_row_the_text_and_the_cure(text, cause, tmp_path):
    (path := tmp_path / "it.csv").write_text(text, "latin-1")
    with pytest.raises(gf.BadValueError, match=cause):
        observed(path, LINE)


def test_two_sheets_with_results_are_refused(tmp_path):
    write_workbook(path := tmp_path / "it.xlsx", a=[HEADER, *LINES], b=[HEADER, *LINES], c=[HEADER])
    with pytest.raises(gf.BadValueError, match=r"each of the sheets \['a', 'b'\]"):
        observed(path)


def test_a_file_past_a_limit_is_refused(tmp_path, monkeypatch):
    (path := tmp_path / "it.csv").write_text("gene.0,score\n" + "1,2\n" * limits.MOST_ROWS)
    with pytest.raises(gf.BadValueError, match="limit of 250,000 rows"):
        observed(path, LINE)
    monkeypatch.setattr(limits, "MOST_BYTES", 10_000)
    with zipfile.ZipFile(path := tmp_path / "it.xlsx", "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("sheet.xml", " " * 20_000)
    with pytest.raises(gf.BadValueError, match="limit of 10,000 bytes"):
        observed(path, LINE)


def test_a_choice_is_never_guessed():
    frame = pd.read_csv(io.StringIO(text_of([HEADER, *LINES])))
    with pytest.raises(gf.BadValueError, match=r"result 3: .*any of \['NA', None\].*keep_default"):
        observed(frame)
    regions = gf.recommended(gf.Problem(gf.Symbols(["NA", "EU", "Eu"], 1)))
    assert observed(pd.DataFrame({"gene.0": [math.nan], "score": 1}), regions).best.genes == ("NA",)
    with pytest.raises(gf.BadValueError, match=r"'eu' could be any of \['EU', 'Eu'\]"):
        observed([{"gene.0": "eu", "score": 1}], regions)


# Slips


def test_a_plate_with_no_score_gets_a_warning():
    state = observed(RESULTS)
    plate = [row | {"yield": ""} for row in gf.rows(PROBLEM, gf.ask(LAB, state).candidates)]
    with pytest.warns(UserWarning, match="every score is blank"):
        gf.observe(LAB, state, plate)
    assert gf.observe(LAB, state, [plate[0] | {"yield": 1}, *plate[1:]]).evaluations == 4


def test_a_row_that_nearly_matches_a_candidate_gets_a_warning():
    state = observed(RESULTS)
    plate = [row | {"yield": 1} for row in gf.rows(PROBLEM, gf.ask(LAB, state).candidates)]
    plate[2]["ph"] += 0.1 if plate[2]["ph"] < 9 else -0.1
    with pytest.warns(UserWarning, match="nearly matches a candidate that still waits"):
        assert len(gf.ask(LAB, gf.observe(LAB, state, plate)).candidates) == 1


@pytest.mark.parametrize("is_a_row", [False, True])
def test_a_result_between_two_steps_counts_at_the_nearest(is_a_row):
    well, score = RESULTS[0]
    between = well._replace(ph=7.23, mixing=Stirred(1160))
    row = dict(zip(HEADER, LINES[0], strict=True)) | {"ph": "7,23", "mixing.speed": 1160}
    with pytest.warns(UserWarning, match="between two steps.*ph is 7.23"):
        assert observed([row if is_a_row else (between, score)]) == observed(RESULTS[:1])
    with pytest.raises(gf.BadValueError, match="in steps of"):
        PROBLEM.encode(between)
    whole = gf.recommended(gf.Problem(gf.Integers(0, 9, 1)))
    with pytest.warns(UserWarning, match="between two steps"):
        assert observed(
            [{"gene.0": 2.7, "score": 1} if is_a_row else ([2.7], 1)], whole
        ).best.genes == (3,)


# Blends, and a goal with a name

BLEND = gf.Shares(["cement", "slag", "ash"], high=[1, 0.7, 0.5], step=0.01)


class Mix(NamedTuple):
    blend: Annotated[tuple[float, ...], BLEND]


@pytest.mark.parametrize("problem", [gf.Problem(BLEND), gf.typed(Mix)])
def test_a_weighed_blend_completes_its_plate(problem, tmp_path):
    algorithm, state = gf.recommended(problem, batch=6, budget=18), gf.Seeded(1)
    for _ in range(3):
        plate = pd.DataFrame(gf.rows(problem, gf.ask(algorithm, state).candidates))
        assert [it.removeprefix("blend.") for it in plate] == ["cement", "slag", "ash"]
        plate.assign(score=plate.iloc[:, 0]).to_csv(tmp_path / "it.csv", float_format="%.3f")
        gf.save(gf.observe(algorithm, state, tmp_path / "it.csv"), tmp_path / "run.json")
        state = gf.load(tmp_path / "run.json", algorithm)
    assert (state.evaluations, state.generation) == (18, 2)
    with pytest.warns(UserWarning, match="between two steps"):
        state = gf.observe(algorithm, state, [dict.fromkeys(plate, 0.333) | {"score": -1}])
    assert state.best.genes == (0.34, 0.33, 0.33)


def test_shares_count_within_the_rounding_of_their_digits():
    algorithm = gf.recommended(gf.Problem(gf.Shares(3)))
    assert observed([([0.333] * 3, 1)], algorithm).best.genes == pytest.approx([1 / 3] * 3)
    for shares in [0.333, 0.333, 0.332], [0.3, 0.3, 0.3]:
        with pytest.warns(UserWarning, match="outside the space"):
            observed([(shares, 1), ([1, 0, 0], 2)], algorithm)


def test_stepped_shares_are_counted_and_used_up():
    space, seen = gf.Shares(3, 0.05, [1, 0.65, 0.5], step=0.1), []
    gf.solve(gf.Problem(space, lambda it: seen.append(it) or 0))
    assert sorted(seen) == sorted(
        ((10 - b - c) / 10, b / 10, c / 10) for b in range(1, 7) for c in range(1, 6) if b + c < 10
    )
    assert attrs.evolve(BLEND, high=pd.Series({"ash": 0.5, "cement": 1, "slag": 0.7})) == BLEND
    assert attrs.evolve(BLEND, high=1) == gf.Shares(["cement", "slag", "ash"], step=0.01)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: gf.Shares(3, step=0.03), "cannot add up to 1"),
        (lambda: gf.Shares(3, step=0), "step must be"),
        (lambda: gf.Shares(["a", "a"]), "different names"),
        (lambda: gf.Shares("ab"), "different names"),
        (lambda: gf.Shares(2, [0.31, 0], [0.39, 1], step=0.1), "no multiple of the step"),
        (lambda: gf.Shares(3, high=0.39, step=0.1), "add up to 0.9"),
        (lambda: gf.Problem(BLEND, maximize=True, goals={"cost": "min"}), "drop maximize"),
    ],
)
def test_bad_shares_and_goals_are_refused(make, cause):
    with pytest.raises(gf.BadValueError, match=cause):
        make()


@pytest.mark.parametrize(
    "result", [float, lambda it: {"yield": it}, lambda it: gf.Outcome(it, violations=[0])]
)
def test_a_single_goal_may_have_a_name(result, tmp_path):
    problem = gf.Problem(
        gf.Integers(0, 9, 1), lambda x: result(x[0]), goals={"yield": "max"}, target=9
    )

    final = gf.solve(attrs.evolve(problem), checkpoint=tmp_path / "run.json")
    assert gf.rows(problem, final.top(1))[0].items() >= {"gene.0": 9, "yield": 9}.items()
    assert gf.load(tmp_path / "run.json", gf.recommended(problem)) == final
    assert "<td>9</td>" in final._repr_html_()
    assert observed(final.top(3), gf.recommended(problem)).best.score == 9
