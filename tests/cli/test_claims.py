"""Neither rounding nor a default range decides an answer, under solve, minimize or maximize."""

import json
import shutil
from pathlib import Path

import pytest

import genfold as gf

OLD = Path(__file__).parents[1] / "effects" / "saved" / "version_3"


@pytest.mark.parametrize(
    ("condition", "bounds", "is_met"),
    [
        ("tan(pi*x/2) > 100", "1..5", False),
        ("1/sin(pi*x) != 0", "1..5", False),
        ("1/(sqrt(x)^2 - x) != 0", "2..8", False),
        ("sin(pi*x) > 0", "1..9", False),
        ("sin(pi*x) >= 0; sin(pi*x) <= 0", "7..9", True),
        ("sqrt(sin(pi*x)) = 0", "2..2", True),
        ("10^20 * sin(pi*x) > 1", "1..9", False),
        ("exp(-x^2) <= 0", "28.0..30.0", False),
        ("exp(-x) > 0", "200..300", True),
        ("exp(-x) > 0", "2000..2009", True),
        ("exp(-x) = 0", "20..30", False),
        ("exp(-x) = 0", "20.0..30.0", False),
        ("10^300 * exp(-x) <= 10^-100", "800..809", False),
        ("1/(1 + exp(-x)) >= 1", "200..209", False),
        ("1/(1 + exp(-x)) < 1", "200..209", True),
        ("1/(1 + exp(-x)) >= 1", "2000..2009", False),
        ("cos(exp(-x)) = 1", "100..109", False),
        ("sqrt(x^2 + 1) = y", "100000000000..100000000002", False),
        ("sqrt(x^2 + 2x + 1) = y", "100000000000..100000000002", True),
        ("ln(exp(x)) = x", "3..5", True),
        ("sin(x)^2 + cos(x)^2 = 1", "0.5..3.0", True),
        ("x + 0.2 <= 0.3", "0.1..0.1", True),
    ],
)
def test_solve_and_the_optima_judge_a_claim_alike(genfold, condition, bounds, is_met):
    options = "--range", bounds, "--seed", 1, "--generations", 5, "--json"
    for command in ["solve"], ["maximize", "x"]:
        assert genfold(*command, condition, *options).json["solved"] == is_met


def test_an_optimum_is_no_pole_and_no_rounding_error(genfold):
    def found(text, bounds, *more):
        return genfold("maximize", text, "--range", bounds, "--seed", 1, "--generations", 60, *more)

    assert found("tan(pi*x/2)", "0..5", "--json").json["value"] == 0
    assert found("(1 - cos(x))/x^2", "-1.0..1.0", "--json").json["value"] == pytest.approx(0.5)
    assert "beside a pole" in found("1/abs(x - pi)", "0.0..5.0").out
    assert "beside a pole" not in found("2^y/(x^2 + 0.01)", "x=-1.0..1.0", "--range", "y=0..2").out


@pytest.mark.parametrize(
    ("conditions", "ranges"),
    [
        ("-10 <= x <= 10", {"x": (-10, 10)}),
        ("10 > x > -10", {"x": (-9, 9)}),
        ("-x <= 2.5", {"x": (-2, 30)}),
        ("abs(x) <= pi", {"x": (-3, 3)}),
        ("-20 <= 2x <= 20", {"x": (-10, 10)}),
        ("abs(1 - x/2) <= 5", {"x": (-8, 12)}),
        ("x + 10 > 0", {"x": (-9, 30)}),
        ("0.1x <= -0.3", {"x": (-33, -3)}),
        ("x <= -2", {"x": (-32, -2)}),
        ("x <= 10^3", {"x": (0, 1000)}),
        ("-5 <= x <= y <= z <= 5", dict.fromkeys("xyz", (-5, 5))),
        ("1 <= x <= 10", {"x": (0, 30)}),
        ("x <= 10^30", {"x": (0, 30)}),
        ("x + y >= 1; y <= 9", {"x": (0, 30), "y": (0, 30)}),
    ],
)
def test_bounds_beyond_the_default_range_take_its_place(conditions, ranges):
    assert gf.formula(f"(x + 3)^2; {conditions}").ranges == ranges


def test_the_command_follows_typed_bounds_and_says_where_a_range_cuts_them(genfold):
    texts = "(x+3)^2", "-10 <= x <= 10", "--json"
    assert (genfold("minimize", *texts).json["best"], genfold("minimize", *texts).err) == (
        {"x": -3},
        "",
    )
    assert "let x go down to -10" in genfold("minimize", *texts, "--range", "0..5").err
    assert genfold("solve", "x + 3 = 0", "x >= -5", "--json").json["best"] == {"x": -3}
    with pytest.warns(UserWarning, match="up to 100"):
        assert gf.equation("-5 <= x <= 100", high=50).ranges == {"x": (-5, 50)}


@pytest.mark.parametrize("read", [gf.equation, gf.formula])
def test_a_run_from_before_bounds_counted_goes_on_in_its_own_ranges(read, tmp_path):
    with pytest.warns(UserWarning, match="down to -5"):
        older = gf.hermawanto(read("x + y = 99.5; -5 <= x <= 5", low=0, high=100))
    gf.save(gf.start(older, gf.Seeded(1)), tmp_path / "run.json")
    algorithm = gf.hermawanto(read("x + y = 99.5; -5 <= x <= 5"))
    with pytest.warns(UserWarning, match="overlooked some of this problem's ranges"):
        state = gf.load(tmp_path / "run.json", algorithm)
    assert gf.step(algorithm, state) == gf.step(older, gf.start(older, gf.Seeded(1)))
    assert len(gf.rows(algorithm.problem, state.scored)) == 6


@pytest.mark.parametrize(("name", "is_solved"), [("pole", True), ("false_root", False)])
def test_a_search_that_rounding_misled_in_version_3_is_put_right(genfold, name, is_solved):
    saved = json.loads(Path(shutil.copy(OLD / f"{name}.json", "run.json")).read_text())
    result = genfold("resume", "run.json", "--json")
    assert (result.json["solved"], result.json.get("value", 0)) == (is_solved, 0)
    assert result.json["evaluations"] >= saved["evaluations"]
    assert "worked out again" in result.err


def test_a_formula_with_failures_is_saved_in_a_version_that_has_their_model(genfold):
    options = "--range", "-1.0..1.0", "--seed", 1, "--generations", 10, "--save", "run.json"
    genfold("minimize", "sqrt(x) + y^2", *options)
    text = Path("run.json").read_text()
    assert "FailureModel" in text
    assert '"version": 4' in text
