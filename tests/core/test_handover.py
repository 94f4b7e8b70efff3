"""A state that one algorithm made goes on under another, and loses nothing."""

import attrs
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
