"""Products, sums and spaces as fields."""

import csv
import dataclasses
import io
import json
import math
import pickle
from enum import Enum
from functools import partial
from typing import Annotated, Literal, NamedTuple

import attrs
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import genfold as gf
from genfold.reading.cells import as_cell
from genfold.spaces import count_up_to
from tests.strategies import Counted, rows, scatter, sources
from tests.typed_records.record_types import record_types

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

Rate = Annotated[float, gf.Between(0, 1)]
Digit = Annotated[int, gf.Between(0, 9)]


class Svm(NamedTuple):
    c: Annotated[float, gf.Between(1e-3, 1e3, log=True)]
    gamma: Annotated[float, gf.Between(1e-5, 10, log=True)]


class Forest(NamedTuple):
    depth: Annotated[int, gf.Between(1, 20)]


class Guessing(NamedTuple):
    pass


class Job(NamedTuple):
    model: Svm | Forest | Guessing
    dropout: Rate | None


def error_of(job):
    """A forest is good anywhere. An SVM is better, but only in a small part of its ranges."""
    match job.model:
        case Svm(c, gamma):
            distance = (math.log10(c) - 1) ** 2 / 4 + (math.log10(gamma) + 3) ** 2
            error = 0.5 - 0.45 * math.exp(-distance / 3)
        case Forest(depth):
            error = 0.1 + 0.2 * math.exp(-depth / 3)
        case _:
            error = 0.5
    return error + (0.02 if job.dropout is None else (job.dropout - 0.3) ** 2 / 5)


JOB = gf.typed(Job, error_of)


def record(**fields):
    """Make a dataclass. A field with a default is a pair."""
    listed = [(name, *it) if isinstance(it, tuple) else (name, it) for name, it in fields.items()]
    return dataclasses.make_dataclass("Record", listed, kw_only=True, frozen=True)


# The laws


@given(record_types(), sources)
def test_decode_after_encode_is_the_identity(kind, source):
    problem = gf.typed(kind.annotation)
    for chromosome in problem.space.sample(4, source)[0]:
        value = problem.decode(chromosome)
        assert kind.holds(value)
        assert problem.encode(value) == chromosome
        assert repr(problem.decode(problem.encode(value))) == repr(value)


@given(record_types(), sources)
def test_a_row_that_has_been_through_a_file_gives_the_same_chromosome(kind, source):
    problem = gf.typed(kind.annotation, scatter)
    top = gf.start(gf.recommended(problem), source).top(9)
    table, text = gf.rows(problem, top), io.StringIO()
    csv.writer(text).writerows([table[0], *([*map(as_cell, row.values())] for row in table)])
    for results in table, pd.read_csv(io.StringIO(text.getvalue())):
        known = gf.observe(gf.recommended(problem), gf.Seeded(0), results).top(9)
        assert np.allclose(
            sorted(rows(known.population)), sorted(rows(top.population)), 1e-12, 1e-15
        )


searches = st.sampled_from(
    [{"budget": 25}, {"batch": 5}, {}, {"noisy": True}, {"goals": ("min", "max")}, None]
)


@given(record_types(), searches, st.booleans(), st.integers(0, 99))
def test_a_search_makes_valid_records_and_goes_on_from_a_file(
    tmp_path_factory, kind, search, has_where, seed
):
    options = dict(search or {})
    goals = options.pop("goals", ())
    objective = Counted(lambda it: (scatter(it), scatter([it])) if goals else scatter(it))
    problem = gf.typed(kind.annotation, objective, goals=goals)
    if has_where and count_up_to(problem.space, 50) is None:
        problem = gf.typed(
            kind.annotation, objective, goals=goals, where=lambda it: scatter([[it]]) > 0
        )
    algorithm = gf.hermawanto(problem) if search is None else gf.recommended(problem, **options)
    state = gf.solve(algorithm, seed, gf.Generations(12))
    assert all(map(kind.holds, objective.calls))
    assert problem.where is None or all(scatter([[it]]) > 0 for it in objective.calls)
    top = [repr(problem.decode(each)) for each in state.top(100).population]
    assert len(set(top)) == len(top)
    if "budget" in options or "batch" in options:
        assert len(set(map(repr, objective.calls))) == len(objective.calls)
    gf.save(state, path := tmp_path_factory.mktemp("run") / "run.json")
    loaded = gf.load(path, algorithm, check_scores=False)
    assert loaded == state
    assert gf.step(algorithm, loaded) == gf.step(algorithm, state)


# Unions


