"""Labs whose files commit bd4d7ef wrote, each at one point of its search. They never change."""

from dataclasses import make_dataclass
from typing import Annotated

import genfold as gf

Order = Annotated[tuple[int, ...], gf.Permutations(6)]
Count, Share = Annotated[int, gf.Between(0, 50)], Annotated[float, gf.Between(0, 1)]


def record(**fields):
    return gf.typed(make_dataclass("Job", fields.items()))


FEW, WIDE = gf.Problem(gf.Integers(0, 99, 3)), gf.Problem(gf.Integers(0, 99, 9))
LABS = {  # the problem, the settings, and the generation of seed 7 that was saved
    "turn_of_cma_es": (FEW, {}, 12),
    "turn_of_the_operators": (FEW, {"batch": 4}, 18),
    "head_start": (gf.Problem(gf.Integers(0, 99, 3), target=-99), {}, 5),
    "turn_of_the_walker": (WIDE, {"batch": 8}, 30),
    "cooperation": (record(order=Order, share=Share), {}, 12),
    "cooperation_with_turns": (record(order=Order, count=Count), {"size": 12}, 14),
    "branches": (record(order=Order | None, count=Count), {"batch": 6}, 25),
    "after_an_opening": (gf.Problem(gf.Reals(0, 1, 2)), {"budget": 200, "batch": 5}, 12),
}
