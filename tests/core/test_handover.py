"""A state that one algorithm made goes on under another, and loses nothing."""

import attrs
from hypothesis import given

import genfold as gf
from tests.strategies import rows, scatter, sources

PROBLEM = gf.Problem(gf.Integers(0, 5, 3), scatter)
PAPERS = gf.hermawanto(PROBLEM)


def told(algorithm, origin, generations):
    """Give the last state, and the chromosomes that were scored on the way."""
    scored = []
    for _ in range(generations):
        brood = gf.ask(algorithm, origin)
        origin = gf.tell(algorithm, brood, map(scatter, rows(brood.candidates)))
        scored += rows(brood.candidates)
    return origin, scored


@given(sources)
def test_a_state_that_keeps_its_best_chromosomes_goes_on_keeping_them(source):
    first, earlier = told(gf.recommended(PROBLEM, size=6), source, 1)
    final, later = told(PAPERS, first, 8)
    expected = sorted(dict.fromkeys(earlier + later), key=scatter)
    assert rows(final.top(100).population) == expected


@given(sources)
def test_a_thrifty_algorithm_never_pays_for_the_population_that_it_took_over(source):
    first = gf.start(PAPERS, source)
    _, later = told(gf.recommended(PROBLEM, size=6, batch=30), first, 8)
    assert len(later) == len(set(later)) == 6**3 - len(set(rows(first.population)))


@given(sources)
def test_a_restart_keeps_the_size_of_the_state(source):
    flat = gf.hermawanto(attrs.evolve(PROBLEM, objective=lambda genes: 0))
    stuck = gf.step(attrs.evolve(flat, patience=1), gf.start(flat, source))
    restarted = gf.step(attrs.evolve(flat, patience=1, size=9), stuck)
    assert (stuck.stagnant, restarted.stagnant, len(restarted.population)) == (1, 0, 6)
