"""Speed, scaling, memory, start-up and workers: python -m tests.benchmarks.speed"""

import functools
import os
import platform
import random
import statistics
import subprocess
import sys
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from pathlib import Path

import attrs
import cma
import numpy as np
import pygad
from deap import algorithms, base, creator, tools
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.operators.crossover.pntx import SinglePointCrossover
from pymoo.operators.mutation.pm import PM
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling.rnd import IntegerRandomSampling

import genfold as gf
from tests.benchmarks.peers import RowProblem
from tests.benchmarks.problems import rastrigin, rosenbrock, sphere
from tests.benchmarks.tables import header, row

REALS = sphere, rosenbrock, rastrigin


def plain(genes):
    return abs(sum(place * gene for place, gene in enumerate(genes, 1)) - 30)


def whole(rows):
    return np.abs(rows @ np.arange(1, rows.shape[1] + 1) - 30)


def seconds(work):
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def in_turns(works, rounds):
    """Time the works in turn, so that a busy moment slows them all alike."""
    return list(zip(*([seconds(work) for work in works] for _ in range(rounds)), strict=True))


def ratio(slow, fast):
    return statistics.median(a / b for a, b in zip(slow, fast, strict=True))


def stepping(algorithm, generations, source=None):
    first = gf.start(algorithm, source or gf.Seeded(1))
    return lambda: gf.run(algorithm, first, until=gf.Generations(generations))


def ours(objective, size, length, rate, generations):
    problem = gf.Problem(gf.Integers(0, 30, length), objective)
    return stepping(gf.hermawanto(problem, size, 0.25, rate), generations)


def with_deap(size, length, rate, generations):
    toolbox = base.Toolbox()
    toolbox.register("evaluate", lambda genes: (plain(genes),))
    toolbox.register("select", tools.selTournament, tournsize=3)
    toolbox.register("mate", tools.cxOnePoint)
    toolbox.register("mutate", tools.mutUniformInt, low=0, up=30, indpb=rate)
    population = [creator.Individual(random.choices(range(31), k=length)) for _ in range(size)]
    evolve = functools.partial(algorithms.eaSimple, population, toolbox, 0.25, 1.0, verbose=False)
    evolve(0)  # scores the first population
    return lambda: evolve(generations)


def with_pygad(size, length, rate, generations):
    return pygad.GA(
        generations,
        num_parents_mating=size,
        fitness_func=lambda _run, genes, _index: -plain(genes.tolist()),
        initial_population=np.random.default_rng(1).integers(0, 31, (size, length)),
        gene_type=int,
        parent_selection_type="tournament",
        crossover_probability=0.25,
        mutation_probability=rate,
        mutation_by_replacement=True,
        random_mutation_min_val=0,
        random_mutation_max_val=31,
        suppress_warnings=True,
    ).run


def with_pymoo(size, length, rate, generations):
    algorithm = GA(
        size,
        IntegerRandomSampling(),
        crossover=SinglePointCrossover(prob=0.25),
        mutation=PM(prob=1.0, prob_var=rate, vtype=float, repair=RoundingRepair()),
        eliminate_duplicates=False,
    )
    problem = RowProblem(length, 0, 30, lambda rows: list(map(plain, rows.tolist())))
    algorithm.setup(problem, termination=("n_gen", 10**9), seed=1).next()
    return lambda: [algorithm.next() for _ in range(generations)]


def beside_the_peers():
    header(
        "A generation",
        "chromosomes x genes",
        "DEAP",
        "genfold, plain",
        "genfold, batched",
        "PyGAD",
        "pymoo",
    )
    for *shape, generations, rounds in (
        (6, 4, 0.1, 300, 31),
        (200, 30, 0.03, 20, 9),
        (10_000, 100, 0.01, 3, 3),
    ):
        works = [with_deap(*shape, generations)]
        works += [ours(objective, *shape, generations) for objective in (plain, gf.batched(whole))]
        works += [peer(*shape, generations) for peer in (with_pygad, with_pymoo)]
        deap, *others = in_turns(works, rounds)
        each = f"{statistics.median(deap) / generations * 1e3:.3g} ms"
        row("{:,} x {}".format(*shape), each, *(f"{ratio(deap, t):.3g}x" for t in others))


SPACES = {
    "integers": functools.partial(gf.Integers, 0, 30),
    "bits": functools.partial(gf.Integers, 0, 1),
    "reals": functools.partial(gf.Reals, 0, 30),
    "permutations": gf.Permutations,
}
RECIPES = {
    "hermawanto": (gf.hermawanto, "integers"),
    **{f"recommended, {kind}": (gf.recommended, kind) for kind in SPACES},
}


