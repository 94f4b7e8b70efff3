"""The paper's algorithm: its worked generation, a model of its rules, and runs pinned for good."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import genfold as gf
from genfold import operators as op
from tests import model
from tests.strategies import PAPER, PAPER_ROWS, after, integers, populations, rates, rows, scatter

DRAWS = [
    *(0.201, 0.284, 0.099, 0.822, 0.398, 0.501),
    *(0.191, 0.259, 0.760, 0.006, 0.159, 0.340),
    *(1, 1, 2),
    *(12, 18, 2, 5),
]
CROSSED = [
    (2, 5, 17, 1),
    (10, 4, 13, 14),
    (12, 5, 23, 8),
    (20, 4, 13, 14),
    (10, 4, 18, 3),
    (20, 1, 10, 6),
]
MUTATED = [
    (2, 5, 17, 1),
    (10, 4, 13, 14),
    (12, 5, 23, 2),
    (20, 4, 13, 14),
    (10, 5, 18, 3),
    (20, 1, 10, 6),
]


def test_the_worked_generation_stage_by_stage():
    algorithm = gf.hermawanto(gf.equation(PAPER, low=0, high=30))
    first = gf.start(algorithm, gf.Scripted(DRAWS), population=gf.Population.of(PAPER_ROWS))
    assert first.scores.tolist() == [93, 80, 83, 46, 94, 55]
    shares = [0.125824, 0.146018, 0.140803, 0.251649, 0.124500, 0.211205]
    assert op.probabilities(op.fitness(first.scores)) == pytest.approx(shares, abs=5e-7)

    selected, source = algorithm.select(first.scored, first.source)
    assert rows(selected) == [PAPER_ROWS[pick - 1] for pick in (2, 3, 1, 6, 3, 4)]
    crossed, source = algorithm.cross(selected, source)
    assert rows(crossed) == CROSSED
    assert rows(algorithm.mutate(crossed, source)[0]) == MUTATED

    second = gf.step(algorithm, first)
    assert rows(second.population) == MUTATED
    assert second.scores.tolist() == [37, 83, 69, 93, 56, 46]
    assert second.best == gf.Best(gf.Chromosome(MUTATED[0]), 37, 1)
    assert (second.generation, second.evaluations, second.source.position) == (1, 12, len(DRAWS))
    with pytest.raises(gf.BadValueError, match="ran out after 19"):
        gf.step(algorithm, second)


@settings(max_examples=150)
@given(st.data(), integers, rates, rates, st.integers())
def test_step_agrees_with_a_plain_model(data, space, crossover_rate, mutation_rate, seed):
    population, rng, draws = data.draw(populations(space)), random.Random(seed), []

    def noting(draw):
        return lambda *bounds: draws.append(draw(*bounds)) or draws[-1]

    def objective(genes):
        return abs(scatter(genes))

    ranges = list(zip(space.low, space.high, strict=True))
    expected = model.generation(
        rows(population),
        objective,
        ranges,
        crossover_rate,
        mutation_rate,
        noting(rng.random),
        noting(rng.randint),
    )
    algorithm = gf.hermawanto(
        gf.Problem(space, objective), len(population), crossover_rate, mutation_rate
    )
    state = gf.step(algorithm, gf.start(algorithm, gf.Scripted(draws), population))
    assert rows(state.population) == expected
    assert state.source.position == len(draws)


def test_the_start_draws_chromosome_by_chromosome():
    algorithm = gf.hermawanto(gf.Problem(gf.Integers([0, 10], [5, 20]), sum), size=2)
    assert rows(gf.start(algorithm, gf.Scripted([1, 11, 2, 12])).population) == [(1, 11), (2, 12)]


def test_the_papers_settings_solve_it_for_about_45_percent_of_seeds():
    algorithm = gf.hermawanto(gf.equation(PAPER))
    solved = sum(after(algorithm, gf.Seeded(seed), 50).best.score == 0 for seed in range(300))
    assert 105 < solved < 165


def test_a_books_draw_on_the_edge_of_a_slot_picks_as_it_would_by_hand():
    scored = gf.Scored(gf.Population.of([[row] for row in range(10)]), [0] * 10)
    parents, _ = op.roulette_selection(scored, gf.Scripted([tenths / 10 for tenths in range(10)]))
    assert parents == scored.population
