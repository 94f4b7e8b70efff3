"""Importance against shares that are worked out by hand, and the picture of a log."""

import math
import subprocess
import sys
from typing import Annotated, Literal, NamedTuple

import pandas as pd
import pytest

import genfold as gf
from tests.strategies import scatter
from tests.typed_records.tree_types import Expr, miss

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

Unit = Annotated[float, gf.Between(0, 1)]


class Settings(NamedTuple):
    idle: Unit
    kind: Literal["a", "b", "c"]
    rate: Annotated[float, gf.Between(1e-5, 1, log=True)]
    flag: bool


def loss(it):
    if it.idle > 0.9:
        return math.nan
    return gf.Outcome(
        (math.log10(it.rate) + 3) ** 2 + 2 * (it.kind != "b"), violations=[it.idle - 0.7]
    )


def log_of(problem, **options):
    log = []
    gf.solve(problem, log=log.append, **options)
    return log


TUNING = gf.typed(Settings, loss)


@pytest.fixture(scope="module")
def log():
    return log_of(TUNING, budget=100, batch=10, guesses=[Settings(0.95, "a", 0.1, True)])


def test_a_searchs_log_gives_the_true_shares(log, tmp_path):
    # With u from -2 to 3, u^2 has a variance of 50/9. The choice has one of 8/9.
    shares = gf.importance(TUNING, log)
    assert shares == pytest.approx(
        {"rate": 50 / 58, "kind": 8 / 58, "idle": 0, "flag": 0}, abs=0.04
    )
    assert (list(shares)[:2], sum(shares.values())) == (["rate", "kind"], pytest.approx(1))
    pd.DataFrame(log).to_csv(tmp_path / "log.csv", sep=";", decimal=",")
    for same in pd.DataFrame(log), tmp_path / "log.csv":
        assert gf.importance(TUNING, same) == pytest.approx(shares)


class Svm(NamedTuple):
    c: Unit
    idle: Unit


class Job(NamedTuple):
    model: Svm | None


def test_a_field_of_a_union_counts_only_in_its_branch():
    # Half the time it is c, of variance 1/12, and else 1/2. Each total effect is then 1/24 : 1/48.
    problem = gf.typed(Job, lambda it: it.model.c if it.model else 0.5)
    shares = gf.importance(problem, log_of(problem, budget=40, batch=20))
    assert shares == pytest.approx({"model.c": 2 / 3, "model": 1 / 3, "model.idle": 0}, abs=0.05)


@pytest.mark.parametrize(
    ("space", "objective", "first"),
    [
        (gf.Integers(0, 99, 3), lambda x: x[1] * 1e200, "gene.1"),
        (gf.Symbols("abc", 4), lambda x: x[2] == "a", "gene.2"),
        (gf.Shares(["sand", "lime", "clay"]), lambda x: x[1], "lime"),
    ],
)
def test_plain_spaces(space, objective, first):
    problem = gf.Problem(space, objective, where=lambda x: x[0] != x[1])
    assert next(iter(gf.importance(problem, log_of(problem, budget=30, batch=30)))) == first


def test_a_long_log_is_sampled():
    genes = gf.Reals(0, 1, 2).sample(20_000, gf.Seeded(1))[0].array.tolist()
    log = [{"gene.0": a, "gene.1": b, "score": a + 2 * b} for a, b in genes]
    figure = gf.plot_calls(gf.Problem(gf.Reals(0, 1, 2)), log)
    progress, bars, *_ = figure.axes
    assert progress.lines[-1].get_ydata()[-1] == min(row["score"] for row in log)
    assert [bar.get_width() for bar in bars.patches] == pytest.approx([0.8, 0.2], abs=0.02)


def test_a_poor_model_warns_and_does_not_rank():
    problem = gf.Problem(gf.Reals(0, 1, 4), scatter)
    log = log_of(problem, budget=60, batch=60)
    with pytest.warns(UserWarning, match="too little to rank"):
        assert set(gf.importance(problem, log).values()) == {0.25}
    assert "No ranking" in gf.plot_calls(problem, log).axes[1].texts[0].get_text()


@pytest.mark.parametrize(
    ("problem", "calls", "cause"),
    [
        (gf.Problem(gf.Permutations(5), scatter), 20, "cannot serve"),
        (gf.typed(Expr, miss), 20, "cannot serve"),
        (gf.Problem(gf.Reals(0, 1, 2), tuple, goals=["min", "max"]), 20, "several goals"),
        (gf.Problem(gf.Reals(0, 1, 2), sum), 9, "needs the scores of 10"),
        (gf.Problem(gf.Reals(0, 1, 2), lambda x: math.nan), 20, "the log has 0"),
        (gf.Problem(gf.Reals(0, 1, 2), lambda x: 0), 20, "every score in the log is the same"),
        (gf.Problem(gf.Reals(0, 1, 101), sum), 20, "up to 100 fields"),
    ],
)
def test_what_it_cannot_serve_is_refused(problem, calls, cause):
    with pytest.raises(gf.BadValueError, match=cause):
        gf.importance(problem, log_of(problem, budget=calls, batch=calls))


def test_the_picture_names_its_axes_and_marks_the_calls(log, tmp_path):
    progress, _, *panels = gf.plot_calls(TUNING, log).axes
    dots = {line.get_label(): len(line.get_xdata()) for line in progress.lines}
    failed = sum(math.isnan(row["score"]) for row in log)
    assert (dots["failed"], dots["infeasible"]) == (
        failed,
        sum(it["idle"] > 0.7 for it in log) - failed,
    )
    assert [(it.get_xlabel(), it.get_xscale()) for it in panels[:2]] == [
        ("rate", "log"),
        ("kind", "linear"),
    ]
    assert [it.get_text() for it in panels[1].get_xticklabels()] == ["a", "b", "c"]
    trees = gf.typed(Expr, miss)
    gf.plot_calls(trees, log_of(trees, budget=20), tmp_path / "calls.svg")
    assert "<svg" in (tmp_path / "calls.svg").read_text()


@pytest.mark.parametrize("as_text", [False, True])
def test_the_log_keeps_the_end_of_a_failed_programs_stderr(as_text):
    def simulate(genes):
        code = "import sys; sys.exit('step\\n' * 999 + 'the mesh is \\x1b[31mtangled')"
        command = [sys.executable, "-c", code]
        return (
            1
            if genes[0]
            else subprocess.run(command, check=True, capture_output=True, text=as_text)
        )

    with pytest.warns(UserWarning, match="1 of 2 calls failed"):
        log = log_of(gf.Problem(gf.Integers(0, 1, 1), simulate), catch=subprocess.SubprocessError)
    (error,) = filter(None, (row["error"] for row in log))
    assert error.endswith(r"step the mesh is \x1b[31mtangled")
    assert len(error) < 800
