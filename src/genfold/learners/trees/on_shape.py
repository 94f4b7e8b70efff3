"""A learner that keeps the shape of the best tree, and tunes its numbers."""

from typing import cast

import attrs

from genfold.core.archive.archive import Archive
from genfold.core.learning import Learner
from genfold.core.own_learners import OwnLearner
from genfold.core.state import Memory, State, maker_of, terms_of
from genfold.learners.genetic import PlainBreeding
from genfold.learners.parts.on_part import OnPart, Varying
from genfold.learners.parts.part import Part
from genfold.records.population import G, Population
from genfold.records.ranking import best_key, winner
from genfold.records.scored import Scored
from genfold.roles.shapes import Breed
from genfold.sources.source import RandomSource, S
from genfold.spaces import Mixed, Space
from genfold.spaces.genes import Gene
from genfold.spaces.kinds import is_like_a_real, is_trees
from genfold.spaces.trees.forms import Form
from genfold.spaces.trees.space import Trees

_LEAST_CHILDREN = 12  # one at a time would cost several times as long as the edits do


@attrs.frozen(repr=False)
class OnShape(OwnLearner):
    """While the best tree has no such number, the algorithm's operators breed."""

    learner: Learner[float]

    def __call__(self, state: State[float, RandomSource], /) -> Memory[float]:
        self._check_fit(state)
        best = winner(state.scored)
        part = _numbers_in(cast(Trees, state.space), best.population[0].genes)  # as just checked
        if not part.columns:
            return PlainBreeding()
        terms = attrs.evolve(terms_of(state), least=max(terms_of(state).least, _LEAST_CHILDREN))
        maker, guess = (
            attrs.evolve(maker_of(state), terms=terms),
            Archive(best_guess=best.population),
        )
        alone = attrs.evolve(state, scored=best, maker=maker, archive=guess)
        return Shaping(OnPart(part, self.learner)(alone))

    def _lack(self, space: Space[G], has_goals: bool) -> str | None:
        return None if is_trees(space) and not has_goals else "it needs trees, and one goal"

    def _needs_restarts(self) -> bool:
        return True


@attrs.frozen
class Shaping:
    """In a tree of another shape the columns mean something else, so then it begins again."""

    varying: Varying

    def propose(
        self, state: State[float, S], breed: Breed[float]
    ) -> tuple[Population[float], "Shaping", S]:
        children, varying, source = self.varying.propose(state, breed)
        return children, Shaping(varying), source

    def learn(self, children: Scored[float]) -> "Shaping | None":
        varying = None if self._is_outdone_by(children) else self.varying.learn(children)
        return Shaping(varying) if varying else None

    def steered(self, space: Space[float], results: Scored[float]) -> "Shaping | None":
        varying = None if self._is_outdone_by(results) else self.varying.steered(space, results)
        return Shaping(varying) if varying else None

    def _is_outdone_by(self, results: Scored[float]) -> bool:
        if best_key(results) >= best_key(self.varying.best):
            return False
        return not len(self.varying.part.rows_like(self.varying.whole, winner(results).population))


def tunable(form: Form) -> list[int]:
    genes = form.numbers.genes
    return [] if form.numbers.blocks else [it for it in form.ordered if is_like_a_real(genes[it])]


def _numbers_in(space: Trees, genes: tuple[float, ...]) -> Part:
    own, start = dict[int, Gene](), space.most_nodes
    for place, numbers in space.tree(genes).nodes:
        form = space.grammar.forms[place]
        own |= {start + it: form.numbers.genes[it] for it in tunable(form)}
        start += len(numbers)
    return Part(tuple(own), Mixed(tuple(own.values())))
