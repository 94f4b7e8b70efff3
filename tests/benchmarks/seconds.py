"""Cheap objectives, where seconds count: python -m tests.benchmarks.seconds

The lead is the time that a peer needs to end as well as we do, over our time.
"""

import argparse
import math
import random
import statistics
import time
from functools import partial

import numpy as np
from deap import algorithms, base, tools

import genfold as gf
from tests.benchmarks.annealing import MOVES, neighbour, random_genes, tuned_annealing
from tests.benchmarks.families import FAMILIES
from tests.benchmarks.peers import creator
from tests.benchmarks.tables import header, row

RUNGS = (1 / 16, 1 / 4, 1, 4)  # the peer's times, as multiples of ours
TUNING_CALLS = 10_000


def annealing_for(space, loss):
    """It must know its calls in order to cool, so a short run measures its pace."""
    search, began = tuned_annealing(space, loss, TUNING_CALLS), time.process_time()
    search(TUNING_CALLS, 0)
    pace = TUNING_CALLS / (time.process_time() - began)
    return lambda rungs, seed: [search(int(pace * seconds), seed) for seconds in rungs]


def deap(space, loss, rungs, seed):
    """(100 + 100) with tournaments of 3, the usual crossover, and the moves of the annealing."""
    random.seed(seed)

    def mutate(member):
        member[:] = neighbour(tuple(member), space, MOVES[type(space)][-1], random)
        return (member,)

    def clone(member):  # DEAP's own is a deep copy, which is ten times slower
        return creator.Individual(member)

    toolbox = base.Toolbox()
    toolbox.clone, toolbox.mutate, toolbox.mate = clone, mutate, crossover_for(space)
    members = [creator.Individual(random_genes(space, 100 * seed + it)) for it in range(100)]
    children, members, bests, best, began = members, [], [], math.inf, time.process_time()
    for seconds in rungs:
        while not members or time.process_time() - began < seconds:
            for child in children:
                child.fitness.values = (score := loss(tuple(child)),)
                best = min(best, score)
            members = tools.selTournament(members + children, 100, 3)
            children = algorithms.varOr(members, toolbox, 100, cxpb=0.3, mutpb=0.7)
        bests.append(best)
    return bests


def crossover_for(space):
    def of_subsets(one, other):
        one[:] = sorted(random.sample(sorted({*one, *other}), len(one)))
        return one, other

    by_space = {gf.Permutations: tools.cxOrdered, gf.Subsets: of_subsets}
    return by_space.get(type(space), tools.cxTwoPoint)


def lead_over(peer, score, seconds, seeds):
    """Read our score off the peer's ladder of times. A tie counts as near to 1 as it can."""
    runs = [peer([rung * seconds for rung in RUNGS], seed) for seed in seeds]
    ladder = np.minimum.accumulate(np.median(runs, axis=0))
    if ties := [rung for rung, at in zip(RUNGS, ladder, strict=True) if math.isclose(at, score)]:
        return min(max(1, ties[0]), ties[-1])
    return math.exp(np.interp(-score, -ladder, np.log(RUNGS)))


def leads_on(family, seconds, seeds):
    space, loss = family(np.random.default_rng(0))
    finals = [gf.solve(gf.Problem(space, loss), seed, seconds=seconds) for seed in seeds]
    score = statistics.median(final.best.score for final in finals)
    peers = annealing_for(space, loss), partial(deap, space, loss)
    return [lead_over(peer, score, seconds, seeds) for peer in peers]


def compare(seconds, seeds):
    header(f"Lead in {seconds} seconds", "space", "family", "over annealing", "over DEAP")
    table = []
    for kind, families in FAMILIES.items():
        for family in families:
            table.append(leads_on(family, seconds, seeds))
            row(kind, family.__name__.replace("_", " "), *(f"{it:.2f}" for it in table[-1]))
    row("all", "", *(f"{statistics.geometric_mean(it):.2f}" for it in zip(*table, strict=True)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=1.5)
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    compare(options.seconds, range(options.seeds))
