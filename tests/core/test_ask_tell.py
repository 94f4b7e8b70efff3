"""`ask` and `tell`, as a lab would use them."""

import pickle
import warnings

import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import genfold as gf
from tests.strategies import after, algorithms, rows, scatter, sources, spaces

SPACE = gf.Integers(0, 9, length=3)
LAB = gf.recommended(gf.Problem(SPACE), size=4)


def by_hand(algorithm, origin):
    brood = gf.ask(algorithm, origin)
    return gf.tell(algorithm, brood, map(algorithm.problem.objective, rows(brood.candidates)))


@given(algorithms(), st.sampled_from(["new", "children", "all"]), st.none() | st.just(1), sources)
def test_step_equals_ask_score_tell(algorithm, scoring, patience, source):
    algorithm = attrs.evolve(algorithm, scoring=scoring, patience=patience or algorithm.patience)
    state = gf.start(algorithm, source)
    assert state == by_hand(algorithm, source)
    for _ in range(5):
        assert by_hand(algorithm, state) == gf.step(algorithm, state)
        state = gf.step(algorithm, state)


@given(algorithms(), sources)
def test_asking_again_gives_the_same_brood_and_telling_again_the_same_state(algorithm, source):
    state = after(algorithm, source, 2)
    brood = gf.ask(algorithm, state)
    assert len({brood, gf.ask(algorithm, state), pickle.loads(pickle.dumps(brood))}) == 1
    results = list(map(algorithm.problem.objective, rows(brood.candidates)))
    assert gf.tell(algorithm, brood, results) == gf.tell(algorithm, brood, results)


def test_a_lab_goes_on_from_a_file_each_day(tmp_path):
    origin = gf.Seeded(7)
    for _ in range(4):
        measured = [scatter(genes) for genes in rows(gf.ask(LAB, origin).candidates)]
        gf.save(gf.tell(LAB, gf.ask(LAB, origin), measured), tmp_path / "lab.json")
        origin = gf.load(tmp_path / "lab.json", gf.recommended(gf.Problem(SPACE), size=4))
    assert origin == after(gf.recommended(gf.Problem(SPACE, scatter), size=4), gf.Seeded(7), 3)


def test_without_an_objective_the_error_says_what_to_do():
    state = gf.tell(LAB, gf.ask(LAB, gf.Seeded(1)), [1, 2, 3, 4])
    for call in (
        lambda: gf.solve(LAB.problem),
        lambda: gf.start(LAB, gf.Seeded(1)),
        lambda: gf.step(LAB, state),
        lambda: gf.run(LAB, state, gf.Generations(1)),
    ):
        with pytest.raises(gf.BadValueError, match=r"no objective.*ask\(.*tell\("):
            call()


@pytest.mark.parametrize(
    "results",
    [
        (1, 2.0, np.float32(3), np.array(4)),
        np.arange(1, 5, dtype=np.uint8),
        np.array([1, 2, 3, 4], object),
        range(1, 5),
        [gf.Outcome(score) for score in (1, 2, 3, 4)],
        gf.Outcome(np.arange(1, 5)),
    ],
)
def test_tell_takes_whatever_an_objective_may_return(results):
    assert gf.tell(LAB, gf.ask(LAB, gf.Seeded(1)), results).scores.tolist() == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("results", "named"),
    [
        ([1, 2, 3], r"tell got \[1, 2, 3\] for 4 chromosomes.*not 3"),
        (5, "got 5 for 4"),
        ("1234", "got '1234' for 4"),
        ([1, 2, "3", 4], "got '3' for"),
        ([1, None, 3, 4], "got None for"),
        ({1, 2, 3, 4}, "in their order"),
        (dict.fromkeys(range(4), 0.5), "in their order"),
        (gf.Scored(gf.Population.of([(1, 2, 3)]), [1]), "not those of the brood"),
    ],
)
def test_bad_results_are_named_and_the_brood_is_still_good(results, named):
    brood = gf.ask(LAB, gf.Seeded(1))
    with pytest.raises(gf.BadValueError, match=named):
        gf.tell(LAB, brood, results)
    assert gf.tell(LAB, brood, [1, 2, 3, 4]).best.score == 1


