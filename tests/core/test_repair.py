"""No chromosome is asked for that has not been repaired, and no result is."""

import random
from statistics import mean
from typing import Annotated, NamedTuple

import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

import genfold as gf
from tests.strategies import Counted, algorithms, rows, scatter, sources


def in_order(genes):
    return sorted(genes)


def to_one_of(space):
    """A repair for any space: a third of the chromosomes become one that needs none."""
    sound = (it.genes for it in space.sample(30, gf.Seeded(1))[0] if scatter(it.genes) % 3)
    haven = next(sound, None)
    return lambda genes: genes if scatter(genes) % 3 or haven is None else haven


@given(algorithms(), sources, st.booleans(), st.none() | st.integers(1, 2))
def test_the_objective_and_the_state_see_only_repaired_chromosomes(
    tmp_path, algorithm, source, has_where, patience
):
    space, objective = algorithm.problem.space, Counted(algorithm.problem.objective)
    repair, guess = to_one_of(space), space.sample(1, source)[0][0].genes
    where = (
        (lambda genes: scatter((genes, 1)) % 4 > 0 or genes == repair(guess)) if has_where else None
    )
    problem = attrs.evolve(algorithm.problem, objective=objective, repair=repair, where=where)
    algorithm = attrs.evolve(algorithm, problem=problem, patience=patience or algorithm.patience)
    state = gf.run(algorithm, gf.start(algorithm, source, guesses=[guess]), gf.Generations(5))
    assert objective.calls[0] == repair(guess)
    assert len(objective.calls) == state.evaluations
    for genes in (*objective.calls, *rows(state.population), *rows(state.top(99).population)):
        assert repair(genes) == genes
        assert where is None or where(genes)
    gf.save(state, tmp_path / "run.json")
    assert gf.step(algorithm, gf.load(tmp_path / "run.json", algorithm)) == gf.step(
        algorithm, state
    )


def test_a_repair_comes_before_the_cache_and_ends_a_run_that_it_leaves_nothing_new():
    problem = gf.Problem(gf.Integers(0, 3, 3), objective := Counted(), repair=in_order)
    assert gf.solve(problem, budget=60).evaluations == len(set(objective.calls)) == 20


def test_each_candidate_is_repaired_once_and_a_waiting_brood_stays_as_it_is():
    problem = gf.Problem(gf.Reals(0, 64, 2), repair=lambda genes: [gene / 2 for gene in genes])
    lab = gf.recommended(problem, batch=3)
    first = gf.ask(lab, gf.Seeded(1), guesses=[(8, 8), (4, 4)]).candidates
    assert rows(first[:2]) == [(4, 4), (2, 2)]
    state = gf.observe(lab, gf.Seeded(1), [(first[1], 1.0)], guesses=[(8, 8), (4, 4)])
    assert rows(gf.ask(lab, state).candidates) == [first[0].genes, first[2].genes]


@pytest.mark.parametrize("noisy", [False, True])
def test_results_that_the_user_brings_are_facts(noisy):
    problem = gf.Problem(gf.Reals(0, 9, 2), objective := Counted(sum), repair=in_order)
    known = [((9.0, 1.0), -5.0)] * 4
    assert gf.solve(problem, known=known, budget=60, noisy=noisy).best.genes == (9, 1)
    assert all(a <= b for a, b in objective.calls)


class Span(NamedTuple):
    start: Annotated[int, gf.Between(0, 99)]
    end: Annotated[float, gf.Between(0, 99, step=0.5)] | None


def test_a_typed_repair_gets_a_record_and_gives_one():
    def repair(span):
        return span._replace(end=float(span.start)) if (span.end or 0) < span.start else span

    log = []
    gf.solve(gf.typed(Span, lambda it: it.end or 0, repair=repair), budget=30, log=log.append)
    assert all((row["end"] or 0) >= row["start"] for row in log)


@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        (gf.Problem(gf.Integers(0, 9, 2), sum, repair=lambda _: (3, 10)), "gene 2 is 10"),
        (gf.Problem(gf.Integers(0, 9, 2), sum, repair=lambda _: None), "returned None"),
        (gf.Problem(gf.Integers(0, 9, 2), sum, repair=lambda _: 3), "what repair returned"),
        (gf.Problem(gf.Permutations(3), sum, repair=lambda _: (1, 1, 2)), "what repair returned"),
        (gf.typed(Span, len, repair=lambda it: it._replace(start=100)), "repair returned.*start"),
        (gf.typed(Span, len, repair=tuple), "a record of Span"),
    ],
)
def test_a_repair_that_leaves_the_space_is_refused_with_the_cause(problem, cause):
    with pytest.raises(gf.BadValueError, match=cause):
        gf.solve(problem, budget=9)


def knapsack(seed):
    rng = random.Random(seed)
    weights = [rng.randint(5, 100) for _ in range(40)]
    values = [weight + rng.randint(0, 40) for weight in weights]

    def lighten(bits):
        kept, room = [], sum(weights) // 3
        for bit, weight in zip(bits, weights, strict=True):
            kept.append(int(bit and weight <= room))
            room -= weight * kept[-1]
        return kept

    return gf.Integers(0, 1, 40), lambda x: -sum(map(int.__mul__, x, values)), lighten, 600


def knots(seed):
    aims = sorted(gf.Seeded(seed).uniforms(5)[0].tolist())

    def error(x):
        return sum(abs(gene - aim) ** 1.5 for gene, aim in zip(x, aims, strict=True))

    return gf.Reals(0, 1, 5), error, in_order, 200


@pytest.mark.parametrize("family", [knapsack, knots])
def test_the_search_is_about_as_good_as_with_the_repair_hidden_in_the_objective(family):
    def scores(seed):
        space, objective, repair, calls = family(seed)
        problems = (
            gf.Problem(space, objective, repair=repair),
            gf.Problem(space, lambda x: objective(repair(x))),
        )
        return [gf.solve(it, seed, gf.Evaluations(calls)).best.score for it in problems]

    told, hidden = map(mean, zip(*map(scores, range(6)), strict=True))
    assert told <= hidden + 0.005 * abs(hidden) + 1e-4
