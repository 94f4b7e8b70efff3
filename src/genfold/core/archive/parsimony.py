"""Of two trees with one score, the smaller is the better.

Everywhere else the earlier wins a tie. So it is enough to put the smaller trees first.
"""

from typing import cast

import attrs

from genfold.core.archive.archive import Archive
from genfold.core.archive.front import Front
from genfold.core.archive.top import Top
from genfold.records.joining import joined
from genfold.records.population import G, Population
from genfold.records.scored import Scored
from genfold.spaces import Space
from genfold.spaces.trees.space import Trees


def with_parsimony(
    archive: Archive[G], space: Space[G], results: Scored[G], size: int
) -> Archive[G]:
    """Settle the ties in an archive that has just taken in these results."""
    trees = cast(Trees, space)  # no other space has sizes

    def smaller_first(*parts: Scored[G]) -> Scored[G]:
        everyone = joined(*parts)
        sizes = trees.sizes(cast(Population[float], everyone.population))  # as their genes are
        return everyone.take(sizes.argsort(kind="stable"))

    top, front = archive.top, archive.front
    if not top.holds_means:  # there, the evidence settles a tie
        queue = top.queue if top.queue[-1] is results else (*top.queue, results)  # it dropped some
        top = Top((Top.of(smaller_first(*queue)).ranked(),), top.constraints)
    if front and front.members:
        front = Front.of(smaller_first(front.members, results), front.generation, size)
    return attrs.evolve(archive, top=top, front=front, is_parsimonious=True)
