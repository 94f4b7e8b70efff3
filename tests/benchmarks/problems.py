"""The search-quality problems. Each is minimised, and is solved at a score of `goal` or less."""

import itertools
import math
import random
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse.csgraph import connected_components

import genfold as gf

BUDGETS = {"integers": 20_000, "bits": 50_000, "reals": 50_000, "tours": 100_000}


class Case(NamedTuple):
    name: str
    kind: str
    space: gf.Space
    objective: Callable
    goal: float


def dot(weights, genes):
    return sum(weight * gene for weight, gene in zip(weights, genes, strict=True))


def integers(name, low, high, length, objective):
    return Case(name, "integers", gf.Integers(low, high, length), objective, 0)


def linear(name, weights, total, high):
    return integers(name, 0, high, len(weights), lambda x: abs(dot(weights, x) - total))


def powers(name, power, length, total, low, high):
    return integers(name, low, high, length, lambda x: abs(sum(v**power for v in x) - total))


def system(name, rows, totals, low, high):
    def misses(x):
        return sum(abs(dot(row, x) - total) for row, total in zip(rows, totals, strict=True))

    return integers(name, low, high, len(rows[0]), misses)


def reals(name, bound, length, objective, goal):
    return Case(name, "reals", gf.Reals(-bound, bound, length), objective, goal)


def knapsack(name, seed, items, share, is_correlated):
    """Solved within 1% of the optimum, which dynamic programming finds."""
    rng = random.Random(seed)
    weights = [rng.randint(1, 1000) for _ in range(items)]
    values = [
        max(1, weight + rng.randint(-100, 100)) if is_correlated else rng.randint(1, 1000)
        for weight in weights
    ]
    capacity = int(share * sum(weights))
    best = np.zeros(capacity + 1)
    for weight, value in zip(weights, values, strict=True):
        best[weight:] = np.maximum(best[weight:], best[:-weight] + value)

    def loss(bits):
        excess = sum(itertools.compress(weights, bits)) - capacity
        return excess if excess > 0 else -sum(itertools.compress(values, bits))

    return Case(name, "bits", gf.Integers(0, 1, items), loss, -0.99 * best[-1])


def tour(name, seed, cities):
    """Random cities, solved within 5% of the optimum."""
    rng = random.Random(seed)
    places = [(rng.uniform(0, 1000), rng.uniform(0, 1000)) for _ in range(cities)]
    distance = [[round(math.dist(a, b)) for b in places] for a in places]

    def length(order):
        return sum(distance[order[i - 1]][order[i]] for i in range(cities))

    return Case(name, "tours", gf.Permutations(cities), length, 1.05 * shortest_tour(distance))


def shortest_tour(distance):
    """Choose two edges a city by integer programming, forbidding subtours until none is left."""
    cities = len(distance)
    a, b = np.triu_indices(cities, 1)
    rules = [LinearConstraint([(a == city) | (b == city) for city in range(cities)], 2, 2)]
    while True:
        result = milp(
            np.array(distance)[a, b],
            integrality=1,
            bounds=Bounds(0, 1),
            constraints=rules,
            options={"mip_rel_gap": 0},
        )
        graph = np.zeros((cities, cities))
        graph[a, b] = result.x.round()
        loops, loop_of = connected_components(graph, directed=False)
        if loops == 1:
            return round(result.fun)
        for inside in (loop_of == loop for loop in range(loops)):
            rules.append(LinearConstraint([inside[a] & inside[b]], 0, inside.sum() - 1))


def sphere(x):
    return sum((v - 1) ** 2 for v in x)


def rastrigin(x):
    return sum((v - 1) ** 2 + 10 - 10 * math.cos(math.tau * (v - 1)) for v in x)


def rosenbrock(x):
    return sum(100 * (b - a * a) ** 2 + (1 - a) ** 2 for a, b in itertools.pairwise(x))


def standard():
    """Problems of the kinds, and mostly the very instances, that the recipes were tuned on."""
    return [
        linear("a+2b+3c+4d = 30", (1, 2, 3, 4), 30, 30),
        linear("coins to 1234", (1, 5, 10, 25, 50), 1234, 100),
        linear("six prices to 1505", (215, 275, 335, 355, 420, 580), 1505, 7),
        linear("eight weights to 123456", (17, 29, 43, 71, 113, 181, 293, 467), 123456, 1000),
        powers("x²+y²+z² = 7001", 2, 3, 7001, 0, 100),
        system("x+y+z = 100; 15x+9y+z = 300", [(1, 1, 1), (15, 9, 1)], (100, 300), 1, 100),
        powers("x³+y³+z³ = 29", 3, 3, 29, -50, 50),
        knapsack("knapsack, 100 items, tight", 1, 100, 0.02, is_correlated=False),
        reals("sphere, 10 genes", 5.12, 10, sphere, 1e-8),
        reals("Rastrigin, 10 genes", 5.12, 10, rastrigin, 1e-4),
        reals("Rosenbrock, 5 genes", 5, 5, rosenbrock, 1e-4),
        tour("tour, 52 cities", 1, 52),
    ]


def fresh():
    """Instances generated for this benchmark alone, to see whether the lead carries over."""
    rng = random.Random(2)
    weights, planted = [rng.randint(10, 400) for _ in range(6)], rng.choices(range(61), k=6)
    rows = [rng.choices(range(1, 10), k=4) for _ in range(2)]
    squares = sum(v * v for v in planted[:4])
    turn = np.linalg.qr([[rng.gauss(0, 1) for _ in range(8)] for _ in range(8)])[0]
    stretch = np.logspace(0, 3, 8)

    def ellipsoid(x):
        return float(stretch @ (turn @ (np.array(x) - 1)) ** 2)

    return [
        linear("linear, 6 variables", weights, dot(weights, planted), 60),
        powers("four squares", 2, 4, squares, 0, 60),
        system("two equations, 4 variables", rows, [dot(row, planted[2:]) for row in rows], 0, 60),
        knapsack("knapsack, 60 items, correlated", 2, 60, 0.5, is_correlated=True),
        reals("rotated ellipsoid, 8 genes", 5, 8, ellipsoid, 1e-6),
        tour("tour, 30 cities", 2, 30),
    ]
