"""Deb's operators for reals, with which NSGA-II was published.

The larger `eta`, his distribution index, the closer a child stays to its parent.
"""

import numpy as np

from genfold.arrays.portable import power, quietly
from genfold.checks.settings import real_number
from genfold.operators.bounds import clipped, real_bounds, stepped
from genfold.operators.crossover import couples
from genfold.operators.draws import chosen
from genfold.records.population import Population, adopt
from genfold.roles.guards import serves
from genfold.sources.source import S
from genfold.spaces import Reals, Space

_MOST_ETA = 1e6
_ABOVE_ZERO = 2.0**-60


@serves(Reals)
@quietly
def simulated_binary_crossover(
    population: Population[float],
    source: S,
    *,
    space: Space[float],
    rate: float = 0.9,
    eta: float = 15.0,
) -> tuple[Population[float], S]:
    """Spread half of a couple's genes about their middle, by a factor that is mostly near 1.

    A larger `eta` keeps them nearer. Each couple of rows mates with chance `rate`.
    """
    exponent = 1 / (1 + real_number("eta", eta, 0, _MOST_ETA))
    genes = np.array(population.array, np.float64)
    firsts, source = couples(population, source, rate)
    draws, source = source.uniforms(3 * len(firsts) * space.length)
    u, coin, side = draws.reshape(3, -1, space.length)
    beta = power(np.where(u <= 0.5, 2 * u + _ABOVE_ZERO, 1 / (2 - 2 * u)), exponent)
    beta = np.where(coin < 0.5, np.where(side < 0.5, beta, -beta), 1)
    steps = (1 - beta) / 2 * (genes[firsts + 1] - genes[firsts])
    genes[firsts] += steps
    genes[firsts + 1] -= steps
    return adopt(clipped(genes, *real_bounds(space))), source


@serves(Reals)
@quietly
def polynomial_mutation(
    population: Population[float],
    source: S,
    *,
    space: Space[float],
    rate: float,
    eta: float = 20.0,
) -> tuple[Population[float], S]:
    """Move each gene, with chance `rate`, by a share of its range that is mostly small.

    A larger `eta` makes the steps smaller.
    """
    exponent = 1 / (1 + real_number("eta", eta, 0, _MOST_ETA))
    places, source = chosen(rate, population.array.size, source)
    u, source = source.uniforms(len(places))
    size = 1 - power(2 * np.minimum(u, 1 - u) + _ABOVE_ZERO, exponent)
    return stepped(population, space, places, np.where(u < 0.5, -size, size)), source
