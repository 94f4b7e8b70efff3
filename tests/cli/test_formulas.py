"""The textbook's exercises: reals, functions, maxima, and bits by hand."""

import json
import math
from pathlib import Path

import pytest

MICHALEWICZ = "maximize", "x*sin(10*pi*x) + 1", "--range", "-1.0..2.0", "--seed", 1
GOLDBERG = "explain", "--maximize", "x^2", "--bits", 5
STRINGS = [word for it in ("01101", "11000", "01000", "10011") for word in ("--chromosome", it)]


def test_michalewiczs_maximum_is_found(genfold):
    result = genfold(*MICHALEWICZ, "--generations", 200)
    assert "Best found: x = 1.85055\nValue:      2.85027\n" in result.out


def test_conditions_are_constraints_and_the_json_gives_the_value(genfold):
    result = genfold("minimize", "3a + 5b", "a + 2b >= 7", "--range", "0..9", "--json")
    assert (result.status, result.json["best"], result.json["value"]) == (0, {"a": 1, "b": 3}, 18)
    assert genfold("maximize", "-x", "x > 99", "--range", "0..9").status == 1
    assert genfold("maximize", "sqrt(-1 - x)", "--json").json["value"] is None


def test_a_flat_minimum_gets_no_digit_that_means_nothing(genfold):
    assert (
        "x = 1\n" in genfold("minimize", "(x - 1)^4 + 1", "--range", "-1.0..2.0", "--seed", 1).out
    )


def test_a_search_over_whole_numbers_shows_the_range_for_reals(genfold):
    assert "--range 0.0..30.0" in genfold("solve", "x^2 = 2").out
    assert "x = 1.414213562\n" in genfold("solve", "x^2 = 2", "--range", "0.0..30.0").out


def test_solutions_are_different_roots(genfold):
    result = genfold(
        "solve", "sin(x) = 0", "--range", "0.0..10.0", "--solutions", 4, "--seed", 1, "--json"
    )
    roots = sorted(each["x"] for each in result.json["solutions"])
    assert roots == pytest.approx([0, math.pi, 2 * math.pi, 3 * math.pi])


@pytest.mark.parametrize(
    ("text", "bounds"), [("exp(-x) = 0", "0.0..1000.0"), ("1/x = 0", "-1.0..1.0")]
)
def test_no_false_root_is_printed(genfold, text, bounds):
    result = genfold("solve", text, "--range", bounds, "--generations", 60)
    assert result.status == 1
    assert "No solution" in result.out


@pytest.mark.parametrize(
    ("arguments", "ranges"),
    [
        (["x + pi = 3"], {"x": [0, 30], "pi": [0, 30]}),
        (["x^0.5 + pi = 3"], {"x": [0, 30], "pi": [0, 30]}),
        (["abs(x) > pi"], {"x": [0, 30]}),
        (["n x = pi", "--range", "x=0.0..2.5"], {"n": [0, 30], "x": [0.0, 2.5]}),
    ],
)
def test_pi_is_a_constant_beside_a_real_range_or_a_function(genfold, arguments, ranges):
    first = genfold("solve", *arguments, "--json", "--seed", 1, "--save", "run.json")
    assert first.json["ranges"] == ranges
    assert genfold("resume", "run.json", "--json") == first


@pytest.mark.parametrize(
    "search",
    [
        MICHALEWICZ,
        ("solve", "sin(x) = 0.5", "--range", "0.0..99.0", "--solutions", 30, "--seed", 1),
    ],
)
@pytest.mark.parametrize("algorithm", ["recommended", "hermawanto"])
def test_a_resumed_search_ends_as_the_straight_one(genfold, search, algorithm):
    search = *search, "--algorithm", algorithm
    genfold(*search, "--generations", 7, "--save", "run.json")
    assert genfold("resume", "run.json", "--generations", 15) == genfold(
        *search, "--generations", 15
    )


def test_an_edited_root_is_refused(genfold):
    genfold("solve", "x^2 = 2", "--range", "0.0..2.0", "--save", "run.json")
    saved = json.loads(Path("run.json").read_text())
    saved["command"]["solutions"] = [[1.4142]]
    Path("run.json").write_text(json.dumps(saved))
    assert "the file was edited" in genfold("resume", "run.json").err


@pytest.mark.parametrize(
    "texts", [["1/x"], ["x y", "x + y < 1", "x = y^2"], ["sqrt(-9 - x^2)"], ["x + y + z"]]
)
def test_a_plot_is_drawn(genfold, texts):
    genfold("maximize", *texts, "--range", "-1.0..2.0", "--generations", 3, "--plot", "it.svg")
    assert ("first population" in Path("it.svg").read_text()) == (texts != ["x + y + z"])


def test_goldbergs_example_is_worked_as_in_his_book(genfold):
    out = genfold(*GOLDBERG, *STRINGS, "--draws", "0.1 0.5 0.5 0.9  0 0 0 0  4 2 2 4  1 20").out
    lines = [line.split() for line in out.splitlines()]
    assert ["1", "01101", "169", "0.1444", "0.1444"] in lines
    assert ["2", "11000", "576", "0.4923", "0.6368"] in lines
    assert ["3", "01000", "64", "0.0547", "0.6915"] in lines
    assert ["4", "10011", "361", "0.3085", "1.0000"] in lines
    assert ["1", "x", "2", "4", "01101", "11000", "0110|0"] in lines
    assert ["1", "01100", "1*1100"] in lines
    assert ["1", "11100", "28", "28", "784"] in lines


def test_bits_are_spread_over_a_real_range_on_the_page_too(genfold):
    arguments = "explain", "--minimize", "x - y", "--bits", 2, "--range", "-1.0..2.0", "--seed", 1
    out = genfold(*arguments, "--chromosome", "0111", "--chromosome", "11 00").out
    assert ["1", "0111", "1,", "3", "0", "2", "-2"] in [line.split() for line in out.splitlines()]
    assert "1 / (1 + value + 2)" in out
    genfold(*arguments, "--html", "page.html")
    assert 'class="genes bits"' in Path("page.html").read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "x^2", "--range", "0.0..1.0"], "there is no ="),
        (["minimize", "x = 1"], "no expression to minimize"),
        (["maximize", "x", "--range", "0.0..1.0e999"], "the range|high must"),
        (["explain", "--bits", 5], "give one expression"),
        ([*GOLDBERG, "--chromosome", "012"], "write 5 bits"),
        (["explain", "x = 1", "--range", "0.0..1.0"], "use --bits"),
    ],
)
def test_bad_input_names_its_cause(genfold, arguments, cause):
    result = genfold(*arguments)
    assert result.status == 2
    assert any(part in result.err for part in cause.split("|"))
