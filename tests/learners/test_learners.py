"""What the learners find, and that a memory is a value like the rest of a state."""

import json
import math
import sys
from dataclasses import astuple, make_dataclass
from functools import partial
from itertools import count, pairwise
from typing import Annotated, NamedTuple

import attrs
import numpy as np
import pytest

import genfold as gf
from genfold import operators as op
from genfold.learners.numbers.cma_run import CmaRun
from tests.strategies import TYPED, Counted, after, rich, rows, scatter

CUBE, BITS = gf.Reals(-5, 5, 4), gf.Integers(0, 1, 20)
LEARNING = [
    gf.recommended(gf.Problem(CUBE, scatter)),
    gf.recommended(gf.Problem(CUBE, partial(rich, goals=1, rules=2))),
    gf.recommended(gf.Problem(TYPED[0].space, scatter)),
    gf.recommended(gf.Problem(TYPED[0].space, scatter), budget=80),
    gf.recommended(gf.Problem(BITS, scatter)),
    gf.recommended(gf.Problem(CUBE, partial(rich, goals=2, rules=0), goals=("min", "max"))),
    gf.recommended(gf.Problem(gf.Permutations(12), partial(rich, goals=1, rules=2))),
    gf.recommended(gf.Problem(gf.Integers(0, 99, 4), scatter), batch=5),
    gf.recommended(gf.Problem(gf.Integers(0, 99, 9), scatter), batch=9),
    gf.recommended(
        gf.Problem(gf.Symbols("abc", 12), partial(rich, goals=2, rules=0), goals=("min", "max"))
    ),
]


def turned_ellipsoid(x):
    a, b, c, d = (gene - 1 for gene in x)
    return (
        (a + b + c + d) ** 2
        + 1e2 * (a - b + c - d) ** 2
        + 1e4 * (a + b - c - d) ** 2
        + 1e6 * (a - b - c + d) ** 2
    )


def rosenbrock(x):
    return sum(100 * (b - a * a) ** 2 + (1 - a) ** 2 for a, b in pairwise(x))


def rastrigin(x):
    return sum((gene - 1) ** 2 + 10 - 10 * math.cos(math.tau * (gene - 1)) for gene in x)


def with_holes(x):
    return math.nan if x[0] < 0 else math.inf if x[1] > 2 else sum((gene - 1) ** 2 for gene in x)


def on_a_circle(x):
    return gf.Outcome(x[0] + x[1] + 2, violations=[x[0] * x[0] + x[1] * x[1] - 2])


def only_rules(x):
    misses = (abs(a + 2 * b - place) for place, (a, b) in enumerate(pairwise((*x, x[0]))))
    return gf.Outcome(0, violations=[sum(misses) - 1e-4])


def traps(bits):
    """Five groups of four scattered bits. In each, all that leads to 0000 leads away from 1111."""
    return sum(0 if (ones := sum(bits[group::5])) == 4 else 1 + ones for group in range(5))


@pytest.mark.parametrize(
    ("space", "objective", "calls"),
    [
        (CUBE, turned_ellipsoid, 400),
        (CUBE, rosenbrock, 2000),
        (CUBE, with_holes, 2000),
        (CUBE, lambda x: sum(math.floor(gene - 2.5) ** 2 for gene in x), 400),
        (gf.Reals([0, 2], [9, 2]), lambda x: abs(x[0] - 3.3), 400),
        (
            gf.Reals([(0, 1e-6), (0, 1e6)]),
            lambda x: (x[0] * 1e6 - 0.3) ** 2 + (x[1] / 1e6 - 0.7) ** 2,
            100,
        ),
        (
            gf.Reals(1e-12, 1e3, 2),
            lambda x: (math.log10(x[0]) + 9) ** 2 + (math.log10(x[1]) + 1) ** 2,
            2800,
        ),
        (gf.Reals(-5, 5, 2), on_a_circle, 1000),
        (gf.Reals(-5, 5, 6), rastrigin, 8000),
        (CUBE, only_rules, 1500),
        (BITS, traps, 6000),
    ],
)
def test_it_is_solved_in_few_calls(space, objective, calls):
    problem = gf.Problem(space, objective, target=1e-6)
    for seed in 1, 2:
        final = gf.solve(problem, seed, gf.Solved() | gf.Evaluations(calls))
        assert gf.Solved().reached(problem, final)


