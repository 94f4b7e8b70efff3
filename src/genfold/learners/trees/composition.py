"""The composition for lists and trees: edits, in turns with CMA-ES on the best tree's numbers."""

from genfold.core.learning import Learner
from genfold.learners.combining.schedules import ByShares
from genfold.learners.combining.turns import InTurns
from genfold.learners.numbers.restarts import CmaEs
from genfold.learners.trees.editing import EditTrees
from genfold.learners.trees.on_shape import OnShape, tunable
from genfold.spaces.trees.space import Trees

# CMA-ES begins in debt, for at first the best shape changes too often for tuning to pay.
_SCHEDULE = ByShares(shares=(6, 1), used=(0, 80))


def search_for_trees(space: object) -> Learner[float]:
    if not (isinstance(space, Trees) and any(map(tunable, space.grammar.forms))):
        return EditTrees()
    return InTurns((EditTrees(), OnShape(CmaEs())), _SCHEDULE)
