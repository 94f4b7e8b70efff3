"""Learners combine as operators do: the laws of `Then` and `InTurns`, over every learner."""

from collections import Counter
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import attrs
import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import genfold as gf
from genfold import operators as op
from genfold.learners import Climb, CmaEs, GaussianProcess, Genetic, InTurns, Then, Walk
from genfold.spaces import has_at_most, kinds
from genfold.testing import check_learner
from tests.strategies import ONE_OF_EACH, Counted, algorithms, scatter, sources

CUBE = gf.Reals(-5, 5, 3)
BOWL = gf.Problem(CUBE, lambda x: sum((gene - 1) ** 2 for gene in x))


class Round(NamedTuple):  # as one of our own memories is called
    """A user's memory, with neither of the optional methods."""

    children: int
    turns: int = 0

    def propose(self, state, breed):
        children, source = state.space.sample(self.children, state.source)
        return children, self, source

    def learn(self, children):
        return Round(self.children, self.turns + 1)


def sampling(children):
    return lambda state: Round(children)


@dataclass(frozen=True)
class Wrapped:
    """A user's memory about any other."""

    inner: object

    def propose(self, state, breed):
        children, inner, source = self.inner.propose(state, breed)
        return children, Wrapped(inner), source

    def learn(self, children):
        return (inner := self.inner.learn(children)) and Wrapped(inner)

    def has_converged(self, times):
        return hasattr(self.inner, "has_converged") and self.inner.has_converged(times)


def wrapping(learner):
    return lambda state: Wrapped(learner(state))


def learners_for(algorithm):
    space, goals = algorithm.problem.space, algorithm.problem.goals
    redraw = partial(op.immigrant_mutation, space=space, rate=0.7)
    leaves = [Genetic(), Genetic(patience=2), Climb(redraw), sampling(2), sampling(5)]
    leaves += [Walk()] * kinds.is_walkable(space)
    leaves += [GaussianProcess()] * (kinds.fits_in_floats(space) and not has_at_most(space, 1))
    leaves += [CmaEs()] * (kinds.has_ordered_gene(space) and not (goals or has_at_most(space, 1)))
    leaves += filter(None, [gf.recommended(algorithm.problem).learner])
    return st.recursive(
        st.sampled_from(leaves),
        lambda them: (
            st.builds(Then, them, st.integers(0, 30), them)
            | st.builds(InTurns, st.lists(them, min_size=2, max_size=3))
            | them.map(wrapping)
        ),
        max_leaves=4,
    )


@st.composite
def cases(draw, count=1):
    algorithm = draw(algorithms())
    options = {"batch": st.integers(1, 9), "patience": st.integers(1, 3)}
    limits = draw(st.fixed_dictionaries({}, optional=options))
    return attrs.evolve(algorithm, **limits), *(draw(learners_for(algorithm)) for _ in range(count))


def run_with(algorithm, learner, source):
    """Give all of a run that a user sees. Half way, it hears of results that it did not ask for."""
    algorithm, seen = attrs.evolve(algorithm, learner=learner), []
    state = gf.start(algorithm, source)
    for generation in range(7):
        if generation == 3:
            unasked, _ = state.space.sample(3, gf.Seeded(5))
            pairs = [(it, algorithm.problem.objective(it.genes)) for it in unasked]
            state = gf.observe(algorithm, state, pairs)
        state = gf.step(algorithm, state)
        seen.append((state.scored, state.best, state.evaluations, state.source))
    return seen


@given(cases(), sources)
def test_turns_of_one_learner_run_as_that_learner(case, source):
    algorithm, learner = case
    assert run_with(algorithm, InTurns([learner]), source) == run_with(algorithm, learner, source)


@given(cases(2), sources)
def test_then_runs_as_its_second_after_no_calls_and_as_its_first_until_then(case, source):
    algorithm, one, other = case
    assert run_with(algorithm, Then(other, 0, one), source) == run_with(algorithm, one, source)
    algorithm = attrs.evolve(algorithm, patience=None)  # for `other` may not want restarts
    alone = run_with(algorithm, one, source)
    assert run_with(algorithm, Then(one, 10**6, other), source) == alone


@given(algorithms(), sources)
def test_the_genetic_learner_runs_as_no_learner(algorithm, source):
    plain, learning = (attrs.evolve(algorithm, learner=it) for it in (None, Genetic()))
    ends = (gf.run(it, gf.start(it, source), gf.Generations(9)) for it in (plain, learning))
    assert len({(repr(end.population.array.tolist()), end.evaluations) for end in ends}) == 1


