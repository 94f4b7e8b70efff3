"""The runs whose files are in version_2. Commit ffd994d wrote those, and they never change."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

import genfold as gf
from tests.strategies import TYPED, rich, scatter

VERSION_2 = Path(__file__).with_name("version_2")
CUBE, BITS, INTEGERS = gf.Reals(-5, 5, 3), gf.Integers(0, 1, 16), gf.Integers(0, 30, 4)


class Run(NamedTuple):
    algorithm: gf.Algorithm
    generations: int  # that were whole; -1 if generation 0 was cut short
    calls_more: int = 0  # that came back before Ctrl-C
    guesses: tuple = ()


def bowl(genes):
    return sum(abs(gene - 1) * (place + 1) for place, gene in enumerate(genes))


def with_rules(space):
    return gf.Problem(space, partial(rich, goals=1, rules=2))


def with_goals(space):
    return gf.Problem(space, partial(rich, goals=2, rules=1), goals=("max", "min"))


RUNS = {
    "cma": Run(gf.recommended(gf.Problem(CUBE, bowl)), 12),
    "cma_rules": Run(gf.recommended(with_rules(CUBE), batch=5), 9),
    "cma_typed": Run(gf.recommended(gf.Problem(TYPED[0].space, bowl, maximize=True)), 8),
    "cma_guess": Run(gf.recommended(with_rules(CUBE)), 0, guesses=((1, 2, 3),)),
    "cma_converged": Run(gf.recommended(gf.Problem(CUBE, scatter)), 28),
    "coordinate_search": Run(gf.recommended(gf.Problem(CUBE, scatter)), 31),
    "screening": Run(gf.recommended(gf.Problem(TYPED[0].space, bowl), budget=60), 6),
    "pyramid": Run(gf.recommended(gf.Problem(BITS, scatter)), 130),
    "pyramid_rules": Run(gf.recommended(with_rules(BITS)), 20),
    "front_reals": Run(gf.recommended(with_goals(CUBE)), 5),
    "front_symbols": Run(gf.recommended(with_goals(gf.Symbols("aé", 9))), 5),
    "integers": Run(gf.recommended(with_rules(INTEGERS), budget=200), 5),
    "permutations": Run(gf.recommended(with_rules(gf.Permutations(6))), 5),
    "subsets": Run(gf.recommended(gf.Problem(gf.Subsets(30, 4), scatter)), 5),
    "cut_short_paper": Run(gf.hermawanto(gf.Problem(INTEGERS, scatter)), 3, 4),
    "cut_short_cma": Run(gf.recommended(gf.Problem(CUBE, bowl), batch=6), 4, 2),
    "cut_short_noisy": Run(gf.recommended(with_goals(INTEGERS), noisy=True), 2, 21),
    "cut_short_first": Run(gf.recommended(gf.Problem(CUBE, bowl)), -1, 3, ((1, 2, 3),)),
}
