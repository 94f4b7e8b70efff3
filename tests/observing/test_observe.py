"""`observe`: asked results in any order, unasked ones, and replicates."""

import itertools
import json
import math
import statistics

import attrs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import genfold as gf
from tests.strategies import (
    Counted,
    after,
    algorithms,
    populations,
    rows,
    scatter,
    sources,
    with_objective,
)

LINE = gf.Problem(gf.Integers(0, 999, 1))
LAB = gf.recommended(LINE, batch=4)


def results_of(problem, population):
    return [(genes, problem.objective(genes)) for genes in rows(population)]


def saved_and_loaded(state, algorithm, folder):
    gf.save(state, folder / "run.json")
    loaded = gf.load(folder / "run.json", algorithm, check_scores=False)
    assert loaded == state
    return loaded


def two_wells(genes):
    """A wide well, and far from it a deeper one that is too narrow to be found by chance."""
    return min(1 + sum((x + 3) ** 2 for x in genes), 1e3 * sum((x - 4) ** 2 for x in genes))


@settings(max_examples=2 * settings().max_examples)
@given(algorithms(), sources, st.integers(-1, 3), st.data())
def test_results_in_any_order_and_parts_give_the_state_that_tell_gives(
    tmp_path, algorithm, source, generation, data
):
    state, guesses = source, ()
    if generation >= 0:
        state = after(algorithm, source, generation)
    elif data.draw(st.booleans()):
        guesses = algorithm.problem.space.sample(1, gf.Seeded(3))[0]
    brood = gf.ask(algorithm, state, guesses=guesses)
    pairs = results_of(algorithm.problem, brood.candidates)
    expected, left = (
        gf.tell(algorithm, brood, [r for _, r in pairs]),
        data.draw(st.permutations(pairs)),
    )
    for turn in itertools.count():
        count = data.draw(st.integers(1, len(left))) if left else 0
        state = gf.observe(algorithm, state, left[:count], guesses=() if turn else guesses)
        state, left = saved_and_loaded(state, algorithm, tmp_path), left[count:]
        if not left:
            break
        assert sorted(rows(gf.ask(algorithm, state).candidates)) == sorted(
            genes for genes, _ in left
        )
        assert gf.step(algorithm, state) == expected
    assert state == expected


@settings(max_examples=2 * settings().max_examples)
@given(algorithms(), sources, st.booleans(), st.data())
def test_unasked_results_count_for_all_but_the_budget(tmp_path, algorithm, source, waits, data):
    problem, state = algorithm.problem, after(algorithm, source, 2)
    asked = gf.ask(algorithm, state).candidates
    if waits and len(asked) > 1:
        state, asked = gf.observe(algorithm, state, results_of(problem, asked[:1])), asked[1:]
    given = [
        p
        for p in results_of(problem, data.draw(populations(problem.space)))
        if p[0] not in rows(asked)
    ]
    if not given:
        return
    told = saved_and_loaded(gf.observe(algorithm, state, given), algorithm, tmp_path)
    assert (told.evaluations, told.generation) == (state.evaluations, state.generation)
    if state.evaluations > after(algorithm, source, 2).evaluations:
        assert gf.ask(algorithm, told).candidates == asked
    objective = Counted(problem.objective)
    final = gf.run(with_objective(algorithm, objective), told, gf.Generations(6))
    assert final.evaluations == told.evaluations + len(objective.calls)
    for each in told, final:
        top = rows(each.top(100).population)
        assert len(top) == 100 or {genes for genes, _ in given} <= set(top)
    if algorithm.scoring == "new":
        assert not {genes for genes, _ in given} & set(objective.calls)


@pytest.mark.parametrize("recipe", [gf.hermawanto, gf.recommended])
def test_an_unasked_result_joins_the_population_only_if_it_is_good_enough(recipe):
    algorithm = recipe(gf.Problem(gf.Integers(0, 999, 2), sum))
    state = after(algorithm, gf.Seeded(1), 3)
    told = gf.observe(algorithm, state, [((500, 1), -1), ((999, 999), 1998)])
    assert sorted(told.scores) == [-1, *sorted(state.scores)[:-1]]
    assert told.best == gf.Best(gf.Chromosome((500, 1)), -1, 3)


@pytest.mark.parametrize("parts", [[[1, 3, 8]], [[1], [3], [8]], [[1, math.nan, 3], [8]]])
@pytest.mark.parametrize("recipe", [gf.hermawanto, gf.recommended])
def test_replicates_get_their_mean(recipe, parts, tmp_path):
    algorithm = recipe(LINE)
    state = gf.observe(algorithm, gf.Seeded(1), [((500,), 3.5)])
    for readings in parts:
        state = gf.observe(algorithm, state, [((7,), reading) for reading in readings])
        state = saved_and_loaded(state, algorithm, tmp_path)
    assert (rows(state.top(5).population), state.top(5).scores.tolist()) == (
        [(500,), (7,)],
        [3.5, 4],
    )
    assert (state.best.score, min(state.scores), state.evaluations) == (3.5, 3.5, 0)


