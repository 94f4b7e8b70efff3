"""What an unasked result does to a state's counters, its front and its learner."""

import attrs
import pytest

import genfold as gf
from genfold.core.state import archive_of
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


def test_guesses_after_known_results_are_no_children_of_a_learner():
    algorithm = attrs.evolve(gf.recommended(SQUARE), scoring="children", learner=lambda _: Count())
    state = gf.observe(algorithm, gf.Seeded(1), [((9, 9), 18)], guesses=[(1, 2)])
    brood = gf.ask(algorithm, state)
    assert rows(brood.candidates) == [(1, 2), (60, 60)]
    assert gf.tell(algorithm, brood, [3, 120]).memory is None


@attrs.frozen
class Count:
    generations: int = 0

    def propose(self, state, breed):
        return gf.Population.of([(50, 50), (60, 60)]), self, state.source

    def learn(self, children):
        return Count(self.generations + 1)


def test_a_users_learner_begins_again_only_at_a_new_best():
    algorithm = attrs.evolve(gf.recommended(SQUARE), learner=lambda state: Count())
    state = after(algorithm, gf.Seeded(1), 3)
    worse, better = (gf.observe(algorithm, state, [((x, x), 2 * x)]) for x in (100, 0))
    assert (worse.memory, better.memory) == (Count(3), None)


def test_a_worse_result_leaves_the_learner_to_begin_where_it_would_have():
    algorithm = gf.recommended(SQUARE, batch=8)
    for guesses in (), [(1, 1)]:
        state = gf.start(algorithm, gf.Seeded(1), guesses=guesses)
        worse = gf.observe(algorithm, state, [((100, 100), 200)])
        assert archive_of(worse).best_guess == archive_of(state).best_guess


def test_a_replicate_finds_its_first_reading_wherever_that_is_kept():
    line = gf.Problem(gf.Reals(0, 100, 1), lambda it: (it[0], -it[0]), goals=("min", "min"))
    for problem, generations in (SQUARE, 60), (line, 40):
        algorithm = gf.recommended(problem)  # which keeps no cache
        state = after(algorithm, gf.Seeded(1), generations)
        kept = state.front if problem.goals else state.top(100)
        row = len(kept) * 3 // 4
        genes, scores = kept.population[row].genes, kept.objectives[row]
        again = gf.Outcome(*(scores - 1000))
        assert gf.observe(algorithm, state, [(genes, again)]).best.score == pytest.approx(
            scores[0] - 500
        )


def test_a_noisy_top_keeps_its_evidence_when_a_result_is_observed():
    algorithm = gf.recommended(SQUARE, noisy=True)
    state = after(algorithm, gf.Seeded(1), 5)
    assert gf.observe(algorithm, state, [((100, 100), 200)]).top(5) == state.top(5)


def test_earlier_results_that_lack_a_constraint_get_a_warning():
    problem = gf.Problem(SQUARE.space, lambda it: gf.Outcome(0, violations={"a": 1, "b": 1}))
    with pytest.warns(UserWarning, match=r"no violation for the constraints \['b'\]"):
        gf.solve(problem, known=[((1, 1), gf.Outcome(0, violations={"a": 1}))], budget=1)


def test_a_front_of_known_results_counts_its_stall_from_generation_zero():
    problem = gf.Problem(SQUARE.space, lambda it: (9, 9), goals=("min", "min"))
    assert gf.solve(problem, known=[((1, 1), (0, 0))], until=gf.Stalled(3)).generation == 3


@pytest.mark.parametrize("batch", [None, 4])
def test_replicates_keep_their_count_from_one_generation_to_the_next(batch):
    algorithm, genes = gf.recommended(SQUARE, batch=batch), (50, 50)
    state = gf.observe(algorithm, after(algorithm, gf.Seeded(1), 1), [(genes, -3), (genes, -6)])
    state = gf.step(algorithm, state)
    assert archive_of(state).cache.find(gf.Population.of([(50.0, 50.0)]))[0].all()
    assert gf.observe(algorithm, state, [(genes, -12)]).best.score == -7