@given(cases(), sources, st.integers(0, 8))
def test_saving_and_loading_at_any_generation_changes_nothing(tmp_path, case, source, generation):
    algorithm, path = attrs.evolve(case[0], learner=case[1]), tmp_path / "run.json"
    state = gf.run(algorithm, gf.start(algorithm, source), gf.Generations(generation))
    gf.save(state, path)
    loaded, until = gf.load(path, attrs.evolve(algorithm)), gf.Generations(generation + 3)
    assert loaded == state
    assert gf.run(algorithm, loaded, until) == gf.run(algorithm, state, until)


@dataclass(frozen=True)
class Marking:
    """Its children have its mark as their first gene. Some of them are copies, which are free."""

    mark: int
    new: int
    copies: int

    def __call__(self, state):
        return self

    def propose(self, state, breed):
        draws, source = state.source.integers(0, 10**9, self.new)
        rows = [[self.mark, draw] for draw in np.resize(draws, self.new + self.copies)]
        return gf.Population.of(rows), self, source

    def learn(self, children):
        return self


@given(
    st.lists(
        st.tuples(st.integers(1, 5), st.integers(1, 6), st.integers(0, 9)), min_size=2, max_size=4
    ),
    st.booleans(),
    st.none() | st.integers(1, 3),
)
@example([(1, 6, 0), (3, 1, 9)], False, 2)
def test_shares_are_kept_in_calls(members, is_nested, patience):
    shares, objective = [share for share, *_ in members], Counted()
    learners = [Marking(mark, *children) for mark, (_, *children) in enumerate(members)]
    learner = InTurns(learners, shares)
    if is_nested:
        learner = InTurns(
            (learners[0], InTurns(learners[1:], shares[1:])), (shares[0], sum(shares[1:]))
        )
    problem = gf.Problem(gf.Integers(0, 10**9, 2), objective)
    gf.solve(
        attrs.evolve(gf.recommended(problem, 2), learner=learner, patience=patience), budget=200
    )
    calls = Counter(mark for mark, _ in objective.calls if mark < len(members))
    due = [calls.total() * share / sum(shares) for share in shares]
    assert [calls[mark] for mark in range(len(members))] == pytest.approx(due, abs=12)


def test_the_others_hear_of_each_new_best_and_keep_their_memory_if_they_cannot():
    @dataclass(frozen=True)
    class Listening(Marking):
        heard: tuple = ()

        def steered(self, space, results):
            return Listening(0, 1, 0, (*self.heard, *results.scores.tolist()))

    learner = InTurns((Listening(0, 1, 0), InTurns([sampling(3)]), Marking(9, 1, 0)))
    problem, states = gf.Problem(gf.Integers(0, 10**9, 2), lambda genes: -genes[0]), []
    algorithm = attrs.evolve(gf.hermawanto(problem, size=1), learner=learner)
    gf.solve(algorithm, budget=1 + 90, guesses=[(0, 0)], watch=states.append)
    listening, sampler, _ = states[-1].memory.memories
    assert list(listening.heard) == list(dict.fromkeys(it.best.score for it in states))[1:]
    assert sampler.memories[0].turns == 10


def test_a_learner_that_wraps_ours_keeps_its_stop():
    ours = gf.recommended(BOWL)
    calls = gf.solve(ours).evaluations
    for learner in wrapping(CmaEs()), InTurns([CmaEs()]), Then(Genetic(), 0, CmaEs()):
        assert gf.solve(attrs.evolve(ours, learner=learner)).evaluations == calls < 1000


def test_a_wrapped_composition_loads_at_the_very_change_of_its_learners(tmp_path):
    algorithm = attrs.evolve(gf.hermawanto(BOWL), learner=wrapping(Then(sampling(3), 9, Genetic())))
    gf.save(state := gf.solve(algorithm, until=gf.Evaluations(9)), tmp_path / "run.json")
    assert gf.load(tmp_path / "run.json", algorithm) == state


def test_two_functions_of_one_name_are_told_apart_in_a_file(tmp_path):
    def build():
        def moving(rate):
            return lambda genes, source: op.real_step_mutation(genes, source, space=CUBE, rate=rate)

        first, second, third = (Climb(moving(rate)) for rate in (0.1, 0.5, 1.0))
        learner = Then(InTurns((first, second)), 12, InTurns((third, first, Genetic())))
        return attrs.evolve(gf.hermawanto(BOWL), learner=learner)

    gf.solve(build(), until=gf.Generations(5), checkpoint=tmp_path / "run.json")
    resumed = gf.solve(build(), until=gf.Generations(20), checkpoint=tmp_path / "run.json")
    assert resumed.scored == gf.solve(build(), until=gf.Generations(20)).scored


