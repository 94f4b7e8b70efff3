"""Hypothesis strategies for what an operator is given."""

import math
from typing import cast

from hypothesis import strategies as st

from genfold.checks.errors import BadValueError, brief
from genfold.checks.settings import flag, optional_count
from genfold.records.population import G, Population, gene_tuples
from genfold.records.scored import Scored
from genfold.sources.seeded import Seeded
from genfold.spaces import Integers, Reals, Space
from genfold.testing.wrappers import TowardEnds

MOST_MEMBERS = 9

_VARIETIES = 2**32, 2**32, 4, 1  # of chromosomes; with few, the population has converged
_KINDS = "any", "low", "high", "near ends", "any", "any", "any", "near ends"  # of chromosome
_SCORES = st.one_of(
    st.integers(-3, 9).map(float), st.floats(), st.sampled_from([math.nan, math.inf, -math.inf])
)


def sources() -> st.SearchStrategy[Seeded]:
    """Random sources, at any place in their streams."""
    return st.builds(Seeded, st.integers(0, 2**70), st.integers(0, 40_000))


def populations(space: Space[G], *, size: int | None = None) -> st.SearchStrategy[Population[G]]:
    """Populations of 1 to 9 chromosomes, often with twins, and with genes on their very bounds."""
    check_space(space)
    size = optional_count("size", size)

    @st.composite
    def population(draw: st.DrawFn) -> Population[G]:
        members = _chromosomes(space, draw(st.sampled_from(_VARIETIES)))
        rows = draw(st.lists(members, min_size=size or 1, max_size=size or MOST_MEMBERS))
        return space.admit(Population.of(rows))

    return population()


def scored(
    space: Space[G], *, size: int | None = None, maximize: bool | None = None
) -> st.SearchStrategy[Scored[G]]:
    """Such populations with any scores: tied, negative, huge, infinite or NaN."""
    members = populations(space, size=size)
    ways = st.booleans() if maximize is None else st.just(flag("maximize", maximize))

    @st.composite
    def with_scores(draw: st.DrawFn) -> Scored[G]:
        population = draw(members)
        rows = list(gene_tuples(population))
        score_of = {genes: draw(_SCORES) for genes in dict.fromkeys(rows)}  # twins score alike
        return Scored(population, [score_of[genes] for genes in rows], draw(ways))

    return with_scores()


def check_space(space: object) -> None:
    if not isinstance(space, Space):
        raise BadValueError(
            f"space must be a space, such as Integers(...) or problem.space, not {brief(space)}"
        )


def _chromosomes(space: Space[G], variety: int) -> st.SearchStrategy[tuple[G, ...]]:
    """Each is one number to hypothesis, so that it can shrink a population row by row."""
    bounds = {"low": space.low, "high": space.high} if isinstance(space, Integers | Reals) else {}

    def chromosome(number: int) -> tuple[G, ...]:
        source, kind = Seeded(number), _KINDS[number % len(_KINDS)]
        if kind in bounds:
            return cast(tuple[G, ...], bounds[kind])  # they are of its genes
        return space.sample(1, TowardEnds(source) if kind == "near ends" else source)[0][0].genes

    return st.integers(0, variety - 1).map(chromosome)