def test_the_genes_of_a_branch_that_is_not_chosen_do_not_count():
    one, other = [1, 5.0, 0.1, 7, 1, 0.9], [1, 0.2, 3.0, 7, 1, 0.1]
    assert JOB.decode(one) == JOB.decode(other) == Job(Forest(7), None)
    assert len(set(rows(JOB.space.admit(gf.Population.of([one, other]))))) == 1


def test_a_small_union_is_used_up_with_one_call_for_each_record():
    inner = record(leaf=Digit | None, flag=bool)
    objective = Counted()
    final = gf.solve(gf.typed(record(it=inner | Forest | Literal["a", "b"]), objective))
    assert final.evaluations == len(set(objective.calls)) == 11 * 2 + 20 + 2


@pytest.mark.parametrize("options", [{"budget": 60}, {"budget": 60, "batch": 6}, {"budget": 400}])
def test_the_best_branch_wins_though_it_is_mostly_the_worst(options):
    winners = [JOB.decode(gf.solve(JOB, seed, **options).best.chromosome) for seed in range(5)]
    assert sum(isinstance(job.model, Svm) for job in winners) >= 4


@pytest.mark.parametrize(("least", "rise", "wins"), [(5, 0, False), (1, 1, False), (0, 20, True)])
def test_a_hopeless_branch_gets_few_calls_and_one_that_needs_tuning_wins(least, rise, wins):
    class Usual(NamedTuple):
        x: Rate
        y: Rate

    class Other(NamedTuple):
        u: Rate
        v: Rate

    def error(job):
        if isinstance(job.it, Usual):
            return 0.2 + (job.it.x - 0.3) ** 2 + (job.it.y - 0.6) ** 2
        return least + rise * ((job.it.u - 0.7) ** 2 + (job.it.v - 0.3) ** 2)

    objective = Counted(error)
    final = gf.solve(gf.typed(record(it=Usual | Other), objective), budget=60)
    assert (final.best.score < 0.2) == wins
    assert (sum(isinstance(job.it, Other) for job in objective.calls) > 10) == wins


def test_the_log_names_the_branch_and_leaves_the_others_blank():
    log = []
    gf.solve(JOB, guesses=[Job(Forest(3), None), Job(Svm(1, 2), 0.5)], budget=2, log=log.append)
    columns = ["model", "model.c", "model.gamma", "model.depth", "dropout"]
    assert [[row[name] for name in columns] for row in log] == [
        ["Forest", None, None, 3, None],
        ["Svm", 1, 2, None, 0.5],
    ]


@pytest.mark.parametrize(
    "guess",
    [
        {"model": Forest(3), "dropout": 0.5},
        {"model": "Forest", "model.depth": 3, "dropout": 0.5},
        pd.Series({"dropout": 0.5, "model.c": math.nan, "model.depth": 3.0, "model": "Forest"}),
    ],
)
def test_a_guess_may_have_names(guess):
    assert JOB.decode(gf.solve(JOB, guesses=[guess], budget=1).best.genes) == Job(Forest(3), 0.5)


@pytest.mark.parametrize(
    ("job", "fault"),
    [
        (Job(Forest(99), None), "model.depth is 99"),
        (Job("svm", None), "model is 'svm', and must be one of: Svm, Forest, Guessing"),
        (Job(Guessing(), 2.0), "dropout is 2.0"),
    ],
)
def test_a_value_outside_its_type_is_named(job, fault):
    with pytest.raises(gf.BadValueError, match=fault):
        JOB.encode(job)


def test_a_range_on_a_union_is_for_its_number():
    problem = gf.typed(record(it=Annotated[float | None, gf.Between(2, 3)]))
    values = {problem.decode(each).it for each in problem.space.sample(20, gf.Seeded(1))[0]}
    assert None in values
    assert all(2 <= value <= 3 for value in values - {None})


def test_a_problem_can_go_to_a_worker():
    assert pickle.loads(pickle.dumps(JOB)) == JOB


# Tuples


def test_an_order_beside_a_speed_is_solved_as_each_is_alone():
    towns = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    places = np.exp(1j * towns)

    def cost(trip):
        length = abs(places[[*trip.order]] - np.roll(places[[*trip.order]], 1)).sum()
        return length / trip.speed + trip.speed / 3

    order, speed = (
        Annotated[tuple[int, ...], gf.Permutations(12)],
        Annotated[float, gf.Between(1, 9)],
    )
    final = gf.solve(gf.typed(record(order=order, speed=speed), cost), seed=1, budget=1000)
    assert final.best.score == pytest.approx(2 * math.sqrt(24 * math.sin(math.pi / 12) / 3))


