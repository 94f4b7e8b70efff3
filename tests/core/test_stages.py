"""Each stage does its own job on any brood, whichever stages came before it."""

from functools import partial

import attrs
from hypothesis import example, given
from hypothesis import strategies as st

import genfold as gf
from genfold.core import stages
from genfold.core.algorithm import plan_of
from genfold.core.budget import Budget
from genfold.core.fold import breed
from genfold.core.results import with_results
from genfold.core.state import Maker
from genfold.problems.scoring import score
from tests.strategies import rows, scatter, sources

PAPERS = gf.hermawanto(gf.Problem(gf.Integers(0, 3, 3), scatter), size=8)
BREED = partial(breed, plan_of(PAPERS))
calls = st.integers(1, 20)


@st.composite
def broods(draw):
    """The paper's brood, or that after a stage that changes whom it scores."""
    brood = gf.ask(PAPERS, gf.start(PAPERS, draw(sources)))
    earlier = draw(
        st.sampled_from([None, stages.skip_known, stages.RescoreElders(Budget(), Maker())])
    )
    return earlier(brood, BREED) if earlier else brood


def assert_scored_truly(brood):
    scored = with_results(brood, score(brood.problem, brood.candidates))
    for each in filter(None, (scored.elders, scored.children)):
        assert each.scores.tolist() == list(map(scatter, rows(each.population)))


def test_the_papers_algorithm_has_no_stage():
    assert plan_of(PAPERS).stages == ()


@given(sources)
def test_only_what_is_no_copy_is_a_candidate(source):
    brood = stages.skip_known(gf.ask(PAPERS, gf.start(PAPERS, source)), BREED)
    elders = rows(brood.before.population)
    assert rows(brood.candidates) == [
        g for g in dict.fromkeys(rows(brood.children)) if g not in elders
    ]
    assert_scored_truly(brood)


@given(sources, calls)
@example(gf.Seeded(1), 8)
def test_elders_are_rescored_only_if_a_call_is_left_for_a_child(source, batch):
    brood = gf.ask(PAPERS, gf.start(PAPERS, source))
    staged = stages.RescoreElders(Budget(batch=batch), Maker())(brood, BREED)
    elders = rows(brood.before.population) if batch > 8 else []
    assert rows(staged.candidates) == elders + rows(brood.children)
    assert_scored_truly(staged)


@given(broods(), calls)
def test_at_most_keeps_the_first_candidates(brood, more):
    batch = brood.rescored_count + more
    staged = stages.AtMost(Budget(batch=batch))(brood, BREED)
    assert rows(staged.candidates) == rows(brood.candidates)[:batch]
    assert_scored_truly(staged)


@given(broods(), calls)
def test_at_least_fills_the_batch_and_moves_no_candidate(brood, batch):
    staged = stages.AtLeast(Budget(batch=batch))(brood, BREED)
    assert len(staged.candidates) == max(batch, len(brood.candidates))
    assert staged.candidates[: len(brood.candidates)] == brood.candidates
    assert (staged.source != brood.source) == (batch > len(brood.candidates))
    assert_scored_truly(staged)


@given(sources)
def test_a_spent_budget_leaves_the_population_as_it_is(source):
    state = gf.start(PAPERS, source)
    brood = stages.StandStillWhenSpent(Budget(calls=8))(gf.ask(PAPERS, state), BREED)
    later = gf.tell(PAPERS, brood, [])
    assert attrs.evolve(later, source=state.source) == attrs.evolve(state, generation=1, idle=1)


def test_a_brood_is_extended_by_the_first_chromosomes_that_are_offered():
    brood, more = gf.ask(PAPERS, gf.Seeded(1)), gf.Population.of([[0, 0, 1], [0, 0, 2], [0, 0, 3]])
    assert rows(brood.extended(more, 10).candidates) == rows(brood.candidates) + rows(more)[:2]