def test_a_replicate_can_take_a_member_off_the_front():
    algorithm = gf.recommended(attrs.evolve(LINE, goals=("min", "min")))
    state = gf.observe(algorithm, gf.Seeded(1), {(1,): (0, 0), (2,): (1, 1)})
    assert gf.observe(algorithm, state, [((1,), (4, 4))]).front.objectives.tolist() == [[1, 1]]


@pytest.mark.parametrize("batch", [None, 8])
@pytest.mark.parametrize("offset", [0.01, 0.03])
def test_cma_es_follows_up_a_good_point_far_away(batch, offset):
    """The first is a record, and the second is not quite."""
    problem = gf.Problem(gf.Reals(-5, 5, 4), two_wells)
    algorithm, point = gf.recommended(problem, batch=batch), (4 + offset,) * 4
    state = gf.run(algorithm, gf.start(algorithm, gf.Seeded(1)), gf.Evaluations(60))
    told = gf.observe(algorithm, state, [(point, two_wells(point))])
    finals = [gf.run(algorithm, each, gf.Evaluations(1200)).best.score for each in (state, told)]
    assert finals == [pytest.approx(1), pytest.approx(0, abs=1e-6)]


def test_the_pyramid_climbs_from_an_unasked_string():
    def hidden_peak(bits):
        return 40 - sum(bits) if sum(bits) > 36 else 5 + sum(bits)

    algorithm = gf.recommended(gf.Problem(gf.Integers(0, 1, 40), hidden_peak))
    told = gf.observe(algorithm, after(algorithm, gf.Seeded(1), 30), [([0] * 3 + [1] * 37, 3)])
    assert gf.run(algorithm, told, gf.Generations(90)).best.score == 0


def test_sixty_earlier_results_make_twelve_calls_go_far():
    problem = gf.Problem(gf.Reals(-5, 5, 3), lambda x: sum((gene - 1) ** 2 for gene in x))
    ratios = []
    for seed in range(5):
        known = results_of(problem, problem.space.sample(60, gf.Seeded(seed))[0])
        final = gf.solve(problem, seed, known=known, budget=12)
        assert final.evaluations == 12
        ratios.append(gf.solve(problem, seed, budget=12).best.score / final.best.score)
    assert statistics.median(ratios) > 10


def test_guesses_come_first_after_known_results(tmp_path):
    objective, guesses = Counted(), [(1, 2), (3, 4)]
    problem = gf.Problem(gf.Integers(0, 999, 2), objective)
    gf.solve(problem, known=[((9, 9), 5)], guesses=guesses, budget=9)
    assert (objective.calls[:2], len(objective.calls)) == (guesses, 9)
    algorithm = gf.recommended(problem, batch=5)
    state = gf.observe(algorithm, gf.Seeded(1), [((9, 9), 5)], guesses=guesses)
    plate = rows(gf.ask(algorithm, saved_and_loaded(state, algorithm, tmp_path)).candidates)
    assert (plate[:2], len(plate)) == (guesses, 5)


def test_results_outside_the_space_are_counted_and_left_out():
    with pytest.warns(UserWarning, match="2 results are outside the space"):
        state = gf.observe(LAB, gf.Seeded(1), [((1000,), 0), ((5,), 1), ((-1,), 0)])
    assert rows(state.top(9).population) == [(5,)]


def test_other_settings_lose_no_result_of_a_waiting_brood():
    first = gf.ask(LAB, gf.Seeded(1)).candidates
    state, other = gf.observe(LAB, gf.Seeded(1), [(first[3], -1)]), gf.recommended(LINE, batch=2)
    final = gf.tell(other, gf.ask(other, state), [5, 6])
    assert (final.best.chromosome, final.evaluations) == (first[3], 3)


def test_after_an_exception_ask_begins_anew_and_run_goes_on():
    algorithm = with_objective(LAB, Counted(fails_at=6))
    with pytest.raises(KeyboardInterrupt) as caught:
        after(algorithm, gf.Seeded(1), 3)
    state = gf.observe(algorithm, gf.last_state(caught.value), [((0,), -99)])
    assert len(gf.ask(algorithm, state).candidates) == 4
    final = gf.run(algorithm, state, gf.Generations(1))
    assert (final.evaluations, final.best.score) == (8, -99)


def test_only_what_is_new_needs_version_3(tmp_path):
    first = results_of(gf.Problem(LINE.space, scatter), gf.ask(LAB, gf.Seeded(1)).candidates)
    for results, version in (first, 1), (first[:2], 3), ([((0,), 1)], 3):
        gf.save(gf.observe(LAB, gf.Seeded(1), results), tmp_path / "run.json")
        assert json.loads((tmp_path / "run.json").read_text())["version"] == version


@pytest.mark.parametrize(
    ("results", "named"),
    [
        ([], "no result in the space"),
        ([1, 2], "result 1: give a pair"),
        ([((1,), 2), ((1, 2), 3)], "result 2: .*1 genes"),
        ([((1,), "high")], "it has 'high'"),
        (b"results.csv", "or the path of a file"),
        (gf.Scored(gf.Population.of([[1]]), [1], maximize=True), "maximize=True"),
    ],
)
def test_what_is_no_result_is_named(results, named):
    with pytest.raises(gf.BadValueError, match=named):
        gf.observe(LAB, gf.Seeded(1), results)
