"""`repair`: the user's function puts each child right, before anything else looks at it."""

from typing import Generic

import attrs

from genfold.core.brood import Brood, Learning
from genfold.core.state import Memory
from genfold.problems.where_and_repair import repaired
from genfold.records.population import G, Population
from genfold.records.scored import Scored, calls_for, with_origin
from genfold.roles.shapes import Breed
from genfold.sources.source import S


def repair_children(brood: Brood[G, S], breed: Breed[G]) -> Brood[G, S]:
    children = repaired(brood.problem, brood.children)
    memory = None if brood.memory is None else _KnowsItsProposal(brood.memory, brood.children)
    return attrs.evolve(brood, children=children, candidates=children, memory=memory)


@attrs.frozen
class _KnowsItsProposal(Generic[G]):
    """A memory between `ask` and `tell`. It gets the repaired children, and what they came from."""

    memory: Learning[G]
    proposed: Population[G]

    def learn(self, children: Scored[G]) -> Memory[G] | None:
        return self.memory.learn(with_origin(children, calls_for(children), self.proposed))