@pytest.mark.parametrize(
    ("kind", "space", "value", "fault"),
    [
        (int, gf.Permutations(3), (0, 2, 2), r"it.2 is 2.*not yet used"),
        (int, gf.Subsets(9, 2), (3, 3), "it.1 is 3"),
        (float, gf.Shares(2), (0.5, 0.4), "add up to 1, and not to 0.9"),
        (str, gf.Symbols("ab", 2), ("a",), "must be a tuple of 2"),
    ],
)
def test_a_broken_tuple_is_named(kind, space, value, fault):
    outer = record(it=Annotated[tuple[kind, ...], space])
    with pytest.raises(gf.BadValueError, match=fault):
        gf.typed(outer).encode(outer(it=value))


# What is refused


@pytest.mark.parametrize(
    ("annotation", "cause"),
    [
        (record(a=bool) | record(b=bool), "Record and Record cannot be told apart"),
        (Literal[0] | Rate, "cannot be told apart"),
        (Literal["1"] | Digit, "cannot be told apart"),
        (Annotated[tuple[float, ...], gf.Permutations(3)], r"write Annotated\[tuple\[int"),
        (Annotated[tuple[int, int], gf.Permutations(3)], "gives 3 of int"),
        (Annotated[list[int], gf.Permutations(3)], r"write Annotated\[tuple"),
        (Annotated[tuple[int, ...], gf.Integers(0, 2**60, 2)], "high must be"),
        (record(inner=float) | None, "it.inner: it has no range"),
        (Svm | str, "str cannot be searched"),
    ],
)
def test_what_cannot_be_searched_is_refused_with_the_cause(annotation, cause):
    with pytest.raises(gf.BadValueError, match=cause):
        gf.typed(record(it=annotation))


# Programs and files from when a record was flat


class Scaler(NamedTuple):
    size: Digit = 1
    centred: bool = False
    name: str = "plain"


class Flags(NamedTuple):
    verbose: bool = False


def test_a_default_with_no_range_inside_stays_and_one_with_a_range_comes_last():
    kind = record(scaler=(Scaler, Scaler(name="own")), flags=(Flags, Flags(True)), rate=Rate)
    with pytest.warns(UserWarning, match="flags has choices that are not searched: drop its"):
        problem = gf.typed(kind)
    assert [gene.name for gene in problem.space.genes] == ["rate", "scaler.size", "scaler.centred"]
    assert problem.decode([0.5, 3, 1]) == kind(rate=0.5, scaler=Scaler(3, True, "own"))


@pytest.mark.parametrize("guess", [[0.5], {"rate": 0.5}])
def test_a_guess_that_lacks_the_new_genes_gets_the_defaults(guess):
    factory = dataclasses.field(default_factory=lambda: Scaler(4))
    problem = gf.typed(record(scaler=(Scaler, factory), rate=Rate), scatter)
    assert gf.solve(problem, guesses=[guess], budget=1).best.genes == (0.5, 4, 0)


def saved_the_old_way(default, path, recipe=gf.recommended):
    """Save a run in which `scaler` stays at its default, and give the problem that searches it."""

    def loss(it):
        return (it.rate - 0.3) ** 2 + it.scaler.size

    older, newer = (
        gf.typed(record(scaler=(kind, default), rate=Rate), loss) for kind in (object, Scaler | Svm)
    )
    gf.solve(recipe(older), until=gf.Generations(3), checkpoint=path)
    return older, newer


def test_an_old_run_goes_on_with_the_default_filled_in(tmp_path):
    _, newer = saved_the_old_way(Scaler(4), path := tmp_path / "run.json")
    state = gf.load(path, gf.recommended(newer))
    assert {newer.decode(each).scaler for each in state.top(99).population} == {Scaler(4)}
    newer = attrs.evolve(newer, objective=lambda genes: genes[0] + genes[2] + genes[1])
    assert gf.run(gf.recommended(newer), state, gf.Generations(60)).best.score < 1


def with_bound_operators(problem):
    point = partial(gf.operators.point_mutation, space=problem.space)
    twice = gf.operators.in_turn(point, point)
    return attrs.evolve(gf.recommended(problem), cross=point, mutate=twice)


@pytest.mark.parametrize("recipe", [gf.recommended, gf.hermawanto, with_bound_operators])
def test_an_old_run_whose_default_is_out_of_range_goes_on_in_its_space(tmp_path, recipe):
    older, newer = saved_the_old_way(Scaler(40), path := tmp_path / "run.json", recipe)
    straight, algorithm = gf.solve(recipe(older), until=gf.Generations(6)), recipe(newer)
    with pytest.warns(UserWarning, match="goes on without searching them"):
        state = gf.load(path, algorithm)
    stepped = gf.step(algorithm, gf.step(algorithm, gf.step(algorithm, state)))
    with pytest.warns(UserWarning, match="goes on without searching them"):
        solved = gf.solve(algorithm, until=gf.Generations(6), checkpoint=path, log=[].append)
    assert stepped == solved == straight
    assert newer.decode(solved.best.chromosome).scaler == Scaler(40)
    assert list(gf.rows(newer, solved.top(1))[0]) == ["rate", "score"]
    assert gf.observe(algorithm, state, [([0.123], 39.0)]).best.score == 39