def recipe(name, size, length):
    make, kind = RECIPES[name]
    algorithm = make(gf.Problem(SPACES[kind](length), gf.batched(whole)), size)
    return attrs.evolve(algorithm, learner=None)  # these are the operators' figures


def seconds_for_each_call(search, *arguments):
    began = time.perf_counter()
    calls = search(*arguments)
    return (time.perf_counter() - began) / calls


def solving(space, objective, seed, calls=4000):
    return gf.solve(gf.Problem(space, objective), seed, gf.Evaluations(calls)).evaluations


def solving_by_pycma(space, objective, seed):
    options = {"bounds": [-5, 5], "maxfevals": 4000, "seed": seed, "verbose": -9}
    _, run = cma.fmin2(lambda x: objective(x.tolist()), [-2] * space.length, 2, options, restarts=9)
    return run.countevals


def time_for_each_call():
    def beside_pycma(*task):
        ours, theirs = (seconds_for_each_call(each, *task) for each in (solving, solving_by_pycma))
        return ours / theirs

    header("Time for each call, as a multiple of pycma's", "genes", *(f.__name__ for f in REALS))
    for length in 3, 10, 30, 100:
        space = gf.Reals(-5, 5, length)
        ratios = ([beside_pycma(space, each, seed) for seed in (1, 2, 3)] for each in REALS)
        row(length, *(f"{statistics.median(each):.1f}" for each in ratios))


def growth():
    def peak(*task):
        tracemalloc.start()
        solving(*task, 500)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    header(
        "`solve` with 5,000 genes, as a multiple of 500", "space", "time for each call", "memory"
    )
    for kind, space in SPACES.items():
        tasks = [(space(length), gf.batched(whole), 1) for length in (500, 5000)]
        times, peaks = (
            [seconds_for_each_call(solving, *t) for t in tasks],
            [peak(*t) for t in tasks],
        )
        row(kind, f"{times[1] / times[0]:.1f}", f"{peaks[1] / peaks[0]:.1f}")


def scaling():
    header(
        "Time for ten times the size, from 1,000 x 30 x 20 generations",
        "run",
        "population",
        "genes",
        "generations",
    )
    shapes = (1000, 30, 20), (10_000, 30, 20), (1000, 300, 20), (1000, 30, 200)
    runs = [(name, name, None) for name in RECIPES]
    for label, name, source in (
        *runs,
        ("hermawanto, recording", "hermawanto", gf.Recording(gf.Seeded(1))),
    ):
        works = [
            stepping(recipe(name, *shape), generations, source) for *shape, generations in shapes
        ]
        small, *large = in_turns(works, 7)
        row(label, *(f"{ratio(times, small):.1f}" for times in large))


def memory():
    header("Peak memory at 100,000 x 100, in gene arrays", "run", "3 generations", "12 generations")
    for name in RECIPES:
        peaks = []
        for generations in 3, 12:
            tracemalloc.start()
            stepping(recipe(name, 100_000, 100), generations)()
            peaks.append(tracemalloc.get_traced_memory()[1] / (100_000 * 100 * 8))
            tracemalloc.stop()
        row(name, *(f"{peak:.1f}" for peak in peaks))


def start_up():
    # An installed package has its bytecode cached, so let this one cache it too.
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    run = functools.partial(subprocess.run, check=True, capture_output=True, env=environment)
    command = [Path(sys.executable).with_name("genfold"), "solve", "a + 2b + 3c + 4d = 30"]
    solve, numpy = in_turns(
        [lambda: run(command), lambda: run([sys.executable, "-c", "import numpy"])], 21
    )
    print(f"\n`genfold solve` takes {ratio(solve, numpy):.2f} times as long as importing NumPy.")


def five_milliseconds(genes):
    end = time.process_time() + 0.005
    while time.process_time() < end:
        pass
    return sum((gene - 1) ** 2 for gene in genes)


def workers():
    header("Two processes, an objective of 5 ms", "batch", "speed-up")
    with ProcessPoolExecutor(2) as pool:
        for batch in 8, 48:
            objectives = five_milliseconds, gf.parallel(five_milliseconds, pool)
            problems = [gf.Problem(gf.Reals(-5, 5, 10), objective) for objective in objectives]
            works = [stepping(gf.recommended(it, batch=batch), 480 // batch) for it in problems]
            row(batch, f"{ratio(*in_turns(works, 5)):.2f}")


if __name__ == "__main__":
    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "deap", "pygad", "pymoo"))
    print(
        f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, "
        f"{packages}"
    )
    for part in beside_the_peers, time_for_each_call, growth, scaling, memory, start_up, workers:
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
