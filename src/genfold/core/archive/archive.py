"""The parts of a run's archive, side by side."""

from typing import TYPE_CHECKING, Any, Generic

import attrs

from genfold.core.archive.best import Best, first_of, first_on_front
from genfold.core.archive.cache import Cache
from genfold.core.archive.front import Front
from genfold.core.archive.replicates import Replicates
from genfold.core.archive.top import Top
from genfold.records.population import G, Population
from genfold.records.scored import Scored
from genfold.spaces import Space

if TYPE_CHECKING:
    from genfold.core.archive.niches import Niches


@attrs.frozen
class Archive(Generic[G]):
    """What a run keeps beside its population. The paper's algorithm keeps none of it."""

    top: Top[G] = attrs.field(factory=Top)
    cache: Cache = attrs.field(factory=Cache)
    replicates: Replicates = attrs.field(factory=Replicates)
    front: Front[G] | None = None  # only with several goals
    best_guess: Population[G] | None = None  # in generation 0, for a learner that has yet to begin
    niches: "Niches[G] | None" = attrs.field(default=None, eq=False)  # no search reads them
    failed: Scored[G] | None = None  # the latest failures, which a full top has no room for
    is_parsimonious: bool = attrs.field(default=False, eq=False)  # the smaller tree wins a tie

    @property
    def decides_the_best(self) -> bool:
        """A front, a mean or a smaller tree may drop the old best. Else only a better score can."""
        has_front = bool(self.front and self.front.members)
        return self.top.holds_means or self.is_parsimonious or has_front

    def niches_with(self, space: Space[G], results: Scored[G]) -> "Niches[G]":
        if self.niches is not None:
            return self.niches.including(space, results)
        from genfold.core.archive.niches import Niches  # which the paper's algorithm need not load

        return Niches[G]().including(space, results)

    def best(self, old: Best[G] | None, generation: int) -> Best[G]:
        """Take the best afresh: the front's first, or else the top's."""
        if self.front and self.front.members:
            return first_on_front(old, self.front.members, generation)
        ranked = self.top.queue[0] if self.is_parsimonious else self.top.ranked()  # sorted already
        return first_of(old, ranked, generation)


EMPTY_ARCHIVE: "Archive[Any]" = Archive()  # of any gene, since it holds none
