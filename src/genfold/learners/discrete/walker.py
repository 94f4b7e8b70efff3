"""A genetic algorithm that learns which children are worth a call.

One chromosome, the *walker*, is the parent. In each generation:

1. a bandit picks one of the space's operators (bandit.py, neighbourhood.py);
2. that operator breeds a large pool of children, which costs no call (pool.py);
3. a model picks the most promising few by their traits, and only those are scored (model.py);
4. the walker steps to the best of them, and even to a worse one if annealing allows (annealing.py).

The bandit may also pick children blindly, in case the model misleads. If several children gain,
their changes are merged into a child of the next generation (merging.py).
"""

from itertools import accumulate
from typing import Generic, NamedTuple

import attrs
import numpy as np

from genfold.arrays.frozen import ReadOnlyArrays, frozen
from genfold.arrays.hashing import row_hashes
from genfold.arrays.portable import quietly
from genfold.arrays.types import Floats, Ints
from genfold.core.state import State
from genfold.learners.discrete.annealing import Annealing
from genfold.learners.discrete.bandit import Bandit
from genfold.learners.discrete.codes import decoded, encoded
from genfold.learners.discrete.energy import Energy, values_of
from genfold.learners.discrete.kalman import Beliefs
from genfold.learners.discrete.model import Model
from genfold.learners.discrete.neighbourhood import Neighbourhood, Way, neighbourhood_of
from genfold.learners.discrete.pool import Tabu, crosses, mutants
from genfold.records.population import G, Population
from genfold.records.scored import Scored, as_proposed
from genfold.roles.shapes import Breed
from genfold.sources.source import RandomSource, S
from genfold.spaces import Space

_POOL, _BLIND_POOL, _CROSS_POOL = 10, 2, 4  # children bred for each that is scored
_TRAIL = 24  # places where the walker has stood, which are its mates in a crossover


@quietly
def walker_at_the_best(state: State[G, RandomSource], children: int) -> "Walker[G]":
    space, near = state.space, neighbourhood_of(state.space)
    codes, values = encoded(space, state.population), values_of(state.scored)
    best = state.scored.ranking()[0]
    return Walker(
        space,
        children,
        trail=(frozen(codes[best].copy()),),
        values=values[best],
        energy=Energy.of_goals(values.shape[1] - 1).measuring(values),
        model=Model.blank(near.size, len(near.moves), near.traits(codes[best], codes)),
        bandit=Bandit.of_arms(len(near.ways)),
        annealing=Annealing(near.size, rises=np.empty(0)),
        tabu=Tabu(row_hashes(codes)),
        merges=codes[:0],
    )


class Proposal(NamedTuple):
    """What `learn` must know of the children that it gets."""

    arm: int  # the bandit's choice among the ways
    hashes: Ints  # of the children that were made in that way; a stage may add others, or drop some
    beliefs: Beliefs | None  # of those children, unless a crossover made them
    luck: float  # a draw for the annealing


