"""Operators for nested records and shares. They serve where no learner makes the children."""

import numpy as np

from genfold.arrays.portable import quietly
from genfold.learners.discrete.codes import decoded, encoded
from genfold.learners.discrete.neighbourhood import neighbourhood_of
from genfold.learners.numbers.box import box_of
from genfold.learners.numbers.variation import varied
from genfold.learners.parts.part import Part, parts_of
from genfold.records.population import Population, adopt
from genfold.roles.guards import serves
from genfold.sources.source import S
from genfold.spaces import Mixed, Shares, Space
from genfold.spaces.kinds import fits_in_floats


@serves(Mixed, Shares)
def part_crossover(
    population: Population[float], source: S, *, space: Space[float]
) -> tuple[Population[float], S]:
    """Take each gene from a chromosome or from the next one, and each tuple whole."""
    coin_of = np.arange(space.length)
    for block in space.blocks if isinstance(space, Mixed) else ():
        coin_of[block.columns] = block.start
    coins, source = source.uniforms(population.array.size)
    is_own = coins.reshape(population.array.shape)[:, coin_of] < 0.5
    return adopt(np.where(is_own, population.array, np.roll(population.array, -1, 0))), source


@serves(Mixed, Shares)
@quietly
def part_mutation(
    population: Population[float], source: S, *, space: Space[float]
) -> tuple[Population[float], S]:
    """Change one part of each chromosome, by a move of that part's kind."""
    parts = parts_of(space) if isinstance(space, Mixed) else [Part((*range(space.length),), space)]
    if not parts:
        return population, source
    picks, source = source.integers(0, len(parts) - 1, len(population))
    genes = np.array(population.array, np.float64)
    for number, part in enumerate(parts):
        if len(rows := np.flatnonzero(picks == number)):
            moved, source = _moved(part.space, part.of(population.take(rows)), source)
            genes[rows[:, np.newaxis], part.columns] = moved.array
    return adopt(genes), source


def _moved(
    space: Space[float], population: Population[float], source: S
) -> tuple[Population[float], S]:
    if fits_in_floats(space):
        box = box_of(space)
        points, source = varied(box, box.points(population), np.arange(len(population)), source)
        return box.population(points), source
    moves = neighbourhood_of(space).moves
    (pick,), source = source.integers(0, len(moves) - 1, 1)
    codes, source = moves[pick](adopt(encoded(space, population)), source)
    return decoded(space, np.asarray(codes.array, np.int64)), source