@pytest.mark.parametrize("score", [0, math.nan, math.inf])
@pytest.mark.parametrize("space", [CUBE, BITS, TYPED[0].space, gf.Subsets(40, 9)])
@pytest.mark.parametrize("budget", [30, 700])
def test_scores_that_say_nothing_do_no_harm(space, score, budget):
    assert gf.solve(gf.Problem(space, lambda genes: score), budget=budget).evaluations == budget


@pytest.mark.parametrize("seed", range(4))
def test_one_failed_measurement_does_not_mislead_a_small_budget(seed):
    calls = count()

    def measured(x):
        return math.nan if next(calls) in (12, 20) else sum((gene - 1) ** 2 for gene in x)

    assert gf.solve(gf.Problem(gf.Reals(-5, 5, 2), measured), seed, budget=40).best.score < 0.01


@pytest.mark.parametrize(("budget", "enough"), [(60, 1e-3), (200, 1e-6), (1000, 1e-9)])
def test_the_search_learns_where_calls_fail_and_still_knows_after_a_save(budget, enough, tmp_path):
    objective = Counted(lambda x: math.nan if x[0] > 0.6 else sum((it - 0.5) ** 2 for it in x))
    algorithm = gf.recommended(gf.Problem(gf.Reals(0, 1, 4), objective), budget=budget)
    final = gf.solve(algorithm)
    later = objective.calls[budget // 2 :]
    assert sum(x[0] > 0.6 for x in later) < len(later) / 10
    assert final.best.score < enough
    gf.save(final, tmp_path / "run.json")
    assert gf.load(tmp_path / "run.json", algorithm) == final


@pytest.mark.parametrize("algorithm", LEARNING)
def test_a_memory_resumes_exactly_and_replays(algorithm, tmp_path):
    state = gf.start(algorithm, gf.Recording(gf.Seeded(1)))
    for generation in range(15, 61, 15):
        gf.save(state, tmp_path / "run.json")
        state = gf.run(
            algorithm, gf.load(tmp_path / "run.json", algorithm), gf.Generations(generation)
        )
    replayed = after(algorithm, gf.Scripted(state.source.draws), 60)
    assert attrs.evolve(replayed, source=state.source) == state


def test_an_edited_memory_is_refused(tmp_path):
    gf.save(after(LEARNING[0], gf.Seeded(1), 3), tmp_path / "run.json")
    saved = json.loads((tmp_path / "run.json").read_text())
    saved["memory"]["content"]["fields"]["restarts"] = 5
    (tmp_path / "run.json").write_text(json.dumps(saved))
    with pytest.raises(gf.BadValueError, match="not as it was saved"):
        gf.load(tmp_path / "run.json", LEARNING[0])


def test_another_algorithm_goes_on_without_the_memory():
    state, paper = after(LEARNING[0], gf.Seeded(1), 3), gf.hermawanto(LEARNING[0].problem)
    assert gf.step(paper, state) == gf.step(paper, attrs.evolve(state, memory=None))
    assert (state.memory is None, gf.step(paper, state).memory) == (False, None)


def test_once_an_operator_is_swapped_all_children_come_from_the_operators():
    algorithm = attrs.evolve(
        gf.recommended(gf.Problem(gf.Integers(0, 1, 12), scatter), 4),
        cross=op.unchanged,
        mutate=op.swap_mutation,
    )
    first = gf.start(algorithm, gf.Seeded(1), gf.Population.of([[1] * 3 + [0] * 9] * 4))
    assert set(
        map(sum, rows(gf.run(algorithm, first, gf.Generations(60)).top(100).population))
    ) == {3}


class Counter(NamedTuple):
    calls: int
    fault: str = ""

    def propose(self, state, breed):
        children, source = breed(state.scored, state.source)
        if self.fault == "outside":
            children = gf.Population(children.array + 99)
        return (children, source) if self.fault == "short" else (children, self, source)

    def learn(self, children):
        return self._replace(calls=self.calls + len(children.scores))


def test_a_learner_begins_after_generation_zero_and_after_each_restart():
    algorithm = attrs.evolve(
        gf.hermawanto(gf.Problem(CUBE, lambda genes: 0)),
        learner=lambda state: Counter(0),
        patience=2,
    )
    memories = [after(algorithm, gf.Seeded(1), generation).memory for generation in range(5)]
    assert memories == [None, Counter(6), Counter(12), None, Counter(6)]


@pytest.mark.parametrize(
    ("memory", "named"),
    [
        (7, "a learner returns a memory"),
        (Counter(0, "short"), "propose must return"),
        (Counter(0, "outside"), "the learner proposed"),
    ],
)
def test_a_faulty_learner_is_named(memory, named):
    with pytest.raises(gf.BadValueError, match=named):
        after(attrs.evolve(LEARNING[0], learner=lambda state: memory), gf.Seeded(1), 1)


def test_cma_es_takes_no_other_childs_score_for_that_of_a_sample():
    def bowl(it):
        return sum((gene - 3) ** 2 for gene in astuple(it))

    record = make_dataclass("Whole", [(name, Annotated[int, gf.Between(0, 20)]) for name in "abcd"])
    problem, states = gf.typed(record, bowl), []
    gf.solve(problem, batch=8, budget=800, watch=states.append)
    phases = [it.memory.memories[0].phase for it in states if it.memory]
    runs = [phase for phase in phases if isinstance(phase, CmaRun)]
    pairs = [pair for run in runs for pair in zip(run.samples, run.values[:, 0], strict=False)]
    assert len(pairs) > 100
    assert all(bowl(record(*np.rint(sample).clip(0, 20))) == value for sample, value in pairs)


def test_no_memory_learns_from_a_generation_with_no_call_left():
    algorithm = gf.recommended(gf.Problem(BITS, scatter), budget=40)
    spent = gf.run(algorithm, gf.start(algorithm, gf.Seeded(1)), gf.Generations(99))
    assert (spent.memory is None, gf.step(algorithm, spent).memory) == (False, None)


@pytest.mark.parametrize(
    "space", [gf.Permutations(100), gf.Integers(0, 5, 90), gf.Integers(0, 1, 90), gf.Reals(0, 1, 9)]
)
def test_a_wide_batched_generation_runs_no_line_for_each_chromosome(space):
    def objective(table):
        waves = np.sin(table.cumsum(axis=1))
        return gf.Outcome(waves.sum(axis=1), violations=[waves[:, 0] - 2])

    def lines_for(batch):
        problem, lines = gf.Problem(space, gf.batched(objective)), count()
        algorithm = gf.recommended(problem, batch=batch)
        state = gf.run(algorithm, gf.start(algorithm, gf.Seeded(1)), gf.Generations(3))

        def note(*_):
            next(lines)
            return note

        sys.settrace(note)
        try:
            gf.run(algorithm, state, gf.Generations(7))
        finally:
            sys.settrace(None)
        return next(lines) / 4

    assert lines_for(2000) - lines_for(1000) < 1000  # some loops go over blocks of rows


def test_generations_widen_with_the_calls_and_the_budget_but_keep_a_given_batch():
    def widths(calls, **settings):
        seen = []
        objective = gf.batched(
            lambda table: seen.append(len(table)) or np.sin(table).cumsum(1)[:, 20]
        )
        gf.solve(gf.Problem(gf.Permutations(60), objective), 1, gf.Evaluations(calls), **settings)
        return seen

    assert max(widths(300)) <= 12 < 40 < max(widths(10_000))
    assert max(widths(300, budget=10**6)) > 100
    assert set(widths(300, budget=10**6, batch=5)) == {5}
