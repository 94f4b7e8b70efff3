"""The algorithm of Hermawanto's paper."""

from functools import partial

from genfold.checks.settings import share
from genfold.core.algorithm import Algorithm
from genfold.operators import paper
from genfold.problems.problem import Problem, check_problem
from genfold.records.population import G

PAPER_SIZE, PAPER_GENERATIONS = 6, 50
PAPER_CROSSOVER_RATE, PAPER_MUTATION_RATE = 0.25, 0.1


def hermawanto(
    problem: Problem[G],
    size: int = PAPER_SIZE,
    crossover_rate: float = PAPER_CROSSOVER_RATE,
    mutation_rate: float = PAPER_MUTATION_RATE,
) -> Algorithm[G]:
    """The algorithm of Hermawanto's paper, with its settings as the defaults.

    For a given seed it gives the same run in every release.

    >>> import genfold as gf
    >>> algorithm = hermawanto(gf.equation("a + 2b + 3c + 4d = 30"))
    >>> gf.step(algorithm, gf.start(algorithm, gf.Seeded(7))).evaluations
    12
    """
    space = check_problem(problem).space
    crossover_rate = share("crossover_rate", crossover_rate)
    mutation_rate = share("mutation_rate", mutation_rate)
    return Algorithm(
        problem,
        size,
        select=paper.roulette_selection,
        cross=partial(paper.one_cut_crossover, rate=crossover_rate),
        mutate=partial(paper.random_reset_mutation, space=space, rate=mutation_rate),
        survive=paper.generational_survival,
    )
