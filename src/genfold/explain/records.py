"""Every number of a worked exercise, as frozen data."""

import attrs

from genfold.arrays.portable import mean
from genfold.core.archive.best import Best
from genfold.equations.equation import Equation
from genfold.records.population import Population
from genfold.records.scored import Scored
from genfold.sources.source import RandomSource


@attrs.frozen
class Crossing:
    """The child in row `first` has `cut` genes from that row, and the rest from row `second`."""

    first: int
    second: int
    cut: int


@attrs.frozen
class Reset:
    """One mutation: the position drawn, from 1, and the row and column, from 0, that it means."""

    position: int
    row: int
    column: int
    old: int
    new: int


@attrs.frozen
class Generation:
    """Every number of one step, in the paper's order. Rows count from 0."""

    number: int
    before: Scored[int]
    fitness: tuple[float, ...]
    probabilities: tuple[float, ...]
    cumulative: tuple[float, ...]
    selection_draws: tuple[float, ...]
    picks: tuple[int, ...]
    selected: Population[int]
    crossover_draws: tuple[float, ...]
    parents: tuple[int, ...]
    crossings: tuple[Crossing, ...]
    crossed: Population[int]
    resets: tuple[Reset, ...]
    after: Scored[int]
    # Whether neighbours were paired. Then each couple has one draw, and two crossings if it mates.
    in_couples: bool = attrs.field(default=False, kw_only=True)

    @property
    def mean_before(self) -> float:
        """The mean objective of the population that the step began with."""
        return mean(self.before.scores)

    @property
    def mean_after(self) -> float:
        """The mean objective of the new population."""
        return mean(self.after.scores)


@attrs.frozen
class Worked:
    """What a lesson is written from. `Walkthrough` is this, and can also show itself."""

    problem: Equation
    source: RandomSource
    crossover_rate: float
    mutation_rate: float
    generations: tuple[Generation, ...]
    best: Best[int]
    notes: tuple[str, ...] = ()
