"""Hypothesis strategies for what an operator is given."""

from typing import cast

from hypothesis import strategies as st

from genfold.checks.errors import BadValueError, brief
from genfold.records.population import G, Population, gene_tuples
from genfold.records.scored import Scored
from genfold.sources.seeded import Seeded
from genfold.spaces import Integers, Reals, Space

_MOST_MEMBERS = 9


def sources() -> st.SearchStrategy[Seeded]:
    """Random sources, at any place in their streams."""
    return st.builds(Seeded, st.integers(0, 2**70), st.integers(0, 40_000))


def populations(space: Space[G], *, size: int | None = None) -> st.SearchStrategy[Population[G]]:
    """Populations of 1 to 9 chromosomes, often with twins, and with genes on their very bounds."""
    if not isinstance(space, Space):
        raise BadValueError(f"space must be a space such as Integers, not {brief(space)}")

    @st.composite
    def population(draw: st.DrawFn) -> Population[G]:
        count = draw(st.integers(1, _MOST_MEMBERS)) if size is None else size
        members = gene_tuples(space.sample(count, draw(sources()))[0])
        if draw(st.booleans()):
            bounds = [space.low, space.high] if isinstance(space, Integers | Reals) else []
            pool = st.sampled_from([*members, *cast(list[tuple[G, ...]], bounds)])  # of its genes
            return space.admit(Population.of([draw(pool) for _ in range(count)]))
        return space.admit(Population.of(members))

    return population()


def scored(
    space: Space[G], *, size: int | None = None, maximize: bool | None = None
) -> st.SearchStrategy[Scored[G]]:
    """Such populations with any scores: tied, negative, huge, infinite or NaN."""
    members, scores = populations(space, size=size), st.integers(-3, 9).map(float) | st.floats()

    @st.composite
    def with_scores(draw: st.DrawFn) -> Scored[G]:
        population = draw(members)
        rows = list(gene_tuples(population))
        score_of = {genes: draw(scores) for genes in dict.fromkeys(rows)}  # twins score alike
        way = draw(st.booleans()) if maximize is None else maximize
        return Scored(population, [score_of[genes] for genes in rows], way)

    return with_scores()
