"""Each library as a function of (case, objective, seed), which searches until it is stopped."""

import random

import cma
import numpy as np
from deap import algorithms, base, creator, tools
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.mutation.pm import PM
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling import rnd
from pymoo.optimize import minimize
from scipy.optimize import differential_evolution

import genfold as gf

creator.create("Loss", base.Fitness, weights=(-1.0,))
creator.create("Individual", list, fitness=creator.Loss)

FOR_EVER = 10**9


def bounds(case):
    return (
        (0, case.space.length - 1)
        if case.kind == "tours"
        else (case.space.low[0], case.space.high[0])
    )


def random_genes(case):
    length, (low, high) = case.space.length, bounds(case)
    if case.kind == "tours":
        return random.sample(range(length), length)
    draw = random.uniform if case.kind == "reals" else random.randint
    return [draw(low, high) for _ in range(length)]


def as_genes(case, row):
    return row.tolist() if case.kind == "reals" else np.rint(row).astype(int).tolist()


def run_genfold(case, objective, seed):
    gf.solve(gf.Problem(case.space, objective, target=case.goal), seed=seed)


def run_random(case, objective, seed):
    random.seed(seed)
    for _ in range(FOR_EVER):
        objective(random_genes(case))


def run_deap(case, objective, seed):
    random.seed(seed)
    (low, high), chance = bounds(case), 1 / case.space.length
    toolbox = base.Toolbox()
    toolbox.register("evaluate", lambda genes: (objective(genes),))
    toolbox.register("select", tools.selTournament, tournsize=3)
    if case.kind == "tours":
        toolbox.register("mate", tools.cxOrdered)
        toolbox.register("mutate", tools.mutInversion)
    elif case.kind == "reals":
        limits = {"eta": 20, "low": low, "up": high}
        toolbox.register("mate", tools.cxSimulatedBinaryBounded, **limits)
        toolbox.register("mutate", tools.mutPolynomialBounded, indpb=chance, **limits)
    elif case.kind == "bits":
        toolbox.register("mate", tools.cxTwoPoint)
        toolbox.register("mutate", tools.mutFlipBit, indpb=2 * chance)
    else:
        toolbox.register("mate", tools.cxTwoPoint)
        toolbox.register("mutate", tools.mutUniformInt, low=low, up=high, indpb=chance)
    population = [creator.Individual(random_genes(case)) for _ in range(100)]
    algorithms.eaSimple(population, toolbox, 0.5, 0.2, FOR_EVER, verbose=False)


class RowProblem(Problem):
    """A pymoo problem, from a function of a whole array of chromosomes."""

    def __init__(self, length, low, high, scores_of):
        super().__init__(n_var=length, n_obj=1, xl=low, xu=high)
        self.scores_of = scores_of

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"] = np.array(self.scores_of(x), dtype=float)


def pymoo_algorithm(kind):
    if kind == "integers":
        rounded = {"prob": 1.0, "eta": 3.0, "vtype": float, "repair": RoundingRepair()}
        return GA(20, rnd.IntegerRandomSampling(), crossover=SBX(**rounded), mutation=PM(**rounded))
    if kind == "bits":
        return GA(
            200,
            rnd.BinaryRandomSampling(),
            crossover=TwoPointCrossover(),
            mutation=BitflipMutation(),
        )
    if kind == "tours":
        return GA(
            20,
            rnd.PermutationRandomSampling(),
            crossover=OrderCrossover(),
            mutation=InversionMutation(),
        )
    return GA()


def attempts(seed):
    """Seeds for a library that may give up by itself, and is then started again."""
    return range(1000 * seed + 1, 1000 * seed + 1000)


def run_pymoo(case, objective, seed):
    def scores_of(rows):
        return [objective(as_genes(case, row)) for row in rows]

    problem = RowProblem(case.space.length, *bounds(case), scores_of)
    for attempt in attempts(seed):
        minimize(problem, pymoo_algorithm(case.kind), ("n_gen", FOR_EVER), seed=attempt)


def run_scipy(case, objective, seed):
    for attempt in attempts(seed):
        differential_evolution(
            lambda row: objective(as_genes(case, row)),
            [bounds(case)] * case.space.length,
            integrality=case.kind != "reals",
            polish=False,
            rng=attempt,
        )


def run_cma(case, objective, seed):
    (low, high), rng = bounds(case), np.random.default_rng(seed)
    cma.fmin2(
        lambda row: objective(row.tolist()),
        lambda: rng.uniform(low, high, case.space.length),
        (high - low) / 4,
        {"bounds": [low, high], "seed": seed + 1, "verbose": -9},
        restarts=20,
    )


SEARCHERS = {
    "genfold": run_genfold,
    "DEAP": run_deap,
    "pymoo": run_pymoo,
    "SciPy DE": run_scipy,
    "CMA-ES": run_cma,
    "random": run_random,
}


def applies(name, case):
    return case.kind == "reals" if name == "CMA-ES" else (name, case.kind) != ("SciPy DE", "tours")
