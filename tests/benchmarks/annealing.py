"""Simulated annealing, with its moves and its temperatures tuned for each instance and budget."""

import itertools
import math
import random
import statistics

import genfold as gf

HEATS = (0.003, 0.02, 0.1, 0.4)  # the first temperature, as a share of the usual rise
COOLINGS = (0.2, 0.01)  # the last temperature, as a share of the first
TUNING_SEEDS = (101, 102)


def swap(genes, space, rng):
    a, b = rng.sample(range(len(genes)), 2)
    genes[a], genes[b] = genes[b], genes[a]


def insert(genes, space, rng):
    a, b = rng.sample(range(len(genes)), 2)
    genes.insert(b, genes.pop(a))


def reverse(genes, space, rng):
    a, b = sorted(rng.sample(range(len(genes)), 2))
    genes[a : b + 1] = reversed(genes[a : b + 1])


def replace(genes, space, rng):
    genes[rng.randrange(len(genes))] = rng.choice(space.symbols)


def step(genes, space, rng):
    place = rng.randrange(len(genes))
    low, high = space.low[place], space.high[place]
    size = round((high - low) ** rng.random() ** 2)
    genes[place] = min(high, max(low, genes[place] + rng.choice((-size, size))))


def two_steps(genes, space, rng):
    step(genes, space, rng)
    step(genes, space, rng)


def exchange(genes, space, rng):
    if (item := rng.randrange(space.n)) not in genes:
        genes[rng.randrange(len(genes))] = item
        genes.sort()


MOVES = {
    gf.Permutations: [(swap,), (insert,), (reverse,), (swap, insert), (swap, insert, reverse)],
    gf.Symbols: [(replace,), (replace, swap)],
    gf.Integers: [(step,), (step, two_steps), (step, two_steps, swap)],
    gf.Subsets: [(exchange,)],
}


def neighbour(genes, space, moves, rng):
    """Give a child that differs, so that no call is wasted."""
    child = list(genes)
    while tuple(child) == genes:
        rng.choice(moves)(child, space, rng)
    return tuple(child)


def random_genes(space, seed):
    return space.sample(1, gf.Seeded(seed))[0][0].genes


def anneal(space, loss, calls, seed, moves, heat, cooling):
    rng, here = random.Random(seed), random_genes(space, seed)
    best = score = loss(here)
    for call in range(1, calls):
        child = neighbour(here, space, moves, rng)
        child_score, temperature = loss(child), heat * cooling ** (call / calls)
        if child_score <= score or rng.random() < math.exp((score - child_score) / temperature):
            here, score, best = child, child_score, min(best, child_score)
    return best


def usual_rise(space, loss, moves):
    rng, here = random.Random(0), random_genes(space, 0)
    changes = [abs(loss(neighbour(here, space, moves, rng)) - loss(here)) for _ in range(100)]
    return statistics.median(change for change in changes if change)


def tuned_annealing(space, loss, calls):
    """Give a search of a budget and a seed. The tuning's own calls are not held against it."""

    def trial(settings):
        return sum(anneal(space, loss, calls, seed, *settings) for seed in TUNING_SEEDS)

    grid = itertools.product(MOVES[type(space)], HEATS, COOLINGS)
    settings = min(
        ((moves, heat * usual_rise(space, loss, moves), cooling) for moves, heat, cooling in grid),
        key=trial,
    )
    return lambda budget, seed: anneal(space, loss, budget, seed, *settings)
