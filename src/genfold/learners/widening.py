"""How many children a learner proposes. A generation has a fixed cost in time, however narrow.

Few children save calls, and many save seconds. No search reads the clock, but nobody makes many
calls of a costly objective. So the calls so far, and the budget, tell how cheap it is.
"""

import math

from genfold.arrays.blocks import BLOCK_GENES
from genfold.core.state import State, terms_of
from genfold.records.population import G, Population, stacked
from genfold.records.scored import Scored
from genfold.roles.shapes import Breed
from genfold.sources.source import S

_WIDTH = 0.05  # times calls ** (3/4): 8 children after 1,000 calls, and 50 after 10,000
_FORESIGHT = 8  # a run begins as wide as it would be after an eighth of its budget
_WIDEST = 256  # by now the fixed cost is a small part
_MOST_GENES = BLOCK_GENES // 2  # likewise, for long chromosomes


def widened(state: State[G, S], usual: int, scale: float = 1.0) -> int:
    """Give the user's batch, or else the usual number, and more as the calls grow."""
    terms = terms_of(state)
    calls = max(state.evaluations, terms.budget // _FORESIGHT)
    most = min(_WIDEST, _MOST_GENES // state.space.length)
    root = math.isqrt(min(calls, 2**53))  # `**` might differ between CPUs
    width = int(scale * _WIDTH * root * math.sqrt(root))
    return terms.children(max(usual, min(width, most)))


def bred_up_to(
    count: int, breed: Breed[G], parents: Scored[G], source: S
) -> tuple[Population[G], S]:
    """Breed once, and again as often as the children fit into `count`."""
    first, source = breed(parents, source)
    broods = [first]
    for _ in range(1, count // max(1, len(first))):
        more, source = breed(parents, source)
        broods.append(more)
    return stacked(*broods), source
