"""The walker's parts, each against a plain statement of what it does."""

from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import genfold as gf
from genfold.arrays.hashing import paired, row_hashes
from genfold.learners.discrete.annealing import Annealing
from genfold.learners.discrete.bandit import Bandit
from genfold.learners.discrete.codes import decoded, encoded, space_of_codes
from genfold.learners.discrete.neighbourhood import neighbourhood_of
from genfold.learners.discrete.pool import Tabu
from genfold.learners.discrete.table import Table
from genfold.spaces.kinds import is_discrete
from tests.strategies import holds, populations, sources, spaces

discrete = spaces.filter(is_discrete)


@st.composite
def families(draw, space):
    """A parent, and a child that is one move away, as codes."""
    parent = encoded(space, space.sample(1, draw(sources))[0])
    move = draw(st.sampled_from(neighbourhood_of(space).moves))
    child = move(gf.Population(parent), draw(sources))[0].array
    assume((child != parent).any())
    return parent[0], child[0]


def net_changes(view):
    changes = Counter()
    for key, sign in zip(view.keys[:, 0].tolist(), view.signs[:, 0].tolist(), strict=True):
        changes[key] += sign
    return {key: sign for key, sign in changes.items() if sign}


def difference(before, after):
    def named(pairs):
        return Counter(paired(*np.array(pairs).T).tolist())

    changes = named(after)
    changes.subtract(named(before))
    return {key: sign for key, sign in changes.items() if sign}


@given(st.data(), discrete)
def test_codes_lose_nothing(data, space):
    population = data.draw(populations(space))
    codes = encoded(space, population)
    assert decoded(space, codes) == population
    assert all(holds(space_of_codes(space), tuple(row)) for row in codes.tolist())


@given(st.data(), st.integers(8, 12))
def test_an_order_makes_and_breaks_only_true_neighbours(data, length):
    def neighbours(order):
        return [sorted(pair) for pair in pairwise([*order, order[0]])]

    space = gf.Permutations(length)
    parent, child = data.draw(families(space))
    _, links = neighbourhood_of(space).traits(parent, child[np.newaxis]).of_chromosome
    assert net_changes(links) == difference(neighbours(parent), neighbours(child))


@given(st.data(), st.sampled_from([gf.Integers(-4, 9, 6), gf.Symbols("abc", 6)]))
def test_a_child_gains_and_loses_the_values_in_which_it_differs(data, space):
    parent, child = data.draw(families(space))
    values = neighbourhood_of(space).traits(parent, child[np.newaxis]).of_chromosome[0]
    assert net_changes(values) == difference([*enumerate(parent)], [*enumerate(child)])


@given(st.data())
def test_a_subset_gains_one_member_and_loses_another(data):
    space = gf.Subsets(9, 4)
    parent, child = data.draw(families(space))
    (members,) = neighbourhood_of(space).traits(parent, child[np.newaxis]).of_chromosome
    (comes,), (goes,) = {*child} - {*parent}, {*parent} - {*child}
    assert net_changes(members) == {comes: 1, goes: -1}


@given(st.data(), discrete)
def test_a_merge_repeats_a_change_and_stays_in_the_space(data, space):
    (parent, child), near = data.draw(families(space)), neighbourhood_of(space)
    for children in [child, parent], [parent, child]:
        assert near.merged(parent, np.array(children)).tolist() == [child.tolist()]
    move = data.draw(st.sampled_from(near.moves))
    siblings, _ = move(gf.Population(np.tile(parent, (6, 1))), data.draw(sources))
    merges = near.merged(parent, siblings.array)
    assert all(holds(space_of_codes(space), tuple(row)) for row in merges.tolist())


@pytest.mark.parametrize(
    ("space", "parent", "children", "merges"),
    [
        (gf.Integers(0, 9, 3), "000", ["100", "020", "300", "004"], ["120", "124"]),
        (gf.Permutations(6), "012345", ["102345", "012543"], ["102543"]),
        (gf.Subsets(9, 3), "012", ["125", "026", "017"], ["256", "567"]),
    ],
)
def test_merges_gather_the_changes_of_siblings_one_by_one(space, parent, children, merges):
    def codes(texts):
        return [[*map(int, text)] for text in texts]

    merged = neighbourhood_of(space).merged(np.array(*codes([parent])), np.array(codes(children)))
    assert merged.tolist() == codes(merges)


small_tables = st.lists(st.tuples(st.integers(0, 2), st.integers(-1, 1)), min_size=1)


@given(small_tables, small_tables)
def test_the_tabu_list_lets_each_new_row_through_once(seen, table):
    new = Tabu(row_hashes(np.array(seen))).new_rows(np.array(table))
    assert [*map(tuple, new.tolist())] == [row for row in dict.fromkeys(table) if row not in seen]


@given(st.lists(st.tuples(st.integers(0, 4), st.integers(-9, 9)), min_size=30, max_size=60))
def test_a_table_gives_the_latest_rows_and_earlier_tables_stay_as_they_were(changes):
    tables, models = [Table.of_zeros(5, 1)], [[0] * 5]
    for place, value in changes:
        tables.append(tables[-1].with_rows(np.array([place]), np.array([[value]])))
        models.append([*models[-1][:place], value, *models[-1][place + 1 :]])
    assert [table.rows_at(np.arange(5)).ravel().tolist() for table in tables] == models


def test_the_bandit_favours_the_arm_that_gains_and_drops_none():
    bandit = Bandit.of_arms(3)
    for arm in [0, 1, 2] * 50:
        bandit = bandit.rewarded(arm, gain=7.0 * (arm == 1))
    chosen = Counter(bandit.arm(draw / 1000) for draw in range(1000))
    assert chosen[1] > 900
    assert min(chosen[0], chosen[2]) >= 5


def test_annealing_cools_and_warms_again_when_the_walker_is_stuck():
    def chance(calls, has_moved=True):
        annealing = Annealing(100, np.array([10.0])).after(calls, has_moved)
        return (annealing.thresholds(np.arange(100) / 100) >= 0.5).sum()

    assert chance(1250) > chance(1800) > chance(2499)
    assert chance(2500) == chance(1250)
    assert chance(2499, has_moved=False) > 90
