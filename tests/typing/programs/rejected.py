"""A user's mistakes. Both checkers must object to the marked lines, and to no others."""

from functools import partial

import numpy as np
from numpy.typing import NDArray

import genfold as gf
from genfold import operators as op


def total(genes: tuple[int, ...]) -> int:
    return sum(genes)


def word(genes: tuple[str, ...]) -> int:
    return len(genes)


def firsts(rows: NDArray[np.int64]) -> NDArray[np.int64]:
    return rows[:, 0]


def no_source(children: gf.Population[int]) -> gf.Population[int]:
    return children


def one_source(children: gf.Population[int], _: gf.Seeded) -> tuple[gf.Population[int], gf.Seeded]:
    return children, gf.Seeded(1)


problem = gf.Problem(gf.Integers(0, 9, length=4), total)
algorithm = gf.hermawanto(problem)
state = gf.start(algorithm, gf.Seeded(7))
pick, keep, same = op.roulette_selection, op.best_survival, op.unchanged
blend = partial(op.blend_crossover, space=gf.Reals(0, 1, 4))

gf.Problem(gf.Integers(0, 9, length=4), word)  # rejected
gf.Problem(gf.Reals(0, 9, length=4), total)  # rejected
gf.Problem(gf.Symbols("ab", 4), gf.batched(firsts))  # rejected
gf.Problem(gf.Integers(0, 9, length=4), firsts)  # rejected
gf.Integers(0, 1.5, length=4)  # rejected
state.generation = 3  # rejected
state.best.chromosome.genes = (1,)  # rejected
state.source.position = 0  # rejected
algorithm.size = 9  # rejected
gf.start(algorithm, 7)  # rejected
gf.start(algorithm, gf.Seeded(7), gf.Population.of([("a", "b")]))  # rejected
gf.run(algorithm, state, until=50)  # rejected
gf.Algorithm(problem, 6, pick, same, no_source, keep)  # rejected
gf.Algorithm(problem, 6, pick, same, one_source, keep)  # rejected
gf.Algorithm(problem, 6, pick, pick, same, keep)  # rejected
gf.Algorithm(problem, 6, pick, blend, same, keep)  # rejected
gf.Problem(gf.Integers(0, 9, length=4), goals=("min", "most"))  # rejected
gf.tell(algorithm, state, [1.0])  # rejected
gf.solve(problem, guesses=[("a", "b")])  # rejected
gf.typed(gf.Seeded, word)  # rejected
gf.Problem(gf.Shares(3), where=lambda genes: "yes")  # rejected
gf.learners.Then(gf.learners.Walk(), gf.learners.CmaEs(), 9)  # rejected
gf.learners.InTurns(gf.learners.Walk(), shares=(1,))  # rejected
gf.no_such_name()  # rejected
gf.typed(int | None, word)  # rejected
