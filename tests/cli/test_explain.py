from pathlib import Path

import attrs
import pytest

import genfold as gf
from genfold.explain import as_html, as_text, paper_walkthrough, walk_through
from tests.strategies import PAPER, PAPER_ROWS
from tests.test_paper import DRAWS


def test_with_no_arguments_it_is_the_papers_generation(genfold):
    assert genfold("explain") == (0, as_text(paper_walkthrough()), "")
    assert genfold("explain", "--html", "page.html").status == 0
    assert Path("page.html").read_text(encoding="utf-8") == as_html(paper_walkthrough())


@pytest.mark.parametrize(
    "form", ["{},{},{},{}", "{} {} {} {}", "[{:02};{:02};{:02};{:02}]", "({}, {}, {}, {})"]
)
def test_a_learner_can_type_the_exercise_in(genfold, form):
    chromosomes = [word for row in PAPER_ROWS for word in ("--chromosome", form.format(*row))]
    result = genfold("explain", PAPER, *chromosomes, "--draws", " ".join(map(str, DRAWS)))
    assert result == (0, as_text(attrs.evolve(paper_walkthrough(), notes=())), "")


def test_every_flag_reaches_the_walkthrough(genfold):
    flags = (
        "--range -5..5 --seed 4 --size 3 --generations 2 --crossover-rate 0.9 --mutation-rate 0.5"
    )
    walk = walk_through(
        gf.equation("-x + y = 3", -5, 5),
        gf.Seeded(4),
        size=3,
        generations=2,
        crossover_rate=0.9,
        mutation_rate=0.5,
    )
    assert genfold("explain", "-x + y = 3", *flags.split()).out == as_text(walk)
    assert "seed 4" in as_text(walk)
