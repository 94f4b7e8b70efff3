"""The paper's rules in plain Python, written from the rules and not from the library."""

import math
from fractions import Fraction


def generation(rows, objective, ranges, crossover_rate, mutation_rate, uniform, integer):
    """Give the next population. `uniform()` and `integer(low, high)` supply the draws."""
    fitness = [1 / (1 + Fraction(objective(row))) for row in rows]
    wheel = [sum(fitness[: i + 1]) / sum(fitness) for i in range(len(rows))]
    spins = [uniform() for _ in rows]
    selected = [
        next(row for row, edge in zip(rows, wheel, strict=True) if spin < edge) for spin in spins
    ]

    length = len(rows[0])
    parents = [i for i in range(len(rows)) if uniform() < crossover_rate]
    children = [list(row) for row in selected]
    if len(parents) >= 2 and length >= 2:
        for turn, first in enumerate(parents):
            second, cut = parents[(turn + 1) % len(parents)], integer(1, length - 1)
            children[first] = [*selected[first][:cut], *selected[second][cut:]]

    total = len(rows) * length
    count = math.floor(Fraction(str(mutation_rate)) * total + Fraction(1, 2))
    for position in [integer(1, total) for _ in range(count)]:
        row, column = divmod(position - 1, length)
        children[row][column] = integer(*ranges[column])
    return [tuple(child) for child in children]
