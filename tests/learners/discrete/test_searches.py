"""What `recommended` finds in discrete spaces. Each best answer is known by construction."""

import math
from dataclasses import astuple, make_dataclass
from itertools import count
from typing import Annotated

import pytest

import genfold as gf
from tests.strategies import after, rows

CIRCLE = [(math.cos(math.tau * town / 30), math.sin(math.tau * town / 30)) for town in range(30)]
TEXT = "the quick brown fox jumps"
LETTERS = gf.Symbols(sorted(set(TEXT)), len(TEXT))


def detour(order):
    steps = sum(math.dist(CIRCLE[order[i - 1]], CIRCLE[order[i]]) for i in range(30))
    return round(steps - 30 * math.dist(*CIRCLE[:2]), 6)


def misplaced(order):
    return sum(abs(item - place) for place, item in enumerate(order))


def typos(letters):
    return sum(letter != wanted for letter, wanted in zip(letters, TEXT, strict=True))


def coupled_bowl(x):
    return sum(sum(gene - 137 for gene in x[: end + 1]) ** 2 for end in range(len(x)))


def cheapest_cover(x):
    """The first three genes are the cheapest, and can just meet the need."""
    cost = sum((1 + place) * gene for place, gene in enumerate(x))
    return gf.Outcome(cost - 54, violations=[27 - sum(x)])


def partly_failing(letters):
    return math.nan if letters[0] == "x" else math.inf if "z" in letters else typos(letters)


@pytest.mark.parametrize(
    ("space", "objective", "calls"),
    [
        (gf.Permutations(30), detour, 1500),
        (gf.Permutations(30), misplaced, 2500),
        (LETTERS, typos, 1200),
        (LETTERS, partly_failing, 2000),
        (gf.Subsets(200, 10), lambda members: sum(members) - 45, 2500),
        (gf.Integers(0, 9, 20), cheapest_cover, 1200),
        (gf.Integers(0, 1, 400), sum, 1200),
        (gf.Integers(-(10**6), 10**6, 12), coupled_bowl, 1000),
    ],
)
def test_it_is_solved_in_few_calls(space, objective, calls):
    problem = gf.Problem(space, objective, target=0)
    assert gf.Solved().reached(problem, gf.solve(problem, 1, gf.Solved() | gf.Evaluations(calls)))


@pytest.mark.parametrize("budget", [40, 1500])
def test_wide_integers_and_their_typed_record_get_the_same_search(budget):
    fields = [(name, Annotated[int, gf.Between(-1000, 1000)]) for name in "abcdefghij"]
    typed = gf.typed(make_dataclass("Ten", fields), lambda it: coupled_bowl(astuple(it)))
    plain = gf.Problem(gf.Integers(-1000, 1000, 10), coupled_bowl)
    one, other = (gf.solve(each, 1, budget=budget).best.score for each in (typed, plain))
    assert one / 10 <= other <= 10 * one


def test_a_guess_in_a_long_tour_is_built_on():
    guess = [*range(100), *range(199, 99, -1), *range(200, 300)]
    problem = gf.Problem(gf.Permutations(300), misplaced)
    assert gf.solve(problem, 1, budget=400, guesses=[guess]).best.score < 0.9 * misplaced(guess)


def test_the_walker_jumps_to_an_unasked_result():
    algorithm, hint = gf.recommended(gf.Problem(LETTERS, typos)), tuple("o" + TEXT[1:])
    state = gf.observe(algorithm, after(algorithm, gf.Seeded(1), 5), [(hint, 1)])
    assert max(map(typos, rows(gf.ask(algorithm, state).candidates))) <= 3


def test_the_sweep_finds_a_whole_front():
    def ends(bits):
        text = "".join(map(str, bits))
        return len(text) - len(text.lstrip("1")), len(text) - len(text.rstrip("0"))

    final = gf.solve(gf.Problem(gf.Integers(0, 1, 16), ends, goals=("max", "max")), 1, budget=1500)
    assert sorted(map(ends, rows(final.front.population))) == [(k, 16 - k) for k in range(17)]


@pytest.fixture
def short_stops(monkeypatch):
    monkeypatch.setattr("genfold.recipes.stopping._STALL", 10)
    monkeypatch.setattr("genfold.recipes.stopping._MOST_CALLS", 400)
    monkeypatch.setattr("genfold.recipes.stopping._MOST_CALLS_PER_MEMBER", 1)


@pytest.mark.usefixtures("short_stops")
def test_with_no_budget_a_run_waits_three_times_as_long_as_its_last_gain_took():
    calls = count()
    final = gf.solve(gf.Problem(LETTERS, lambda _: -min(next(calls), 60)))
    assert final.generation == 4 * final.best.generation > final.best.generation + 10


@pytest.mark.usefixtures("short_stops")
def test_with_no_budget_a_run_that_gains_goes_on_past_the_most_calls():
    calls = count()
    final = gf.solve(gf.Problem(LETTERS, lambda _: -min(next(calls), 600)))
    assert final.best.score == -600
    assert final.evaluations < 700
