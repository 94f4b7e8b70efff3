"""Everyday numeric jobs: constraints, the end of a run, many genes, noise and small budgets."""

import collections
import math
import random
import statistics
from dataclasses import make_dataclass
from itertools import pairwise
from typing import Annotated

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import genfold as gf
from genfold.recipes.searches import Job, opening_calls
from tests.strategies import rows, scatter, spaces


def bowl(genes):
    return math.fsum(abs(gene - 1) ** 1.5 for gene in genes)


def trade_off(genes):
    distance = 1 + sum((gene - 0.3) ** 2 for gene in genes[1:])
    return genes[0], distance * (1 - math.sqrt(genes[0] / distance))


FRONT = gf.Problem(gf.Reals(0, 1, 5), trade_off, goals=("min", "min"))


@pytest.mark.parametrize("seed", range(4))
def test_a_steep_constraint_is_solved(seed):
    def design(it):
        return gf.Outcome(sum(it), violations=[sum(1 / (x * x * x) for x in it) - 4])

    problem = gf.Problem(gf.Reals(0.01, 20, 4), design, target=4.001)
    assert problem.is_solved_by(gf.solve(problem, seed, budget=1500).best.score)


@pytest.mark.parametrize("seed", range(4))
def test_an_equality_is_solved(seed):
    def box(it):
        miss = it[0] * it[0] * it[1] - 27
        return gf.Outcome(
            2 * it[0] * it[0] + 4 * it[0] * it[1], violations=[miss - 1e-4, -miss - 1e-4]
        )

    best = gf.solve(gf.Problem(gf.Reals(0.1, 50, 2), box, target=54.01), seed, budget=1500).best
    assert best.feasible
    assert best.score == pytest.approx(54, abs=0.01)


def test_a_run_ends_soon_after_its_restarts_agree_and_says_so(capsys):
    final = gf.solve(gf.Problem(gf.Reals(-5, 5, 2), lambda it: 7 + bowl(it)), progress=True)
    assert final.best.score == pytest.approx(7, abs=1e-9)
    assert final.evaluations < 3_000
    assert capsys.readouterr().err.endswith("ended: independent restarts agree\n")


@pytest.mark.parametrize("objective", [lambda it: 1, lambda it: hash(it) % 10**9])
def test_a_run_goes_on_over_a_plateau_and_while_its_restarts_disagree(objective):
    class EnoughError(Exception):
        pass

    def watch(state):
        if state.evaluations > 4_000:
            raise EnoughError

    with pytest.raises(EnoughError):
        gf.solve(gf.Problem(gf.Reals(-5, 5, 2), objective), watch=watch)


def test_a_front_ends_when_it_no_longer_gains(capsys):
    final = gf.solve(FRONT, progress=True)
    assert final.evaluations < 10_000
    assert all(second - (1 - math.sqrt(first)) < 0.02 for first, second in final.front.objectives)
    assert capsys.readouterr().err.endswith("ended: the front no longer gains\n")


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"seconds": 0}, "time is up"),
        ({"until": gf.Generations(1)}, "the last generation is reached"),
        ({"until": gf.Stalled(1) & gf.Generations(2)}, "no progress for a long time"),
        ({"budget": 5000}, "there is nothing new to try"),
    ],
)
def test_the_last_line_says_why_the_run_ended(settings, reason, capsys):
    gf.solve(gf.Problem(gf.Integers(0, 12, 2), scatter), progress=True, **settings)
    assert capsys.readouterr().err.endswith(f"{reason}\n")


@pytest.mark.parametrize("is_typed", [False, True])
def test_many_genes_are_learnt_in_linear_room(is_typed):
    record = make_dataclass(
        "Many", [(f"x{n}", Annotated[float, gf.Between(-5, 5)]) for n in range(600)]
    )
    plain = gf.Problem(gf.Reals(-5, 5, 600), bowl)
    problem = gf.typed(record, lambda it: bowl(vars(it).values())) if is_typed else plain
    final = gf.solve(problem, until=gf.Evaluations(3_000))
    assert final.best.score < bowl([0] * 600)
    assert final.memory.phase.gaussian.covariance.size < 20 * 600


@given(st.integers(1, 400), st.integers(1, 2000), st.integers(1, 20), st.booleans())
def test_the_opening_changes_gently(length, budget, batch, has_goals):
    def calls(length, budget):
        problem = gf.Problem(gf.Reals(0, 1, length), goals=("min", "min") * has_goals)
        return opening_calls(Job(problem, None, False, budget, batch))

    assert abs(calls(length, budget + 1) - calls(length, budget)) <= 1
    few, more = sorted((calls(length, budget), calls(length + 1, budget)))
    assert more <= (few + 1) * (1 + 1 / length) ** 2


def test_a_small_budget_for_a_front_has_a_model():
    def gap(**settings):
        front = gf.solve(FRONT, seed=1, **settings).front.objectives.tolist()
        steps = pairwise([*front, (1, 0)])
        return (
            front[0][0]
            + sum((right - left) * min(1, top) for (left, top), (right, _) in steps)
            - 1 / 3
        )

    assert gap(budget=80) < gap(until=gf.Evaluations(80)) / 2


def test_a_small_budget_in_batches_has_a_model():
    problem = gf.Problem(gf.Reals(-5, 5, 2), bowl)
    assert all(gf.solve(problem, 1, budget=calls, batch=8).best.score < 0.02 for calls in (60, 61))


class Noisy:
    def __init__(self, objective, deviation):
        self.objective, self.deviation = objective, deviation
        self.noise, self.readings = random.Random(1), collections.defaultdict(list)

    def __call__(self, genes):
        self.readings[genes].append(self.objective(genes) + self.noise.gauss(0, self.deviation))
        return self.readings[genes][-1]


@given(spaces, st.booleans(), st.sampled_from([None, 1, 7]), st.integers(0, 99))
def test_a_noisy_score_is_the_mean_of_its_readings(space, maximize, batch, seed):
    objective = Noisy(scatter, 3)
    final = gf.solve(
        gf.Problem(space, objective, maximize), seed, noisy=True, budget=90, batch=batch
    )
    top = final.top(100)
    assert (final.best.genes, final.best.score) == (rows(top.population)[0], top.scores[0])
    means = [statistics.fmean(objective.readings[genes]) for genes in rows(top.population)]
    assert top.scores == pytest.approx(means)


@pytest.mark.parametrize("space", [gf.Reals(-5, 5, 3), gf.Integers(0, 1, 12)])
def test_a_noisy_best_is_not_the_luckiest(space):
    objective = Noisy(bowl, 1)
    best = gf.solve(gf.Problem(space, objective), noisy=True, budget=1500).best
    assert bowl(best.genes) < 0.3
    assert (
        abs(best.score - bowl(best.genes)) < 0.7 < -np.hstack([*objective.readings.values()]).min()
    )


def test_unasked_readings_count_as_evidence():
    lab = gf.recommended(gf.Problem(gf.Integers(0, 999, 2)), noisy=True)
    steady = [((1, 1), reading) for reading in (4, 6, 4, 6, 4, 6, 4, 6)]
    state = gf.observe(lab, gf.Seeded(1), [*steady, ((2, 2), 4.5)])
    assert (state.best.genes, state.best.score) == ((1, 1), pytest.approx(5))
    assert gf.observe(lab, state, [((2, 2), 4.5)] * 9).best.genes == (2, 2)
