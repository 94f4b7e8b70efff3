"""Each part of the archive by itself, against a plain model or a case worked by hand."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import genfold as gf
from genfold.core.archive.cache import MOST_CACHED, Cache
from genfold.core.archive.favourites import Favourites
from genfold.core.archive.front import Front
from genfold.core.archive.replicates import means
from genfold.core.archive.top import Top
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


def test_a_full_cache_forgets_its_oldest_results():
    cache = Cache.of(scored({gene: gene for gene in range(MOST_CACHED - 1)}))
    cache = cache.including(scored({-1: -1, -2: -2, -3: -3}))
    assert cache.results.scores.tolist() == [*range(2, MOST_CACHED - 1), -1, -2, -3]
    assert cache.find(gf.Population.of([[1], [2], [-3]]))[0].tolist() == [False, True, True]


def readings(*pairs):
    return gf.Scored(gf.Population.of([[gene] for gene, _ in pairs]), [it for _, it in pairs])


@pytest.mark.parametrize(
    ("scores", "mean"), [([1, 2, 6], 3), ([math.inf, 1], math.inf), ([1, math.nan, 3], 2)]
)
def test_the_mean_of_replicates(scores, mean):
    averaged, _ = means(readings(*((7, it) for it in scores)), np.ones(len(scores)))
    assert averaged.scores.tolist() == [mean]


def test_favourites_estimate_the_noise_from_repeats_and_distrust_a_lucky_reading():
    favourites = Favourites.from_top(Top.of(readings((7, 10))))
    favourites = favourites.including(readings((7, 14))).including(readings((7, 6), (8, 9)))
    # A gap to the mean of n readings has (n + 1) / n times the variance of the noise.
    assert favourites.errors.tolist() == [4 * 4 / 2, 6 * 6 * 2 / 3]
    assert favourites.ranked() == readings((7, 10), (8, 9))
    elders = gf.Population.of([[1], [2], [3]])
    assert favourites.to_rescore(elders) == gf.Population.of([[7], [8], [1]])


def test_a_top_remembers_the_constraints_of_results_that_it_has_sorted():
    problem = gf.Problem(gf.Integers(0, 9, 1))
    result = scored_for(problem, gf.Population.of([[1]]), [gf.Outcome(0, violations={"a": 1})])
    top = Top.of(result)
    for _ in range(70):
        top = top.including(scored({2: 0}))
    assert top.constraints.names == ("a",)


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


@pytest.mark.parametrize("new", [(-0.002, 10_000.0), (10.0, 98.0)])
def test_a_front_that_only_reaches_further_has_made_progress(new):
    old = Front.of(points((0.0, 10_000.0), (10.0, 100.0)), generation=1, size=2)
    assert old.including(points(new), generation=2, size=2).generation == 2
