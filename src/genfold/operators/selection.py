"""More ways to choose parents. Each picks `count` copies, by default as many as it is given."""

import numpy as np

from genfold.arrays.portable import quietly
from genfold.checks.settings import real_number, whole_number
from genfold.operators.draws import parent_count, portion
from genfold.operators.paper import cumulative, fitness, slots_hit
from genfold.records.population import G, Population
from genfold.records.scored import Scored, as_ranks, losses
from genfold.roles.guards import serves
from genfold.sources.source import S
from genfold.spaces import Space

_BELOW_ONE = np.nextafter(1.0, 0.0)


@serves(Space)
@quietly
def stochastic_universal_selection(
    scored: Scored[G], source: S, *, count: int | None = None
) -> tuple[Population[G], S]:
    """Spin the roulette wheel once, with evenly spaced pointers, so that luck counts for less.

    `count` is the number of parents, by default the population's size.
    """
    count = parent_count(scored, count)
    wheel = cumulative(fitness(as_ranks(scored).scores, maximize=scored.maximize))
    spin, source = source.uniforms(1)
    pointers = np.minimum((spin + np.arange(count)) / count, _BELOW_ONE)  # rounding can reach 1
    keys, source = source.uniforms(count)
    shuffled = keys.argsort(kind="stable")  # or neighbours, who mate, would mostly be copies
    return scored.population.take(slots_hit(wheel, pointers[shuffled])), source


@serves(Space)
def rank_selection(
    scored: Scored[G], source: S, *, pressure: float = 2.0, count: int | None = None
) -> tuple[Population[G], S]:
    """Spin a wheel of ranks: weights fall evenly from `pressure` (1 to 2) to 2 - `pressure`.

    Ties share their mean rank, and NaN gets no weight. `count` is the number of parents.
    """
    pressure = real_number("pressure", pressure, 1, 2)
    each = losses(scored)
    in_order = np.sort(each)
    ranks = (in_order.searchsorted(each, "left") + in_order.searchsorted(each, "right") - 1) / 2
    weights = pressure - 2 * (pressure - 1) * ranks / max(len(ranks) - 1, 1)
    wheel = cumulative(np.where(np.isnan(each), 0, weights))
    spins, source = source.uniforms(parent_count(scored, count))
    return scored.population.take(slots_hit(wheel, spins)), source


@serves(Space)
def tournament_selection(
    scored: Scored[G], source: S, *, entrants: int = 2, count: int | None = None
) -> tuple[Population[G], S]:
    """For each parent, draw some `entrants` with replacement and take the best of them.

    `count` is the number of parents, by default the population's size.
    """
    entrants, count = whole_number("entrants", entrants, 1), parent_count(scored, count)
    drawn, source = source.integers(0, len(scored.scores) - 1, count * entrants)
    contests = drawn.reshape(count, entrants)
    winners = losses(scored)[contests].argsort(kind="stable")[:, 0]  # `argmin` would pick a NaN
    return scored.population.take(contests[np.arange(count), winners]), source


@serves(Space)
def truncation_selection(
    scored: Scored[G], source: S, *, keep: float = 0.5, count: int | None = None
) -> tuple[Population[G], S]:
    """Take the best chromosomes in turn, best first. `keep` is the share that takes part.

    `count` is the number of parents, by default the population's size.
    """
    ranking = scored.ranking()
    kept = max(1, portion(keep, len(ranking), "keep"))
    turns = np.arange(parent_count(scored, count)) % kept
    return scored.population.take(ranking[turns]), source


@serves(Space)
def everyone_selection(scored: Scored[G], source: S) -> tuple[Population[G], S]:
    """Make every chromosome a parent once, in its own row, and leave the choosing to survival."""
    return scored.population, source
