"""A genetic algorithm that learns which children are worth a call.

One chromosome, the *walker*, is the parent. In each generation:

1. a bandit picks one of the space's operators (bandit.py, neighbourhood.py);
2. that operator breeds a large pool of children, which costs no call (pool.py);
3. a model picks the most promising few by their traits, and only those are scored (model.py);
4. annealing accepts each child that is no worse, and a few that are (annealing.py);
5. the walker steps to the best of those.

The changes of the other accepted children are merged into children of the next generation
(merging.py). So a wide generation can take many steps. The bandit may also pick children blindly,
in case the model misleads.
"""

import math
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
from genfold.learners.widening import widened
from genfold.records.population import G, Population
from genfold.records.scored import Scored, as_proposed
from genfold.roles.shapes import Breed
from genfold.sources.source import RandomSource, S
from genfold.spaces import Space

_POOL, _SPARE_POOL = 4, 48  # children bred for each that is scored, and so many more
_BLIND_POOL, _CROSS_POOL = 2, 4  # where the model does not pick
_USUAL_NEIGHBOURS = 2_000  # with more, siblings differ more, and a generation can be wider
_BLIND_SHARE = 0.3  # at the least, since a model's favourites gain only by undoing each other
_PER_MERGE = 4  # children in a generation, for each that is merged though it gains nothing
_LUCK = 0.5  # of a child's threshold counts in its favour; with none, merges would never climb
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
    way: Way  # that one, or the same with no model
    hashes: Ints  # of the children that were made in that way; a stage may add others, or drop some
    beliefs: Beliefs | None  # of those children, unless a crossover made them
    thresholds: Floats  # the rise that annealing accepts of each child; the merges come first


@attrs.frozen
class Walker(ReadOnlyArrays, Generic[G]):
    space: Space[G]
    children: int  # in each of the first generations
    trail: tuple[Ints, ...]  # where it has stood lately; the last is where it stands
    values: Floats  # its results there
    energy: Energy
    model: Model
    bandit: Bandit
    annealing: Annealing
    tabu: Tabu
    merges: Ints  # children that are due: the walker with one more change, with two, and so on
    proposal: Proposal | None = None

    @quietly
    def propose(self, state: State[G, S], breed: Breed[G]) -> tuple[Population[G], "Walker[G]", S]:
        near = self._near
        width = widened(state, self.children, math.sqrt(math.sqrt(near.size / _USUAL_NEIGHBOURS)))
        draws, source = state.source.uniforms(2 + width)
        arm, merges = self.bandit.arm(draws.item(0)), self.merges[: width // 2]
        way = near.ways[arm]
        if draws.item(1) < _BLIND_SHARE and not self.annealing.is_early:
            way = way._replace(is_blind=True)
        picks, beliefs, source = self._picks(near, way, width - len(merges), source)
        thresholds = self.annealing.thresholds(draws[2:])
        thresholds[: len(merges)] = thresholds[: len(merges)].cumsum()  # a draw for each change
        proposal = Proposal(arm, way, row_hashes(picks), beliefs, thresholds)
        memory = attrs.evolve(self, merges=merges, proposal=proposal)
        return decoded(self.space, np.concatenate((merges, picks))), memory, source

    @quietly
    def learn(self, children: Scored[G]) -> "Walker[G]":
        if self.proposal is None:
            return self.steered(self.space, children)
        codes, values = encoded(self.space, as_proposed(children).population), values_of(children)
        energy = self.energy.measuring(np.vstack((self.values, values)))
        effects, hashes = energy.effects(self.values, values), row_hashes(codes)
        model, bandit, annealing = self._taught(self.proposal, hashes, effects)
        accepted = self._accepted(self.proposal, effects)
        walker = attrs.evolve(
            self,
            energy=energy.with_penalty_for(self.values, values),
            model=model,
            bandit=bandit,
            annealing=annealing.after(len(codes), has_moved=len(accepted) > 0),
            tabu=self.tabu.including(hashes),
            merges=codes[:0],
            proposal=None,
        )
        return walker._stepped(codes[accepted], values[accepted[0]]) if len(accepted) else walker

    @quietly
    def steered(self, space: Space[G], results: Scored[G]) -> "Walker[G]":
        """Jump to the best of the results, if it is better than where the walker stands."""
        codes, values = encoded(space, results.population), values_of(results)
        energy = self.energy.measuring(np.vstack((self.values, values)))
        effects = energy.effects(self.values, values)
        if effects[best := effects.argmin()] >= 0:
            return self
        return attrs.evolve(self, energy=energy)._stepped(codes[[best]], values[best])

    @property
    def _near(self) -> Neighbourhood:
        return neighbourhood_of(self.space)

    def _picks(
        self, near: Neighbourhood, way: Way, count: int, source: S
    ) -> tuple[Ints, Beliefs | None, S]:
        """Breed a pool, and pick the children that get a call."""
        here = self.trail[-1]
        if way.cross:
            pool, source = crosses(self.trail, way.cross, _CROSS_POOL * count, self.tabu, source)
            if len(pool):
                return pool[:count], None, source
        size = _BLIND_POOL * count if way.is_blind else _POOL * count + _SPARE_POOL
        pool, source = mutants(here, near.moves[way.move], size, count, self.tabu, source)
        pool = pool[:count] if way.is_blind else pool  # the model still learns from these
        beliefs = self.model.beliefs(way.move, near.traits(here, pool))
        if way.is_blind:
            return pool, beliefs, source
        best = self.model.ranking(way.move, beliefs)[:count]
        return pool[best], beliefs.of_children(best), source

    def _taught(
        self, proposal: Proposal, hashes: Ints, effects: Floats
    ) -> tuple[Model, Bandit, Annealing]:
        """Let each part learn from the children that were picked."""
        rows, picks = (hashes[:, np.newaxis] == proposal.hashes).nonzero()
        model, annealing, way = self.model, self.annealing, proposal.way
        if proposal.beliefs and len(rows):
            model = model.updated(way.move, proposal.beliefs.of_children(picks), effects[rows])
        if way.is_blind:  # only these show what a usual move does
            annealing = annealing.with_rises(effects[rows])
        gain = -effects[rows].min(initial=0).item()
        return model, self.bandit.rewarded(proposal.arm, gain), annealing

    def _accepted(self, proposal: Proposal, effects: Floats) -> Ints:
        """List the children within their thresholds, the better and luckier first."""
        thresholds = proposal.thresholds.take(np.arange(len(effects)), mode="wrap")
        order = (effects - _LUCK * thresholds).argsort(kind="stable")
        order = order[(effects <= thresholds)[order]]
        gains = int(np.count_nonzero(effects < 0))
        if self.annealing.is_early:
            order = order[: max(1, gains)]
        is_merge = order < len(self.merges)
        order = order[~is_merge | (is_merge.cumsum() == 1)]  # they share changes, so one is enough
        return np.asarray(order[: max(gains, 2, 1 + len(effects) // _PER_MERGE)])

    def _stepped(self, accepted: Ints, values: Floats) -> "Walker[G]":
        """Step to the first of these children, and merge the changes of the others into it."""
        merges = accepted[:0]
        if len(accepted) > 1:
            merges = self.tabu.new_rows(self._near.merged(self.trail[-1], accepted))
        return attrs.evolve(
            self,
            trail=(*self.trail, frozen(accepted[0].copy()))[-_TRAIL:],
            values=values,
            model=self.model.a_step_later(),
            merges=merges,
        )
