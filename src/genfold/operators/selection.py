"""Selection: who gets to be a parent. Each operator picks `count` copies, by default one a slot."""

import numpy as np

from genfold.core.arrays import Floats, Ints
from genfold.core.errors import real_number, share, whole_number
from genfold.core.guards import serves
from genfold.core.population import G, Population, Scored, as_losses
from genfold.core.randomness import S
from genfold.core.spaces import Space
from genfold.operators.draws import portion
from genfold.operators.wheel import cumulative, fitness

_BELOW_ONE = np.nextafter(1.0, 0.0)


def slots_hit(wheel: Floats, spins: Floats) -> Ints:
    """Find for each spin the slot i, from 0, with wheel[i - 1] <= spin < wheel[i].

    >>> slots_hit(np.array([0.5, 0.75, 1.0]), np.array([0.2, 0.5, 0.9])).tolist()
    [0, 1, 2]
    """
    return wheel.searchsorted(spins, "right")


@serves(Space)
def roulette_selection(
    scored: Scored[G], source: S, *, count: int | None = None
) -> tuple[Population[G], S]:
    """Spin a wheel once for each parent. A chromosome's slot is as wide as its fitness."""
    # `cumulative` divides by the total, which is all that turns fitness into probability.
    wheel = cumulative(fitness(scored.scores, maximize=scored.maximize))
    spins, source = source.uniforms(_count(scored, count))
    return scored.population.take(slots_hit(wheel, spins)), source


@serves(Space)
def stochastic_universal_selection(
    scored: Scored[G], source: S, *, count: int | None = None
) -> tuple[Population[G], S]:
    """Spin the roulette wheel once, with evenly spaced pointers, so that luck counts for less."""
    count = _count(scored, count)
    wheel = cumulative(fitness(scored.scores, maximize=scored.maximize))
    spin, source = source.uniforms(1)
    pointers = np.minimum((spin + np.arange(count)) / count, _BELOW_ONE)  # rounding can reach 1
    keys, source = source.uniforms(count)
    shuffled = keys.argsort(kind="stable")  # or neighbours, who mate, would mostly be twins
    return scored.population.take(slots_hit(wheel, pointers[shuffled])), source


@serves(Space)
def rank_selection(
    scored: Scored[G], source: S, *, pressure: float = 2.0, count: int | None = None
) -> tuple[Population[G], S]:
    """Spin a wheel of ranks: weights fall evenly from `pressure` (1 to 2) to 2 - `pressure`."""
    pressure = real_number("pressure", pressure, 1, 2)
    losses = as_losses(scored.scores, scored.maximize)
    in_order = np.sort(losses)
    ranks = (in_order.searchsorted(losses, "left") + in_order.searchsorted(losses, "right") - 1) / 2
    weights = pressure - 2 * (pressure - 1) * ranks / max(len(ranks) - 1, 1)
    wheel = cumulative(np.where(np.isnan(losses), 0, weights))
    spins, source = source.uniforms(_count(scored, count))
    return scored.population.take(slots_hit(wheel, spins)), source


@serves(Space)
def tournament_selection(
    scored: Scored[G], source: S, *, entrants: int = 2, count: int | None = None
) -> tuple[Population[G], S]:
    """For each parent, draw some `entrants` with replacement and take the best of them."""
    entrants, count = whole_number("entrants", entrants, 1), _count(scored, count)
    drawn, source = source.integers(0, len(scored.scores) - 1, count * entrants)
    contests = drawn.reshape(count, entrants)
    losses = as_losses(scored.scores, scored.maximize)
    winners = losses[contests].argsort(kind="stable")[:, 0]  # `argmin` would pick a NaN
    return scored.population.take(contests[np.arange(count), winners]), source


@serves(Space)
def truncation_selection(
    scored: Scored[G], source: S, *, keep: float = 0.5, count: int | None = None
) -> tuple[Population[G], S]:
    """Take the best chromosomes in turn, best first. `keep` is the share that takes part."""
    ranking = scored.ranking()
    kept = max(1, portion(share("keep", keep), len(ranking)))
    turns = np.arange(_count(scored, count)) % kept
    return scored.population.take(ranking[turns]), source


@serves(Space)
def everyone_selection(scored: Scored[G], source: S) -> tuple[Population[G], S]:
    """Make every chromosome a parent once, in its own row, and leave the choosing to survival."""
    return scored.population, source


def _count(scored: Scored[G], count: int | None) -> int:
    return len(scored.scores) if count is None else whole_number("count", count, 1)
