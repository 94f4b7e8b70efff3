"""Operators for subsets. A child has as many members as its parents, in rising order."""

import numpy as np

from genfold.checks.errors import BadValueError, brief
from genfold.operators.crossover import couples
from genfold.operators.draws import one_gene_each
from genfold.records.population import Population, with_rows
from genfold.roles.guards import serves
from genfold.sources.source import S
from genfold.spaces import Space, Subsets


@serves(Subsets)
def subset_crossover(
    population: Population[int], source: S, *, rate: float = 0.9
) -> tuple[Population[int], S]:
    """A couple both keep the members that they share, and deal out the rest at random.

    Rows 0 and 1 are a couple, 2 and 3, and so on. Each couple mates with chance `rate`.
    """
    genes = np.asarray(population.array, np.int64)
    if (is_disordered := (genes[:, :-1] >= genes[:, 1:]).any(axis=1)).any():
        culprit = population[int(is_disordered.argmax())].genes
        raise BadValueError(f"a subset has different genes in rising order, not {brief(culprit)}")
    firsts, source = couples(population, source, rate)
    pool = np.sort(np.hstack((genes[firsts], genes[firsts + 1])), axis=1)
    draws, source = source.uniforms(pool.size)
    keys, is_shared = draws.reshape(pool.shape).copy(), pool[:, :-1] == pool[:, 1:]
    keys[:, :-1][is_shared], keys[:, 1:][is_shared] = -1, 2  # one copy goes to each end
    dealt = np.take_along_axis(pool, keys.argsort(axis=1, kind="stable"), axis=1)
    children = np.sort(dealt.reshape(-1, genes.shape[1]), axis=1)
    return with_rows(population, np.column_stack((firsts, firsts + 1)).ravel(), children), source


@serves(Subsets)
def exchange_mutation(
    population: Population[int], source: S, *, space: Space[int], rate: float = 1.0
) -> tuple[Population[int], S]:
    """Exchange one member for a number that is not one. `rate` is each chromosome's chance."""
    if not isinstance(space, Subsets):
        raise BadValueError(f"this operator needs a space of Subsets, not {space}")
    rows, columns, source = one_gene_each(rate, population.array.shape, source)
    if space.k == space.n:
        return population, source
    subsets = np.asarray(space.admit(population).array[rows], np.int64)
    picks, source = source.integers(0, space.n - space.k - 1, len(rows))  # among the outsiders
    outsiders_below = subsets - np.arange(space.k)
    members_below = (outsiders_below <= picks[:, np.newaxis]).sum(axis=1)
    subsets[np.arange(len(rows)), columns] = picks + members_below
    return with_rows(population, rows, np.sort(subsets, axis=1)), source
