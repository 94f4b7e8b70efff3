"""Lists and trees beside DEAP: python -m tests.benchmarks.trees

The lead is the calls in which DEAP's median run gets as far as both sides get, over ours.
"""

import argparse
import contextlib
import copy
import math
import random
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import count, product

import numpy as np
from deap import algorithms, base, creator, gp, tools

import genfold as gf
from tests.benchmarks.tables import header, row
from tests.benchmarks.tree_families import FAMILIES, SIZE

CALLS = 3_000
SETTINGS = list(product((20, 60, 200), (0.3, 0.7)))  # the population, and crossover's share
TUNING_SEEDS = range(1000, 1005)

creator.create("TreeCost", base.Fitness, weights=(-1.0,))
creator.create("TreeIndividual", gp.PrimitiveTree, fitness=creator.TreeCost)
creator.create("ListIndividual", list, fitness=creator.TreeCost)
_names = (f"node{number}" for number in count())


class Ended(BaseException):
    pass


def curve_of(search, family, seed):
    """Give the least cost after each call."""
    costs = []

    def objective(value):
        cost = float(family.cost(value))
        costs.append(round(cost, 9) if math.isfinite(cost) else math.inf)
        if len(costs) == CALLS:
            raise Ended
        return costs[-1]

    with contextlib.suppress(Ended), np.errstate(all="ignore"):
        search(family, objective, seed)
    return np.minimum.accumulate(costs + costs[-1:] * (CALLS - len(costs)))


def ours(family, objective, seed):
    gf.solve(gf.typed(family.kind, objective), seed, budget=CALLS)


def tree_toolbox(family):
    primitives, toolbox = gp.PrimitiveSet("main", 0), base.Toolbox()
    for branch in family.branches:
        primitives.addPrimitive(branch, 2, next(_names))
    primitives.addEphemeralConstant(next(_names), partial(family.piece))
    small = partial(gp.genHalfAndHalf, min_=0, max_=2)
    mutations = [
        partial(gp.mutUniform, expr=small, pset=primitives),
        partial(gp.mutNodeReplacement, pset=primitives),
        partial(gp.mutInsert, pset=primitives),
        partial(gp.mutEphemeral, mode="one"),
        gp.mutShrink,
    ]

    def decode(tree):
        nodes = iter(tree)

        def subtree():
            node = next(nodes)
            return primitives.context[node.name](subtree(), subtree()) if node.arity else node.value

        return subtree()

    toolbox.new = lambda: creator.TreeIndividual(gp.genHalfAndHalf(primitives, 1, 4))
    toolbox.mate, toolbox.mutate = gp.cxOnePoint, lambda tree: random.choice(mutations)(tree)
    toolbox.decode = decode
    toolbox.fits = lambda tree: (
        sum(not isinstance(getattr(it, "value", 0), float) for it in tree) <= SIZE
    )
    return toolbox


def list_toolbox(family):
    toolbox, (shortest, longest) = base.Toolbox(), family.lengths

    def mutate(items):
        place, fresh = random.randrange(len(items)), family.piece()
        field = random.choice(fresh._fields)
        old, new = getattr(items[place], field), getattr(fresh, field)
        if isinstance(old, float):
            new = old + (new - old) * 10 ** random.uniform(-2, 0)
        changed = [items[place]._replace(**{field: new})]
        items[place : place + 1] = random.choice(
            [changed, changed, [fresh], [fresh, items[place]], []]
        )
        return (items,)

    toolbox.new = lambda: creator.ListIndividual(
        family.piece() for _ in range(random.randint(shortest, longest))
    )
    toolbox.mate, toolbox.mutate, toolbox.decode = tools.cxMessyOnePoint, mutate, list
    toolbox.fits = lambda items: shortest <= len(items) <= longest
    return toolbox


def deap(size, crossover, family, objective, seed):
    """(mu + lambda) with tournaments. A repeat is free, and so is a child that is too large."""
    random.seed(seed)
    toolbox, known = (tree_toolbox if family.branches else list_toolbox)(family), {}
    toolbox.clone = lambda it: type(it)(copy.copy(list(it)))

    def scored(individuals):
        fitting = list(filter(toolbox.fits, individuals))
        for each in fitting:
            if (key := repr(value := toolbox.decode(each))) not in known:
                known[key] = objective(value)
            each.fitness.values = (known[key],)
        return fitting

    population = scored(toolbox.new() for _ in range(size))
    for _ in range(20 * CALLS // size):
        children = algorithms.varOr(population, toolbox, size, crossover, 1 - crossover)
        everyone = population + scored(children)
        population = tools.selBest(everyone, 1) + tools.selTournament(everyone, size - 1, 3)


def median_curve(search, family, seeds):
    return np.median([curve_of(search, family, seed) for seed in seeds], axis=0)


def compared(make, seeds):
    family = make()
    peers = [partial(deap, *setting) for setting in SETTINGS]
    trials = [median_curve(peer, family, TUNING_SEEDS) for peer in peers]
    best = min(range(len(peers)), key=lambda it: (trials[it][-1], trials[it].argmin()))
    theirs, began = median_curve(peers[best], family, seeds), time.process_time()
    own = median_curve(ours, family, seeds)
    each = (time.process_time() - began) / len(seeds) / CALLS
    level = max(own[-1], theirs[-1])
    lead = (1 + (theirs <= level).argmax()) / (1 + (own <= level).argmax())
    return lead, own[-1], theirs[-1], each


def compare(seeds):
    header("Lists and trees", "family", "lead", "our cost", "DEAP's", "µs a call")
    with ProcessPoolExecutor(2) as pool:
        results = list(pool.map(partial(compared, seeds=seeds), FAMILIES))
    for family, (lead, own, theirs, each) in zip(FAMILIES, results, strict=True):
        name = family.__name__.replace("_", " ")
        row(name, f"{lead:.1f}", f"{own:.3g}", f"{theirs:.3g}", f"{each * 1e6:.0f}")
    row("all", f"{statistics.geometric_mean(it[0] for it in results):.1f}", "", "", "")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=21)
    compare(range(parser.parse_args().seeds))
