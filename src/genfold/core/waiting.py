"""A brood that waits for some of its results is asked for again, through one more stage."""

from typing import Generic

import attrs

from genfold.core.brood import Brood
from genfold.core.state import Unfinished
from genfold.core.trials import Trials
from genfold.records.population import G, Population, stacked
from genfold.roles.shapes import Breed
from genfold.sources.source import S


@attrs.frozen
class SkipAnswered(Generic[G]):
    """Call for no candidate whose result is back already."""

    unfinished: Unfinished[G]

    def __call__(self, brood: Brood[G, S], breed: Breed[G]) -> Brood[G, S]:
        trials = Trials.of(brood.candidates, self.unfinished.results)
        return attrs.evolve(
            brood, candidates=trials.waiting, trials=trials, unfinished=self.unfinished
        )


@attrs.frozen
class GuessesFirst(Generic[G]):
    """Where earlier results have made generation 0, the guesses take the first places after it."""

    guesses: Population[G]

    def __call__(self, brood: Brood[G, S], breed: Breed[G]) -> Brood[G, S]:
        children = stacked(self.guesses, brood.children[len(self.guesses) :])
        return attrs.evolve(
            brood, candidates=children, children=children, guesses=self.guesses, memory=None
        )
