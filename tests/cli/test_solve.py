import io
import re
import sys
from pathlib import Path

import pytest

import genfold as gf
from genfold.cli.budget import default_generations
from tests.strategies import PAPER

HOPELESS = "x1**3 + 2*x2 = 100; x1 + 3*x2**3 = 300"
HERMAWANTO = ("--algorithm", "hermawanto")


def test_the_json_is_one_object_that_matches_the_library(genfold):
    result, problem = genfold("solve", PAPER, "--seed", 7, "--json"), gf.equation(PAPER)
    final = gf.solve(problem, seed=7)
    values = problem.values(final.best.chromosome)
    assert (result.status, result.err) == (0, "")
    assert result.json == {
        "solved": True,
        "solutions": [values],
        "best": values,
        "residual": 0,
        "generation": final.generation,
        "evaluations": final.evaluations,
        "seed": 7,
        "ranges": {name: [0, 30] for name in "abcd"},
        "equation": "a + 2*b + 3*c + 4*d = 30",
        "algorithm": "recommended",
        "wanted": 1,
        "reason": None,
        "interrupted": False,
    }


def test_a_run_with_no_seed_prints_one_that_repeats_it(genfold):
    first = genfold("solve", PAPER)
    assert genfold("solve", PAPER, "--seed", re.search(r"seed (\d+)", first.out)[1]) == first


def test_the_flags_reach_the_papers_algorithm(genfold):
    flags = ("--size", 9, "--generations", 4, "--crossover-rate", 0.7, "--mutation-rate", 0.3)
    result = genfold("solve", HOPELESS, *HERMAWANTO, "--seed", 3, *flags, "--json")
    algorithm = gf.hermawanto(gf.equation(HOPELESS), 9, 0.7, 0.3)
    final = gf.run(algorithm, gf.start(algorithm, gf.Seeded(3)), gf.Generations(4))
    assert (result.status, result.json["solved"], result.json["solutions"]) == (1, False, [])
    assert (result.json["evaluations"], result.json["residual"]) == (45, final.best.score)


@pytest.mark.parametrize(
    ("flags", "advice"),
    [(HERMAWANTO, "--algorithm recommended"), (("--generations", 50), "wider --range")],
)
def test_a_miss_shows_the_closest_and_what_to_try(genfold, flags, advice):
    status, out, _ = genfold("solve", HOPELESS, "--seed", 1, *flags)
    assert status == 1
    assert all(
        words in out for words in ("none found", "Closest:", "misses by", "Generation 50,", advice)
    )
    assert "Solution" not in out


def test_a_proof_needs_no_search(genfold):
    out = genfold("solve", "a + 2b + 3c + 4d = 5", "--range", "1..30").out
    assert all(words in out for words in ("in these ranges", "at least 10", "wider --range"))
    result = genfold("solve", "2x + 4y = 7", "--json")
    assert (result.status, result.json["evaluations"], result.json["best"]) == (1, 0, None)
    assert "always even" in result.json["reason"]


def test_a_residual_is_exact_or_null(genfold):
    assert (
        genfold("solve", "x^2 = -10^30 - 1", "--range", "0..0", "--generations", 1, "--json").json[
            "residual"
        ]
        == 10**30 + 1
    )
    assert genfold("solve", "x/0 = 1", "--generations", 1, "--json").json["residual"] is None


def test_several_solutions_are_different_and_true(genfold):
    found = genfold("solve", PAPER, "--solutions", 40, "--seed", 1, "--json").json["solutions"]
    assert len({tuple(values.values()) for values in found}) == len(found) == 40
    assert all(v["a"] + 2 * v["b"] + 3 * v["c"] + 4 * v["d"] == 30 for v in found)
    status, out, _ = genfold(
        "solve", "0.1x + 0.2y = 0.3", "--solutions", 5, "--generations", 200, "--seed", 1
    )
    assert (status, "only 2 of the 5" in out) == (0, True)


@pytest.mark.parametrize(
    ("arguments", "ranges"),
    [
        (("-x + 2y = 7", "--range", "-10..10"), {"x": [-10, 10], "y": [-10, 10]}),
        (("--range=−5..5", "-h + x = 1", "--range", "x = 0 .. 3"), {"h": [-5, 5], "x": [0, 3]}),
        ((PAPER, "--range", "b, c,d=0..10"), {"a": [0, 30], **{name: [0, 10] for name in "bcd"}}),
        (("x + y = 40", "x - y = 2"), {"x": [0, 40], "y": [0, 40]}),
    ],
)
def test_ranges_and_leading_minus_signs(genfold, arguments, ranges):
    result = genfold("solve", *arguments, "--seed", 1, "--json")
    assert (result.status, result.json["ranges"]) == (0, ranges)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_dash_reads_standard_input(genfold, monkeypatch, encoding):
    content = "α + y = 10\r\nα − y = 2\r\n".encode(encoding)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    assert genfold("solve", "-", "--seed", 1, "--json").json["solutions"] == [{"α": 6, "y": 4}]


def test_dearer_equations_get_fewer_generations():
    texts = [
        HOPELESS,
        "12/x + y = 0.1",
        "x^y/y^x = 1000",
        "+".join(f"1/x{i}" for i in range(2000)) + "=1",
    ]
    budgets = [default_generations(gf.equation(text)) for text in texts]
    assert budgets == sorted(set(budgets), reverse=True)
    assert default_generations(gf.equation(HOPELESS), size=10_000) < budgets[0] / 20


