import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import genfold as gf
from tests.strategies import after

SPACE = gf.Integers(0, 9, length=2)


def first_state(objective, **settings):
    algorithm = gf.hermawanto(gf.Problem(SPACE, objective, **settings), size=2)
    return gf.start(algorithm, gf.Seeded(1), gf.Population.of([(1, 2), (3, 4)]))


def test_a_batched_objective_gives_the_run_of_the_plain_one():
    plain, batched = (
        gf.hermawanto(gf.Problem(SPACE, f))
        for f in (sum, gf.batched(lambda rows: rows.sum(axis=1)))
    )
    assert after(plain, gf.Seeded(1), 20) == after(batched, gf.Seeded(1), 20)


@pytest.mark.parametrize(
    "number", [1, 1.0, True, np.float32(1), np.bool_(True), Fraction(1), Decimal(1), 2**70]
)
def test_any_real_number_is_a_score(number):
    assert first_state(lambda genes: number).scores.tolist() == [float(number)] * 2


@pytest.mark.parametrize(
    ("objective", "named"),
    [
        (lambda genes: None, r"returned None for \(1, 2\)"),
        (lambda genes: "3", "returned '3'"),
        (lambda genes: (1.0,), r"returned \(1.0,\)"),
        (lambda genes: np.str_("3"), "must return one number"),
        (lambda genes: np.array([1.0]), "must return one number"),
        (lambda genes: 1j, "returned 1j"),
        (lambda genes: [0] * genes[0], r"returned \[0\]"),
        (lambda genes: 10**400, "too large for a float"),
        (gf.batched(lambda rows: None), "returned None for 2 chromosomes"),
        (gf.batched(lambda rows: 5), "returned 5 for 2 chromosomes"),
        (gf.batched(lambda rows: [1, 2, 3]), r"returned \[1, 2, 3\] for 2"),
        (gf.batched(lambda rows: rows[:, :1]), r"returned \[1\] for \(1, 2\)"),
    ],
)
def test_what_is_no_score_is_named(objective, named):
    with pytest.raises(gf.BadValueError, match=named):
        first_state(objective)


@pytest.mark.parametrize("wrap", [lambda f: f, gf.batched])
@pytest.mark.parametrize("kind", [KeyError, StopIteration])
def test_the_users_own_exception_comes_through_with_a_note(wrap, kind):
    def objective(genes):
        raise kind("mine")

    with pytest.raises(kind, match="mine") as caught:
        first_state(wrap(objective))
    (note,) = caught.value.__notes__
    assert "(1, 2)" in note


def test_an_objective_can_neither_write_to_its_argument_nor_change_its_result_later():
    with pytest.raises(ValueError, match="read-only"):
        first_state(gf.batched(lambda rows: rows.fill(0)))
    buffer = np.ones(2)
    state = first_state(gf.batched(lambda rows: buffer))
    buffer[0] = 5
    assert state.scores.tolist() == [1, 1]


@pytest.mark.parametrize(
    ("maximize", "expected"),
    [(False, [True, True, False, False]), (True, [False, True, True, False])],
)
def test_a_target_of_zero_is_a_target(maximize, expected):
    problem = gf.Problem(SPACE, sum, maximize, target=0)
    assert [problem.is_solved_by(score) for score in (-1, 0, 1, math.nan)] == expected
    assert not gf.Problem(SPACE, sum, maximize).is_solved_by(0)


@pytest.mark.parametrize(
    ("make", "named"),
    [
        (lambda: gf.Problem(sum, SPACE), "space must be"),
        (lambda: gf.Problem(SPACE, "a + b"), "objective must be"),
        (lambda: gf.Problem(SPACE, sum, maximize="no"), "maximize .* 'no'"),
        (lambda: gf.Problem(SPACE, sum, target=math.nan), "target .* nan"),
        (lambda: gf.Problem(SPACE, sum, target=2**53), "target 9007199254740992 is too large"),
        (lambda: gf.batched(3), "not 3"),
    ],
)
def test_a_bad_problem_is_named(make, named):
    with pytest.raises(gf.BadValueError, match=named):
        make()


def test_a_batched_objective_also_scores_one_chromosome_and_notes_a_fault_once():
    assert gf.batched(lambda rows: rows.sum(axis=1))((3, 4)) == 7
    inner = gf.batched(lambda rows: {}["mine"])
    with pytest.raises(KeyError) as caught:
        first_state(lambda genes: inner(genes))
    assert len(caught.value.__notes__) == 1
