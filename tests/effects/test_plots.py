import itertools
import math
import sys

import pytest

import genfold as gf
from tests.strategies import PAPER

SCORES = [math.nan, math.inf, 1e308, 4, 8]
ALGORITHM = gf.hermawanto(gf.Problem(gf.Integers(0, 4, 1), lambda genes: SCORES[genes[0]]), size=5)
FIRST = gf.start(ALGORITHM, gf.Seeded(1), gf.Population.of([[0], [1], [2], [3], [4]]))


def test_the_mean_leaves_out_what_is_not_finite():
    assert gf.history([FIRST])[0][:4] == (0, 5, 4, 1e308 / 3)


def test_states_are_drawn_with_both_lines_named(tmp_path):
    gf.plot(itertools.islice(gf.evolve(ALGORITHM, FIRST), 9), tmp_path / "run.svg")
    assert all(
        word in (tmp_path / "run.svg").read_text() for word in ("<svg", "best so far", "mean")
    )


def test_the_command_draws_a_png(genfold, tmp_path):
    assert genfold("solve", PAPER, "--seed", 1, "--plot", "run.png").status == 0
    assert (tmp_path / "run.png").read_bytes().startswith(b"\x89PNG")


def test_without_the_extra_the_command_says_what_to_install_before_it_searches(
    genfold, monkeypatch
):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    status, out, error = genfold("solve", PAPER, "--plot", "run.png")
    assert (status, out) == (2, "")
    assert "pip install matplotlib" in error


def test_no_states_is_an_error(tmp_path):
    with pytest.raises(gf.BadValueError, match="no state"):
        gf.plot([], tmp_path / "run.png")


@pytest.mark.parametrize(("goals", "panels"), [(2, 1), (3, 3), (6, 1)])
def test_with_no_path_the_figure_of_a_front_is_returned(goals, panels):
    problem = gf.Problem(gf.Reals(0, 1, goals), lambda genes: genes, goals=["min"] * goals)
    figure = gf.plot(gf.solve(problem, budget=40))
    assert (len(figure.axes), figure.get_suptitle()[:9]) == (panels, "The front")
