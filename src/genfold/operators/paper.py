"""The paper's operators, in its order and with its formulas.

The numbers are the steps in its section "The Algorithm". core/fold.py calls them in this order.
Arrays have a row for each chromosome, and count from 0 where the paper counts from 1.
`@serves` names the spaces that an operator is for, and `edge` has the cases that the paper omits.
"""

from collections.abc import Sequence

import numpy as np

from genfold.arrays.types import Floats, Genes, Ints
from genfold.checks.settings import share
from genfold.operators import wheel_edges as edge
from genfold.operators.draws import parent_count, portion
from genfold.records.population import G, Population, with_genes, with_rows
from genfold.records.scored import Scored, as_ranks
from genfold.roles.guards import serves
from genfold.sources.source import S
from genfold.spaces import GENE_WISE, Space

# Step 4. Evaluation of fitness. `step` has called the objective, and a score is the paper's F_obj.


def fitness(scores: Sequence[float] | Floats, *, maximize: bool = False) -> Floats:
    """Fitness[i] = 1 / (1 + F_obj[i]).

    Negative scores are shifted so that the lowest is 0. With `maximize`, it is the shifted score.

    >>> fitness([0, 1, 3]).tolist()
    [1.0, 0.5, 0.25]
    """
    scores = edge.numbers(scores)
    if maximize or not edge.are_between(scores, 0.0, edge.LARGE):
        return edge.fitness_beyond_the_paper(scores, maximize)
    return 1 / (1 + scores)


# Step 5. Selection.


def probabilities(weights: Sequence[float] | Floats) -> Floats:
    """P[i] = Fitness[i] / Total.

    >>> probabilities([2, 1, 1]).tolist()
    [0.5, 0.25, 0.25]
    """
    weights = edge.numbers(weights)
    if not edge.are_between(weights, edge.TINY, edge.LARGE):
        return edge.probabilities_of_extremes(weights)
    total: float = np.add.accumulate(weights).item(-1)  # `sum` adds in no fixed order
    return weights / total


def cumulative(shares: Sequence[float] | Floats) -> Floats:
    """C[i] = P[1] + ... + P[i].

    >>> cumulative([0.5, 0.25, 0.25]).tolist()
    [0.5, 0.75, 1.0]
    """
    running_total = np.add.accumulate(edge.numbers(shares))
    return edge.ending_at_one(running_total, shares)


def slots_hit(wheel: Floats, spins: Floats) -> Ints:
    """Find for each random number R the chromosome i with C[i - 1] <= R < C[i].

    >>> slots_hit(np.array([0.5, 0.75, 1.0]), np.array([0.2, 0.5, 0.9])).tolist()
    [0, 1, 2]
    """
    return wheel.searchsorted(spins, "right")


@serves(Space)
def roulette_selection(
    scored: Scored[G], source: S, *, count: int | None = None
) -> tuple[Population[G], S]:
    """Spin a wheel once for each parent. A chromosome's slot is as wide as its probability."""
    weights = fitness(as_ranks(scored).scores, maximize=scored.maximize)
    wheel = cumulative(probabilities(weights))
    spins, source = source.uniforms(parent_count(scored, count))
    if edge.is_too_close_to_call(wheel, spins, source):
        wheel = cumulative(weights)  # the same wheel, with less rounding
    return scored.population.take(slots_hit(wheel, spins)), source


# Step 6. Crossover.


def ring_partners(parents: Ints) -> Ints:
    """Pair each parent with the next, and the last with the first."""
    return np.concatenate((parents[1:], parents[:1]))


def one_cut(first: Genes, second: Genes, cuts: Ints) -> Genes:
    """Join each row's head from `first` to its tail from `second`.

    >>> one_cut(np.array([[2, 21, 18, 3]]), np.array([[20, 5, 17, 1]]), np.array([1])).tolist()
    [[2, 5, 17, 1]]
    """
    before_cut = np.arange(first.shape[1]) < cuts[:, np.newaxis]
    return np.where(before_cut, first, second)


@serves(*GENE_WISE)
def one_cut_crossover(
    population: Population[G], source: S, *, rate: float
) -> tuple[Population[G], S]:
    """Chromosome k is a parent if R[k] < rate. Each child takes the place of its first parent."""
    genes = population.array
    size, length = genes.shape
    draws, source = source.uniforms(size)
    (parents,) = (draws < share("rate", rate)).nonzero()
    if len(parents) < 2 or length < 2:  # no partner, or nowhere to cut
        return population, source
    cuts, source = source.integers(1, length - 1, len(parents))
    partners = ring_partners(parents)
    children = one_cut(genes.take(parents, axis=0), genes.take(partners, axis=0), cuts)
    return with_rows(population, parents, children), source


# Step 7. Mutation.


@serves(*GENE_WISE)
def random_reset_mutation(
    population: Population[G], source: S, *, space: Space[G], rate: float
) -> tuple[Population[G], S]:
    """Give new random values to rate * total_gen genes, at random positions."""
    total_genes = population.array.size
    positions, source = source.integers(1, total_genes, portion(rate, total_genes))
    places = positions - 1
    values, source = space.draw_genes(places, source)
    return with_genes(population, places, values), source


# Back to step 4, with a new generation.


@serves(Space)
def generational_survival(elders: Scored[G], children: Scored[G]) -> Scored[G]:
    """The children replace the population."""
    return children