@attrs.frozen
class Walker(ReadOnlyArrays, Generic[G]):
    space: Space[G]
    children: int  # in each generation
    trail: tuple[Ints, ...]  # where it has stood lately; the last is where it stands
    values: Floats  # its results there
    energy: Energy
    model: Model
    bandit: Bandit
    annealing: Annealing
    tabu: Tabu
    merges: Ints  # children that are due: the walker, with the gains of its siblings as well
    proposal: Proposal | None = None

    @quietly
    def propose(self, state: State[G, S], breed: Breed[G]) -> tuple[Population[G], "Walker[G]", S]:
        (choice, luck), source = state.source.uniforms(2)
        arm, merges = self.bandit.arm(choice), self.merges[: self.children // 2]
        way, count = self._near.ways[arm], self.children - len(merges)
        picks, beliefs, source = self._picks(way, count, source)
        memory = attrs.evolve(self, proposal=Proposal(arm, row_hashes(picks), beliefs, luck.item()))
        return decoded(self.space, np.concatenate((merges, picks))), memory, source

    @quietly
    def learn(self, children: Scored[G]) -> "Walker[G]":
        if self.proposal is None:
            return self.steered(self.space, children)
        codes, values = encoded(self.space, as_proposed(children).population), values_of(children)
        energy = self.energy.measuring(np.vstack((self.values, values)))
        effects, hashes = energy.effects(self.values, values), row_hashes(codes)
        model, bandit, annealing = self._taught(self.proposal, hashes, effects)
        steps = annealing.accepts(effects.min().item(), self.proposal.luck)
        walker = attrs.evolve(
            self,
            energy=energy.with_penalty_for(self.values, values),
            model=model,
            bandit=bandit,
            annealing=annealing.after(len(codes), has_moved=steps),
            tabu=self.tabu.including(hashes),
            merges=codes[:0],
            proposal=None,
        )
        return walker._stepped(codes, values, effects) if steps else walker

    @quietly
    def steered(self, space: Space[G], results: Scored[G]) -> "Walker[G]":
        """Jump to the best of the results, if it is better than where the walker stands."""
        codes, values = encoded(space, results.population), values_of(results)
        energy = self.energy.measuring(np.vstack((self.values, values)))
        effects = energy.effects(self.values, values)
        best = [effects.argmin()]
        if effects[best] >= 0:
            return self
        return attrs.evolve(self, energy=energy)._stepped(codes[best], values[best], effects[best])

    @property
    def _near(self) -> Neighbourhood:
        return neighbourhood_of(self.space)

    def _picks(self, way: Way, count: int, source: S) -> tuple[Ints, Beliefs | None, S]:
        """Breed a pool, and pick the children that get a call."""
        near, here = self._near, self.trail[-1]
        if way.cross:
            pool, source = crosses(self.trail, way.cross, _CROSS_POOL * count, self.tabu, source)
            if len(pool):
                return pool[:count], None, source
        size = count * (_BLIND_POOL if way.is_blind else _POOL)
        pool, source = mutants(here, near.moves[way.move], size, count, self.tabu, source)
        beliefs = self.model.beliefs(way.move, near.traits(here, pool))
        ranking = np.arange(len(pool)) if way.is_blind else self.model.ranking(way.move, beliefs)
        return pool[ranking[:count]], beliefs.of_children(ranking[:count]), source

    def _taught(
        self, proposal: Proposal, hashes: Ints, effects: Floats
    ) -> tuple[Model, Bandit, Annealing]:
        """Let each part learn from the children that were picked."""
        rows, picks = (hashes[:, np.newaxis] == proposal.hashes).nonzero()
        model, annealing, way = self.model, self.annealing, self._near.ways[proposal.arm]
        if proposal.beliefs and len(rows):
            model = model.updated(way.move, proposal.beliefs.of_children(picks), effects[rows])
        if way.is_blind:  # only these show what a usual move does
            annealing = annealing.with_rises(effects[rows])
        gain = -effects[rows].min(initial=0).item()
        return model, self.bandit.rewarded(proposal.arm, gain), annealing

    def _stepped(self, children: Ints, values: Floats, effects: Floats) -> "Walker[G]":
        """Step to the best child. Merge into it the next best gain, then the next, and so on."""
        best, *others = effects.argsort(kind="stable").tolist()
        here, parent, merged = frozen(children[best].copy()), self.trail[-1], self._near.merged
        gains = [children[row] for row in others if effects[row] < 0]
        merges = accumulate(gains, lambda onto, child: merged(parent, child, onto), initial=here)
        return attrs.evolve(
            self,
            trail=(*self.trail, here)[-_TRAIL:],
            values=values[best],
            model=self.model.a_step_later(),
            merges=self.tabu.new_rows(np.array([*merges][::-1])) if gains else children[:0],
        )
