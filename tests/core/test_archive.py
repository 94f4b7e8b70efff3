"""Each part of the archive by itself, against a plain model or a case worked by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import genfold as gf
from genfold.core.archive.cache import Cache
from genfold.core.archive.front import Front
from genfold.problems.problem import scored_for
from genfold.records.readings import Several

results = st.dictionaries(st.integers(0, 9), st.integers(0, 99), min_size=1)


def scored(scores_by_gene):
    return gf.Scored(gf.Population.of([[it] for it in scores_by_gene]), [*scores_by_gene.values()])


@given(st.lists(results, min_size=1, max_size=4))
def test_a_cache_that_replaces_results_is_a_dictionary(updates):
    cache, model = Cache(), {}
    for update in updates:
        cache, model = cache.replacing(scored(update)), model | update
    is_cached, found = cache.find(gf.Population.of([[gene] for gene in range(10)]))
    assert dict(zip(np.flatnonzero(is_cached), found.scores, strict=True)) == model
    assert len(cache) == len(model)


def points(*pairs):
    problem = gf.Problem(gf.Reals(-1e9, 1e9, 2), goals=("min", "min"))
    return scored_for(problem, gf.Population.of(pairs), list(map(Several, pairs)))


@pytest.mark.parametrize(
    ("new", "is_progress"),
    [
        ((5.0, 2000.0), True),  # one more member
        ((-0.002, 10_000.0), True),  # further in one goal, by over 1e-4 of its range
        ((10.0, -2.0), True),
        ((-0.0005, 10_000.0), False),
        ((10.0, -0.5), False),
        ((3.998, 3998.0), True),  # ahead of a member in both goals
        ((3.998, 3999.5), False),
        ((3.9995, 3998.0), False),
    ],
)
def test_only_a_noticeable_gain_is_progress_for_a_front(new, is_progress):
    old = Front.of(points((0.0, 10_000.0), (4.0, 4000.0), (10.0, 0.0)), generation=1, size=3)
    front = old.including(points(new), generation=2, size=3)
    assert list(new) in front.members.objectives.tolist()
    assert front.generation == (2 if is_progress else 1)