@pytest.mark.parametrize(
    ("learner", "problem", "cause"),
    [
        (CmaEs(), gf.Problem(gf.Permutations(9), scatter), "CmaEs cannot search Permutations"),
        (CmaEs(), gf.Problem(CUBE, scatter, goals=("min", "min")), "several goals"),
        (GaussianProcess(), gf.Problem(gf.Symbols("ab", 9), scatter), "it needs numbers"),
        (Then(CmaEs(), 99, InTurns([Walk()])), BOWL, "Walk cannot search Reals"),
        (Climb(op.exchange_mutation), BOWL, "it serves Subsets"),
    ],
)
def test_a_space_that_a_learner_cannot_search_is_refused_before_any_call(learner, problem, cause):
    problem = attrs.evolve(problem, objective=(objective := Counted()))
    with pytest.raises(gf.BadValueError, match=cause):
        gf.solve(attrs.evolve(gf.recommended(problem), learner=learner))
    assert not objective.calls


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: InTurns(()), "one or more learners"),
        (lambda: InTurns(Walk(), Walk()), "a tuple of one or more learners"),
        (lambda: InTurns([Walk]), "is the class Walk"),
        (lambda: InTurns([Walk(), Walk()], shares=[1]), "as many shares as learners, 2"),
        (lambda: InTurns([Walk(), Walk()], shares=[1, 0]), "above 0"),
        (lambda: Then(Walk(), -1, Walk()), "calls must be at least 0"),
        (lambda: Then(Walk(), 1, None), "second must be a function"),
        (lambda: InTurns([op.swap_mutation]), "Climb"),
        (lambda: Climb(0.1), "needs a mutation"),
    ],
)
def test_a_bad_setting_is_named(build, cause):
    with pytest.raises(gf.BadValueError, match=cause):
        build()


def test_learners_compare_and_print_by_their_settings():
    def build(rate):
        return InTurns([Genetic(), Then(Walk(), 5, Climb(partial(op.swap_mutation, rate=rate)))])

    assert len({build(0.5), build(0.5), build(0.2)}) == 2
    assert (
        repr(build(0.5)) == "InTurns((Genetic(), Then(Walk(), 5, Climb(swap_mutation(rate=0.5)))))"
    )


def test_an_algorithm_prints_as_it_runs():
    algorithm = gf.recommended(BOWL, budget=500)
    assert "learner=Then(GaussianProcess(), 16, CmaEs()" in repr(algorithm)
    assert "patience=None" in repr(algorithm)
    swapped = attrs.evolve(algorithm, mutate=op.unchanged)
    assert (swapped.learner, attrs.evolve(swapped, learner=algorithm.learner).learner) == (
        None,
        algorithm.learner,
    )
    assert "learner=None, budget=500" in repr(attrs.evolve(algorithm, mutate=op.unchanged))
    chosen = attrs.evolve(gf.recommended(BOWL), mutate=op.unchanged, learner=CmaEs())
    assert "learner=CmaEs()" in repr(chosen)


@pytest.mark.parametrize("space", ONE_OF_EACH[:3], ids=lambda space: type(space).__name__)
def test_what_is_recommended_keeps_the_laws_of_a_learner(space):
    check_learner(gf.recommended(gf.Problem(space), budget=4000).learner, space)


class Faulty(NamedTuple):
    fault: str
    notes: object = ()

    def propose(self, state, breed):
        children, source = state.space.sample(4, state.source)
        if self.fault == "global":
            np.random.random()
        if self.fault == "outside":
            children = gf.Population(children.array + 99)
        return children, self, state.source if self.fault == "old source" else source

    def learn(self, children):
        if self.fault == "in place":
            self.notes[0] += 1
        if self.fault == "four":
            np.ones(4) @ children.scores
        return self._replace(notes={}) if self.fault == "dictionary" else self


@pytest.mark.parametrize(
    ("fault", "law"),
    [
        ("global", "global generators"),
        ("outside", "lies in the space"),
        ("old source", "hands back the source"),
        ("in place", "a memory never changes"),
        ("four", "fewer or more children"),
        ("dictionary", "can be saved"),
    ],
)
def test_the_check_names_the_law_that_a_learner_breaks(fault, law):
    with pytest.raises(AssertionError, match=law):
        check_learner(lambda state: Faulty(fault, np.zeros(1)), CUBE)


@pytest.mark.parametrize(
    ("methods", "law"),
    [
        ({"steered": lambda self, results: self}, "takes .space, results"),
        ({"has_converged": True}, "takes .times"),
        ({"steered": lambda self, space, results: 3}, "returns what it should"),
    ],
)
def test_the_check_tries_the_optional_methods_too(methods, law):
    kind = type("Careless", (Round,), methods)
    with pytest.raises(AssertionError, match=law):
        check_learner(lambda state: kind(2), CUBE)


def test_the_check_passes_a_users_learners_in_a_composition():
    check_learner(InTurns((sampling(3), wrapping(CmaEs()), lambda state: Faulty("none"))), CUBE)
