"""A state that one algorithm made goes on under another, and loses nothing."""

import attrs
import pytest
from hypothesis import given

import genfold as gf
from tests.strategies import Counted, rows, scatter, sources, with_objective

PROBLEM = gf.Problem(gf.Integers(0, 5, 3), scatter)
PAPERS = gf.hermawanto(PROBLEM)


@given(sources)
def test_a_state_that_keeps_its_best_chromosomes_goes_on_keeping_them(source):
    objective = Counted()
    first = gf.start(with_objective(gf.recommended(PROBLEM, size=6), objective), source)
    final = gf.run(with_objective(PAPERS, objective), first, gf.Generations(8))
    expected = sorted(dict.fromkeys(objective.calls), key=scatter)
    assert rows(final.top(100).population) == expected


@given(sources)
def test_an_algorithm_with_a_cache_never_pays_for_the_population_that_it_took_over(source):
    first, objective = gf.start(PAPERS, source), Counted()
    caching = with_objective(gf.recommended(PROBLEM, size=6, batch=30), objective)
    gf.run(caching, first, gf.Generations(8))
    later = objective.calls
    assert len(later) == len(set(later)) == 6**3 - len(set(rows(first.population)))


@given(sources)
def test_a_restart_keeps_the_size_of_the_state(source):
    flat = gf.hermawanto(attrs.evolve(PROBLEM, objective=lambda genes: 0))
    stuck = gf.step(attrs.evolve(flat, patience=1), gf.start(flat, source))
    restarted = gf.step(attrs.evolve(flat, patience=1, size=9), stuck)
    assert (stuck.stagnant, restarted.stagnant, len(restarted.population)) == (1, 0, 6)


@pytest.mark.parametrize("maximize", [False, True])
def test_a_state_that_keeps_no_top_shows_its_best_and_its_population(maximize):
    algorithm = gf.hermawanto(gf.Problem(gf.Integers(0, 10**6, 1), maximize=maximize), 2, 0, 1)
    state, sign = gf.Seeded(2), -1 if maximize else 1
    for scores in [1, 9], [3, 2]:
        state = gf.tell(algorithm, gf.ask(algorithm, state), [sign * it for it in scores])
    assert state.top(5).scores.tolist() == [sign * it for it in (1, 2, 3)]
    assert state.top(5).maximize is maximize
    with pytest.raises(gf.BadValueError, match="count must be at least 1"):
        state.top(0)


def test_scoring_the_elders_again_never_loses_an_earlier_best():
    paper = gf.hermawanto(gf.Problem(gf.Integers(0, 10**6, 1)), 1, 0, 1)
    algorithm = attrs.evolve(paper, scoring="all")
    first = gf.tell(algorithm, gf.ask(algorithm, gf.Seeded(1)), [1])
    assert gf.tell(algorithm, gf.ask(algorithm, first), [5, 6]).best == first.best


def test_guesses_are_refused_beside_a_whole_population_and_an_empty_list_is_none():
    algorithm = gf.hermawanto(gf.Problem(gf.Integers(0, 9, 1), sum), 1)
    with pytest.raises(gf.BadValueError, match="no room for guesses"):
        gf.start(algorithm, gf.Seeded(1), gf.Population.of([[1]]), guesses=[[2]])
    state = gf.start(algorithm, gf.Seeded(1))
    assert gf.ask(algorithm, state, guesses=[]) == gf.ask(algorithm, state)
