"""The parts of a run's archive, side by side."""

from typing import Any, Generic

import attrs

from genfold.core.archive.cache import Cache
from genfold.core.archive.front import Front
from genfold.core.archive.replicates import Replicates
from genfold.core.archive.top import Top
from genfold.records.population import G, Population


@attrs.frozen
class Archive(Generic[G]):
    """What a run keeps beside its population. The paper's algorithm keeps none of it."""

    top: Top[G] = attrs.field(factory=Top)
    cache: Cache = attrs.field(factory=Cache)
    replicates: Replicates = attrs.field(factory=Replicates)
    front: Front[G] | None = None  # only with several goals
    best_guess: Population[G] | None = None  # in generation 0, for a learner that has yet to begin


EMPTY_ARCHIVE: "Archive[Any]" = Archive()  # of any gene, since it holds none
