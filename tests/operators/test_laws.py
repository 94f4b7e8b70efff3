"""Laws that hold for a whole role, over every operator of it and every space that it serves."""

import math
from collections import Counter
from functools import partial
from itertools import cycle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import genfold as gf
from genfold import operators as op
from genfold import testing
from tests.operators.catalogue import OPERATORS, bound, named, takes
from tests.strategies import (
    ONE_OF_EACH,
    TREE_SPACES,
    gene_wise,
    one_range,
    populations,
    rates,
    rows,
    scoreds,
    sizes,
    sources,
    spaces,
)


def varied(name, data, rate=rates):
    space = data.draw(OPERATORS[name].spaces)
    before = data.draw(populations(space))
    return space, before, bound(name, space, data.draw(rate))(before, data.draw(sources))[0]


def pairs(scored):
    return list(zip(rows(scored.population), map(repr, scored.scores.tolist()), strict=True))


def test_the_catalogue_lists_every_operator():
    endings = ("_selection", "_crossover", "_mutation", "_survival")
    assert set(OPERATORS) == {name for name in op.__all__ if name.endswith(endings)}


CHECKS = {
    "select": testing.check_selection,
    "cross": testing.check_crossover,
    "mutate": testing.check_mutation,
}
SPACES = [
    *ONE_OF_EACH,
    gf.Integers(-(2**63), 2**63 - 1, length=2),
    gf.Reals([-1e300, 0, 2], [1e300, 1e-300, 2]),
    gf.Integers(0, 9, length=1),
    gf.Permutations(1),
    gf.Subsets(3, 3),
]


@pytest.mark.parametrize("name", OPERATORS)
def test_an_operator_obeys_the_laws_of_its_role(name):
    entry = OPERATORS[name]
    served = list(filter(entry.serves, SPACES))
    if len(served) > 8 and settings().max_examples < 100:  # a quick run shares so many out
        served = served[list(OPERATORS).index(name) % 4 :: 4]
    for space, rate in zip(served, cycle([0.6, 1.0])):
        operator = bound(name, space, rate)
        if entry.role == "survive":
            testing.check_survival(operator, space, any_children=name != "generational_survival")
        else:
            CHECKS[entry.role](operator, space, keeps_size=entry.parents_per_child == 1)


@pytest.mark.parametrize("name", [name for name in named("select") if takes(name, "count")])
@given(scored=spaces.flatmap(scoreds), source=sources, count=sizes)
def test_a_selection_gives_as_many_parents_as_are_asked_for(name, scored, source, count):
    assert len(getattr(op, name)(scored, source, count=count)[0]) == count


@pytest.mark.parametrize("name", named("cross", kind="gene_wise"))
@given(data=st.data())
def test_crossover_keeps_each_gene_in_its_column(name, data):
    _, before, after = varied(name, data)
    for old, new in zip(before.array.T.tolist(), after.array.T.tolist(), strict=True):
        assert set(new) <= set(old)


@pytest.mark.parametrize(
    "name", ["one_point_crossover", "two_point_crossover", "uniform_crossover"]
)
@given(data=st.data())
def test_couples_that_swap_genes_lose_none(name, data):
    _, before, after = varied(name, data)
    for old, new in zip(before.array.T.tolist(), after.array.T.tolist(), strict=True):
        assert Counter(new) == Counter(old)


@pytest.mark.parametrize("name", [name for name in OPERATORS if takes(name, "rate")])
@given(data=st.data())
def test_a_rate_of_zero_changes_nothing(name, data):
    _, before, after = varied(name, data, st.just(0))
    assert after == before


@pytest.mark.parametrize("name", [name for name in OPERATORS if takes(name, "rate")])
@pytest.mark.parametrize("rate", [10, math.nan])
def test_a_bad_rate_is_named(name, rate):
    kinds = {
        "integers": gf.Integers(0, 9, 3),
        "reals": gf.Reals(0, 9, 3),
        "permutations": gf.Permutations(3),
        "subsets": gf.Subsets(5, 3),
        "trees": TREE_SPACES[0],
    }
    space = (kinds | {"bits": gf.Integers(0, 1, 3)})[OPERATORS[name].example]
    with pytest.raises(gf.BadValueError, match=f"^rate .* {rate}"):
        bound(name, space, rate)(*space.sample(2, gf.Seeded(1)))


@given(st.data(), rates)
def test_the_papers_mutation_changes_at_most_its_count(data, rate):
    _, before, after = varied("random_reset_mutation", data, st.just(rate))
    assert (before.array != after.array).sum() <= rate * before.array.size + 0.5 + 1e-9


@pytest.mark.parametrize("name", ["point_mutation", "creep_mutation", "real_step_mutation"])
@given(data=st.data())
def test_a_one_gene_mutation_changes_one_gene_at_most(name, data):
    _, before, after = varied(name, data)
    assert (before.array != after.array).sum(axis=1).max() <= 1


@pytest.mark.parametrize("name", named("mutate", kind="one_range"))
@given(population=one_range.flatmap(populations), source=sources)
def test_rearranging_loses_and_doubles_no_gene(name, population, source):
    after, _ = getattr(op, name)(population, source)
    for old, new in zip(rows(population), rows(after), strict=True):
        assert sorted(new) == sorted(old)
        assert new != old or len(set(old)) < max(2, len(old))


@pytest.mark.parametrize("name", ["elitist_survival", "best_survival", "pairwise_survival"])
@given(data=st.data(), space=spaces)
def test_an_elitist_survival_takes_any_number_of_children_and_never_loses_ground(name, data, space):
    elders = data.draw(scoreds(space))
    children = data.draw(scoreds(space, maximize=elders.maximize))
    survivors = getattr(op, name)(elders, children)
    assert len(survivors.population) == len(elders.population)
    assert Counter(pairs(survivors)) <= Counter(pairs(elders) + pairs(children))
    old, new = (each.scores[each.ranking()[0]] for each in (elders, survivors))
    assert math.isnan(old) or (new >= old if elders.maximize else new <= old)


@given(
    st.integers(0, 4), gene_wise.flatmap(lambda s: st.tuples(st.just(s), populations(s))), sources
)
def test_in_turn_takes_any_number_of_operators(count, example, source):
    space, population = example
    mutate, expected = bound("point_mutation", space, 0.5), (population, source)
    for _ in range(count):
        expected = mutate(*expected)
    assert op.in_turn(*[mutate] * count)(population, source) == expected


@given(st.integers(1, 4), spaces.flatmap(scoreds), sources)
def test_together_takes_any_number_of_selections(count, scored, source):
    selections = [partial(op.tournament_selection, count=each + 1) for each in range(count)]
    parents, later = op.together(*selections)(scored, source)
    expected = []
    for select in selections:
        some, source = select(scored, source)
        expected += rows(some)
    assert (rows(parents), later) == (expected, source)


def test_survival_among_many_genes_is_as_among_few():
    def scored(genes, length):
        return gf.Scored(gf.Population(np.repeat([genes], length, 0).T), genes)

    survivors = op.best_survival(scored([5, 1, 3], 30_000), scored([1, 2], 30_000), distinct=True)
    assert survivors == scored([1, 2, 3], 30_000)
