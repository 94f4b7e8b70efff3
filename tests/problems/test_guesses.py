import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import genfold as gf
from tests.strategies import TYPED, populations, problems, rows, scatter, sources


@given(problems(), sources, st.data())
def test_guesses_replace_the_first_rows_and_shift_no_draw(problem, source, data):
    algorithm = gf.recommended(problem, 9, noisy=True)
    guesses = data.draw(populations(problem.space))
    guessed, drawn = gf.start(algorithm, source, guesses=guesses), gf.start(algorithm, source)
    assert rows(guessed.population) == rows(guesses) + rows(drawn.population)[len(guesses) :]
    assert guessed.source == drawn.source


@given(problems(plain=True), st.data())
def test_the_result_is_never_worse_than_the_best_guess(problem, data):
    guesses = rows(data.draw(populations(problem.space)))
    best, sign = (
        gf.solve(problem, guesses=guesses, budget=12, size=9).best,
        -1 if problem.maximize else 1,
    )
    assert sign * best.score <= min(sign * scatter(genes) for genes in guesses)


@pytest.mark.parametrize(
    ("space", "guess", "named"),
    [
        (gf.Integers(0, 9, 2), (1, 10), "gene 2 is 10, and must be a whole number from 0 to 9"),
        (gf.Integers(0, 9, 2), (1, 2.5), "gene 2 is 2.5"),
        (gf.Reals(0, 1, 2), (-1, 0), "gene 1 is -1"),
        (gf.Symbols("aé", 2), ("a", "e\u0301"), "gene 2 .*another Unicode form"),
        (gf.Permutations(3), (0, 1, 1), "gene 3 is 1"),
        (gf.Subsets(9, 2), (5, 2), "gene 2 is 2, .*above the gene before"),
        (TYPED[1].space, (10, 2, 0), "trees is 10"),
        (gf.Integers(0, 9, 2), (1,), "2 genes"),
        (gf.Integers(0, 9, 2), 1, "list of genes"),
    ],
)
def test_a_guess_outside_the_space_is_refused(space, guess, named):
    with pytest.raises(gf.BadValueError, match=f"guess 1: .*{named}"):
        gf.solve(gf.Problem(space, scatter), guesses=[guess])


@pytest.mark.parametrize("limit", ["size", "budget", "batch"])
def test_too_many_guesses_are_refused(limit):
    with pytest.raises(gf.BadValueError, match=f"3 chromosomes are given, but the {limit} is 2"):
        gf.solve(gf.Problem(gf.Integers(0, 999, 1), sum), guesses=[[1], [2], [3]], **{limit: 2})


def test_guesses_belong_to_generation_zero():
    algorithm = gf.hermawanto(gf.Problem(gf.Integers(0, 9, 1), sum))
    with pytest.raises(gf.BadValueError, match="generation 0"):
        gf.ask(algorithm, gf.start(algorithm, gf.Seeded(1)), guesses=[[1]])


@given(sources)
def test_the_search_for_numbers_begins_at_the_best_guess_though_others_score_better(source):
    algorithm = gf.recommended(gf.Problem(gf.Reals(0, 1000, 2), sum, maximize=True), batch=12)
    first = gf.start(algorithm, source, guesses=[(1, 1), (30, 30), (2, 2)])
    middle = np.median(gf.ask(algorithm, first).candidates.array)
    assert 15 < middle < 60
