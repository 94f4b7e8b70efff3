import pickle
import re
from html.parser import HTMLParser

import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

import genfold as gf
from genfold.checks.errors import width
from genfold.explain import Crossing, Reset, as_html, as_text, paper_walkthrough, walk_through
from tests.strategies import PAPER, PAPER_ROWS, after, rates, rows, sizes, sources
from tests.test_paper import CROSSED, DRAWS, MUTATED

TEXTS = [
    PAPER,
    "2x = 10",
    "12/x < y; y != 2",
    "1/0 = x",
    "x^30 = y",
    "+".join(f"{'苹果' * 9}{i}" for i in range(25)) + "=9",
]
walks = st.builds(
    walk_through,
    st.builds(gf.equation, st.sampled_from(TEXTS), st.sampled_from([0, -(10**18)])),
    sources,
    size=sizes,
    crossover_rate=rates,
    mutation_rate=rates,
    generations=st.integers(1, 2),
)


def test_the_papers_generation_as_data():
    walk = paper_walkthrough()
    (worked,) = walk.generations
    assert worked.fitness == pytest.approx([1 / 94, 1 / 81, 1 / 84, 1 / 47, 1 / 95, 1 / 56])
    assert worked.cumulative[1] == pytest.approx(0.125824 + 0.146018, abs=1e-6)
    assert (worked.picks, worked.parents) == ((1, 2, 0, 5, 2, 3), (0, 3, 4))
    assert worked.crossings == (Crossing(0, 3, 1), Crossing(3, 4, 1), Crossing(4, 0, 2))
    assert worked.resets == (Reset(12, 2, 3, 8, 2), Reset(18, 4, 1, 4, 5))
    assert (rows(worked.crossed), rows(worked.after.population)) == (CROSSED, MUTATED)
    assert (worked.mean_before, worked.mean_after) == pytest.approx((451 / 6, 64))
    assert hash(pickle.loads(pickle.dumps(walk))) == hash(walk)


@pytest.mark.parametrize("render", [as_text, as_html])
def test_the_papers_figures_and_slips_are_shown(render):
    shown = " ".join(render(paper_walkthrough()).split())
    for figure in [
        "0.0106",
        "0.0845",
        "0.1258",
        "0.2718",
        "0.2010",
        "0.1910",
        "75.1667",
        "64.0000",
        "0.1254",
    ]:
        assert figure in shown
    for phrase in "77 and 47", "83 and 69", "third cut", "mutation position":
        assert phrase in shown


@given(walks)
def test_the_stages_add_up_to_the_real_step(walk):
    size = len(walk.generations[0].picks)
    algorithm = gf.hermawanto(walk.problem, size, walk.crossover_rate, walk.mutation_rate)
    for generation in walk.generations:
        selected = [rows(generation.before.population)[pick] for pick in generation.picks]
        children = list(map(list, selected))
        for pair in generation.crossings:
            children[pair.first][pair.cut :] = selected[pair.second][pair.cut :]
        assert (selected, children) == (
            rows(generation.selected),
            generation.crossed.array.tolist(),
        )
        for reset in generation.resets:
            children[reset.row][reset.column] = reset.new
        assert children == generation.after.population.array.tolist()
        assert generation.after == after(algorithm, walk.source, generation.number).scored


@given(walks)
def test_the_text_fits_eighty_columns(walk):
    assert max(map(width, as_text(walk).splitlines())) <= 80


class Page(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(markup)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


def test_the_page_is_self_contained_and_marks_what_changed():
    markup = as_html(paper_walkthrough())
    page = Page(markup)
    assert not re.search(r"https?:|url\(|@import|<script|src=", markup)
    titles = [attributes.get("title") for _, attributes in page.tags]
    assert titles.count("mutated") == 2
    assert titles.count("from the first parent") == 3 * 4 + (1 + 1 + 2)
    assert all(f"R{n}" in page.text and f"#{n}" in page.text for n in range(1, 7))
    assert f"rotate({360 * 0.201:.2f})" in markup


def test_the_users_text_stays_text_on_the_page():
    walk = walk_through(gf.equation("a <script> b"), gf.Seeded(1))
    page = Page(as_html(attrs.evolve(walk, notes=("<script>&amp;",))))
    assert "script" not in {tag for tag, _ in page.tags}
    assert "a < script; script > b" in page.text
    assert "<script>&amp;" in page.text


@pytest.mark.parametrize(
    ("draws", "message"),
    [
        (DRAWS[:3], "at selection in generation 1: .* wanted a number from 0"),
        (DRAWS[:13], "at crossover in generation 1: .* whole number from 1 to 3"),
        (DRAWS[:-1], "at mutation in generation 1: .* whole number from 0 to 30"),
        ([*DRAWS, 0.5], r"left over after mutation in generation 1: \[0.5\]; wanted 19"),
    ],
)
def test_draws_that_do_not_come_out_even_are_placed(draws, message):
    with pytest.raises(gf.BadValueError, match=message):
        walk_through(gf.equation(PAPER), gf.Scripted(draws), gf.Population.of(PAPER_ROWS))
