"""Restarts: a population that has not gained for `patience` generations is drawn afresh."""

import attrs

from genfold.core.brood import Brood, Unchanged
from genfold.core.learning import restarted
from genfold.core.plan import Plan
from genfold.core.state import State, memory_for
from genfold.records.joining import pooled
from genfold.records.population import G
from genfold.records.ranking import best_key, undominated
from genfold.records.scored import Scored, goals_of
from genfold.sources.source import S


def restart(plan: Plan[G], state: State[G, S]) -> Brood[G, S]:
    """Give random chromosomes, which will have no elders to compete with."""
    size = len(state.population)
    children, source = state.space.sample(size, state.source)
    memory = Unchanged(restarted(memory_for(plan.maker, state)))
    return attrs.evolve(Brood.fresh(plan.problem, state, children, source, size), memory=memory)


def stagnation(stagnant: int, elders: Scored[G] | None, children: Scored[G]) -> int:
    """Count one more generation without a gain, or begin again from 0."""
    return 0 if elders is None or _have_gained(children, elders) else stagnant + 1


def _have_gained(children: Scored[G], elders: Scored[G]) -> bool:
    """Tell whether a child beats all the elders, or joins their front."""
    if goals_of(elders) and (undominated(pooled(elders, children)) >= len(elders.scores)).any():
        return True
    return best_key(children) < best_key(elders)