def test_a_default_that_is_out_of_range_moves_a_guess_but_never_a_result():
    kind = record(scaler=(Scaler, Scaler(40)), rate=Rate)
    problem = gf.typed(kind, scatter)
    assert problem.decode(problem.encode(kind(rate=0.5))) == kind(rate=0.5)
    with pytest.warns(UserWarning, match="the middle of that range"):
        assert gf.solve(problem, guesses=[kind(rate=0.5)], budget=1).best.genes[0] == 0.5
    with pytest.warns(UserWarning, match="1 result is outside"):
        assert gf.solve(problem, known=[(kind(rate=0.5), -99)], budget=1).best.score > -99


def test_a_lab_is_warned_that_its_candidates_have_new_genes(tmp_path):
    older, newer = (gf.typed(record(rate=Rate, it=(kind, Scaler()))) for kind in (object, Scaler))
    algorithm, path = gf.recommended(older, batch=2), tmp_path / "run.json"
    gf.save(gf.tell(algorithm, gf.ask(algorithm, gf.Seeded(1)), [1, 2]), path)
    path.write_text(
        json.dumps({k: v for k, v in json.loads(path.read_text()).items() if k != "next"})
    )
    with pytest.warns(UserWarning, match="other candidates now"):
        gf.load(path, gf.recommended(newer, batch=2))


@dataclasses.dataclass
class Trainer:
    rate: Rate = 0.5
    history: list = dataclasses.field(default_factory=list)


@dataclasses.dataclass
class Eager(Trainer):
    passes: int = 9


@dataclasses.dataclass
class Training:
    depth: Digit
    trainer: Trainer = dataclasses.field(default_factory=lambda: Eager(passes=3))


def test_a_default_keeps_its_class_and_is_made_afresh_for_each_record():
    problem = pickle.loads(pickle.dumps(gf.typed(Training)))
    one, other = problem.decode([1, 0.1]).trainer, problem.decode([1, 0.1]).trainer
    assert one == other == Eager(0.1, [], 3)
    assert one.history is not other.history


def test_a_default_that_depends_on_the_other_fields_stays():
    @attrs.define
    class Outer:
        depth: Digit
        scaler: Scaler = attrs.Factory(lambda self: Scaler(self.depth), takes_self=True)

    with pytest.warns(UserWarning, match="depends on the other fields"):
        assert gf.typed(Outer).decode([7]).scaler == Scaler(7)


def test_a_record_that_refuses_its_values_fails_where():
    @dataclasses.dataclass
    class Span:
        low: Rate
        high: Rate

        def __post_init__(self):
            if self.low > self.high:
                raise ValueError

    problem = gf.typed(Span, lambda it: it.high - it.low, where=lambda it: it.low < it.high)
    assert 0 < gf.solve(problem, budget=30).best.score < 0.1


def test_a_lab_can_have_its_candidates_as_a_table():
    lab = gf.recommended(gf.typed(Job), batch=5)
    table = pd.DataFrame(gf.rows(lab.problem, gf.ask(lab, gf.Seeded(1)).candidates))
    filled_in = pd.read_csv(io.StringIO(table.assign(score=range(5)).to_csv()))
    assert gf.observe(lab, gf.Seeded(1), filled_in).evaluations == 5


def test_members_of_two_enums_with_one_name_are_told_apart_in_a_table():
    problem = gf.typed(record(it=Enum("Ink", "red blue") | Enum("Wine", "red")), scatter)
    top = gf.solve(problem).top(3)
    assert {"Ink.red", "Wine.red"} < {row["it"] for row in gf.rows(problem, top)}
    known = gf.observe(gf.recommended(problem), gf.Seeded(5), gf.rows(problem, top))
    assert len(known.top(3)) == 3


def test_a_mixture_with_no_freedom_does_not_keep_the_walker_from_its_neighbours():
    fixed = Annotated[tuple[float, ...], gf.Shares(2, 0.5)]
    order = Annotated[tuple[int, ...], gf.Permutations(6)]
    problem = gf.typed(record(blend=fixed, digit=Digit, order=order), lambda it: it.digit)
    assert gf.solve(problem, until=gf.Generations(20)).best.score == 0