@pytest.mark.parametrize(
    "other",
    [gf.Problem(gf.Integers(0, 8, 3)), gf.Problem(SPACE, maximize=True), gf.Problem(SPACE, sum)],
)
def test_a_brood_from_another_problem_is_refused(other):
    with pytest.raises(gf.BadValueError, match="from another problem"):
        gf.tell(gf.recommended(other, size=4), gf.ask(LAB, gf.Seeded(1)), [1, 2, 3, 4])


def test_swapped_arguments_are_named(tmp_path):
    brood = gf.ask(LAB, gf.Seeded(1))
    state = gf.tell(LAB, brood, [1, 2, 3, 4])
    for call, named in [
        (lambda: gf.step(state, LAB), "wanted an Algorithm"),
        (lambda: gf.ask(state, LAB), "wanted an Algorithm"),
        (lambda: gf.evolve(state, LAB), "wanted an Algorithm"),
        (lambda: gf.tell(brood, LAB, []), "wanted an Algorithm"),
        (lambda: gf.tell(LAB, state, []), "the Brood that ask gave"),
        (lambda: gf.tell(LAB, [1, 2, 3, 4], brood), "the Brood that ask gave"),
        (lambda: gf.ask(LAB, 7), "not a random source"),
        (lambda: gf.start(LAB, state), "not a random source"),
        (lambda: gf.load(LAB, "run.json"), "wanted an Algorithm"),
        (lambda: gf.save(brood, tmp_path / "run.json"), "ask again"),
    ]:
        with pytest.raises(gf.BadValueError, match=named):
            call()


@pytest.mark.parametrize("rounds", [1, 3])
def test_a_lab_is_warned_when_another_budget_changes_its_candidates(rounds, tmp_path):
    problem, state = gf.Problem(gf.Reals(0, 1, 3)), gf.Seeded(1)
    short, long = (gf.recommended(problem, batch=8, budget=budget) for budget in (48, 20_000))
    for _ in range(rounds):
        state = gf.tell(short, gf.ask(short, state), list(range(8)))
    gf.save(state, tmp_path / "lab.json")
    with pytest.warns(UserWarning, match="other candidates"):
        loaded = gf.load(tmp_path / "lab.json", long)
    assert gf.ask(long, loaded).candidates != gf.ask(short, state).candidates


def test_a_brood_may_be_told_to_an_equal_algorithm():
    one, other = (gf.hermawanto(gf.Problem(gf.Integers(0, 9, 2), target=0.5)) for _ in range(2))
    brood = gf.ask(one, gf.Seeded(1))
    assert gf.tell(other, brood, [1] * 6) == gf.tell(one, brood, [1] * 6)


def test_scores_may_come_with_a_copy_of_the_candidates():
    brood = gf.ask(LAB, gf.Seeded(1))
    scored = gf.Scored(gf.Population.of(rows(brood.candidates)), [1, 2, 3, 4])
    assert gf.tell(LAB, brood, scored) == gf.tell(LAB, brood, [1, 2, 3, 4])


lab_settings = st.fixed_dictionaries(
    {"noisy": st.booleans()}, optional={"budget": st.integers(9, 400), "batch": st.integers(2, 9)}
)


@settings(max_examples=3 * settings().max_examples)
@given(spaces, lab_settings, lab_settings)
def test_a_lab_is_warned_just_when_its_candidates_differ(tmp_path, space, before, later):
    one, other = (gf.recommended(gf.Problem(space), **each) for each in (before, later))
    brood = gf.ask(one, gf.Seeded(1))
    state = gf.tell(one, brood, list(map(scatter, rows(brood.candidates))))
    gf.save(state, tmp_path / "lab.json")
    with warnings.catch_warnings(record=True, action="always") as caught:
        loaded = gf.load(tmp_path / "lab.json", other)
    assert bool(caught) == (gf.ask(other, loaded).candidates != gf.ask(one, state).candidates)


def test_a_labs_state_can_be_pickled_whatever_its_operators():
    algorithm = attrs.evolve(LAB, mutate=lambda *pair: pair)
    state = gf.tell(algorithm, gf.ask(algorithm, gf.Seeded(1)), [1, 2, 3, 4])
    assert pickle.loads(pickle.dumps(state)) == state