@pytest.mark.parametrize("flags", [HERMAWANTO, (), ("--size", 9, "--solutions", 3)])
@pytest.mark.parametrize("text", [HOPELESS, "x^3 + y^3 + z^3 = 1729"])
def test_a_resumed_search_equals_the_straight_one(genfold, text, flags):
    genfold("solve", text, *flags, "--seed", 2, "--generations", 20, "--save", "run.json")
    saved = Path("run.json").read_bytes()
    straight = genfold(
        "solve", text, *flags, "--seed", 2, "--generations", 150, "--save", "one.json"
    )
    assert genfold("resume", "run.json", "--generations", 150, "--save", "two.json") == straight
    assert Path("one.json").read_bytes() == Path("two.json").read_bytes()
    assert Path("run.json").read_bytes() == saved


def test_resume_sends_a_run_from_python_back_there(genfold):
    gf.save(gf.solve(gf.equation(PAPER)), "run.json")
    assert "genfold.load" in genfold("resume", "run.json").err


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (("solve",), "EQUATION"),
        (("slove", PAPER), "slove"),
        (("solve", PAPER, "--sead", 3), "--seed"),
        (("solve", PAPER, "-seed", 3), "--seed"),
        (("explain", "x + y = 5", "--chromosome", 1, 2), "quotes"),
        (("explain", "--draws", "0,201 0,284"), "with a point"),
        (("solve", PAPER, "--save", ""), "folder"),
        (("solve", "a", "+", "b", "=", "3"), "quotes"),
        (("solve", "x = 1,000"), "comma"),
        (("solve", "x\x1b[2J = 1"), r"\x1b"),
        (("solve", PAPER, "--seed", "\x1b[2J"), r"\x1b"),
        (("solve", PAPER, "--seed", -1), "-1"),
        (("solve", PAPER, "--size", 0), "size"),
        (("solve", PAPER, "--size", 10**11), "too large"),
        (("solve", PAPER, "--generations", -1), "--generations"),
        (("solve", PAPER, "--solutions", 0), "--solutions"),
        (("solve", PAPER, "--mutation-rate", 0.2), "no use for --mutation-rate"),
        (("solve", PAPER, "--crossover-rate", 0), "no use for --crossover-rate"),
        (("solve", PAPER, *HERMAWANTO, "--mutation-rate", "nan"), "nan"),
        (("solve", PAPER, *HERMAWANTO, "--crossover-rate", 10), "10"),
        (("solve", PAPER, "--range", "30..0"), "write 0..30"),
        (("solve", PAPER, "--range", "q=0..5"), "'q'"),
        (("solve", PAPER, "--range", "0..1,5"), "whole numbers"),
        (("solve", PAPER, "--range", f"0..{2**63}"), "64 bits"),
        (("solve", PAPER, "--range", "a=0..5", "--range", "a=0..6"), "second range"),
        (("solve", PAPER, "--save", "nowhere/run.json"), "nowhere/run.json"),
        (("solve", PAPER, "--save", "."), "folder"),
        (("solve", PAPER, "--plot", "run.txt"), ".png"),
        (("resume", "gone.json"), "gone.json"),
        (("explain", "--chromosome", "1,x"), "whole numbers"),
        (("explain", "--chromosome", "1,2"), "4 genes"),
        (("explain", "--chromosome", "1,2,3,31"), "31"),
        (("explain", "--draws", "0.2 ..."), "draw 2"),
        (("explain", "--draws", "0.2", "--seed", 1), "use one"),
        (("explain", "x = 1", "--draws", "1"), "at the start"),
        (("explain", "--generations", 10**9), "too much to show"),
        (("explain", "--html", "nowhere/page.html"), "nowhere/page.html"),
    ],
)
def test_bad_input_gets_a_line_or_two_and_status_2(genfold, arguments, named):
    status, out, error = genfold(*arguments)
    assert (status, out) == (2, "")
    assert named in error
    assert error.count("\n") <= 2
    assert "\x1b" not in error


def test_help_and_version(genfold):
    assert genfold("--version") == (0, f"genfold {gf.__version__}\n", "")
    for command in [], ["solve"], ["resume"], ["explain"]:
        assert "Example" in genfold(*command, "--help").out
    assert genfold("solve", "-h") == genfold("solve", "--help")
    assert genfold() == genfold("--help")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("x^2 = 2", "in whole numbers: all 31 candidates"),
        ("2x = 3", "can exist in whole numbers"),
        ("x^2 + y^2 + z^2 = 7", "Only whole numbers were tried"),
    ],
)
def test_no_solution_says_what_was_tried(genfold, text, said):
    status, out, _ = genfold("solve", text, "--seed", 1, "--generations", 99)
    assert (status, said in out, "does not prove" in out) == (1, True, "y" in text)


@pytest.mark.parametrize(("text", "note"), [("sinx = 1", "sin(x)"), ("cost + tank = 1", "")])
def test_a_name_that_may_be_a_function_gets_a_note(genfold, text, note):
    status, _, error = genfold("solve", text)
    assert (status, note in error, error.count("note:")) == (0, True, bool(note))
