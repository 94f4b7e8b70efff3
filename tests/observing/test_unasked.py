"""What an unasked result does to a state's counters, its front and its learner."""

import attrs
import pytest

import genfold as gf
from tests.strategies import after, rows

SQUARE = gf.Problem(gf.Reals(0, 100, 2), sum)


def test_only_a_new_best_resets_the_patience_and_the_generation_of_the_best():
    algorithm = attrs.evolve(gf.hermawanto(SQUARE, 4, 0, 0), patience=50)
    state = after(algorithm, gf.Seeded(1), 5)
    worse, better = (gf.observe(algorithm, state, [((x, x), 2 * x)]) for x in (100, 0))
    assert (worse.stagnant, worse.best) == (5, state.best)
    assert (better.stagnant, better.best.generation, better.generation) == (0, 5, 5)


@pytest.mark.parametrize("is_at_the_start", [True, False])
def test_a_learner_that_has_not_begun_begins_beside_the_best_result(is_at_the_start):
    algorithm, source = gf.recommended(SQUARE, batch=8), gf.Seeded(1)
    state = source if is_at_the_start else gf.start(algorithm, source)
    state = gf.observe(algorithm, state, [((70, 70), -5)])
    assert state.generation == 0
    samples = gf.ask(algorithm, state).candidates.array[1:]  # the first may be a model's minimum
    assert abs(samples - 70).max() < 20


def test_a_replicate_that_spoils_one_member_leaves_the_rest_of_the_front():
    algorithm = gf.recommended(gf.Problem(gf.Integers(0, 999, 1), goals=("min", "min")))
    state = gf.observe(algorithm, gf.Seeded(1), [((x,), (x, 150 - x)) for x in range(150)])
    assert len(state.front) == 150
    state = gf.observe(algorithm, state, [((140,), (140, 90)), ((500,), (500, -1))])
    assert rows(state.front.population) == [(x,) for x in (*range(140), *range(141, 150), 500)]


def test_guesses_after_known_results_lead_a_whole_brood():
    algorithm = gf.recommended(SQUARE, size=6)
    state = gf.observe(algorithm, gf.Seeded(1), [((9, 9), 18)], guesses=[(1, 2)])
    asked = rows(gf.ask(algorithm, state).candidates)
    assert asked[0] == (1, 2)
    assert len(asked) > 1
