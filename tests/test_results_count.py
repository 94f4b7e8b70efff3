"""Two laws, over every space, recipe and setting: no score is misplaced, and none is lost."""

import contextlib
import itertools
from concurrent.futures import ThreadPoolExecutor

import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import genfold as gf
from tests.strategies import (
    Counted,
    algorithms,
    populations,
    problems,
    rows,
    sizes,
    sources,
    with_objective,
)

pytestmark = pytest.mark.filterwarnings("ignore:with no batch")
more_examples = settings(max_examples=4 * settings().max_examples)
forms = st.sampled_from(["plain", "batched", "parallel"])


@contextlib.contextmanager
def in_form(form, objective):
    if form == "parallel":
        with ThreadPoolExecutor(3) as pool:
            yield gf.parallel(objective, pool)
    elif form == "batched":
        yield gf.batched(lambda table: [objective(tuple(genes)) for genes in table.tolist()])
    else:
        yield objective


def numbers_of(objective, genes, problem):
    """What the objective says of one chromosome alone."""
    alone = gf.hermawanto(gf.Problem(gf.Integers(0, 0, 1), goals=problem.goals), size=1)
    scored = gf.tell(alone, gf.ask(alone, gf.Seeded(0)), [objective(genes)]).scored
    return np.hstack((scored.objectives, scored.violations))[0].tolist()


def assert_scores_are_their_own(state, problem):
    for scored in (
        state.scored,
        state.top(20),
        state.front.take(np.arange(len(state.front.scores))[:20]),
    ):
        table = np.hstack((scored.objectives, scored.violations)).tolist()
        assert table == [numbers_of(problem.objective, g, problem) for g in rows(scored.population)]
    assert state.best.score == numbers_of(problem.objective, state.best.genes, problem)[0]


@more_examples
@given(algorithms(), st.sampled_from([None, "new", "children", "all"]), forms, sources, st.data())
def test_each_score_is_what_the_objective_gave_for_that_very_chromosome(
    algorithm, scoring, form, source, data
):
    patience = data.draw(st.sampled_from([algorithm.patience, algorithm.patience, 1]))
    algorithm = attrs.evolve(algorithm, scoring=scoring or algorithm.scoring, patience=patience)
    room = min(algorithm.size, len(gf.ask(algorithm, source).candidates))
    guesses = rows(data.draw(populations(algorithm.problem.space)))[
        : data.draw(st.integers(0, room))
    ]
    assert rows(gf.ask(algorithm, source, guesses=guesses).candidates)[: len(guesses)] == guesses
    with in_form(form, algorithm.problem.objective) as objective:
        formed = with_objective(algorithm, objective)
        states = list(
            itertools.islice(gf.evolve(formed, gf.start(formed, source, guesses=guesses)), 8)
        )
    for state in states[0], states[-1]:
        assert_scores_are_their_own(state, algorithm.problem)


@more_examples
@given(
    problems(),
    st.fixed_dictionaries(
        {"noisy": st.booleans()},
        optional={"budget": st.integers(9, 60), "batch": sizes, "size": sizes},
    ),
    forms,
    st.integers(0, 40),
    st.sampled_from([KeyError, KeyboardInterrupt, "no result"]),
)
def test_after_an_exception_every_result_that_came_back_counts(
    tmp_path, problem, options, form, failing_call, fault
):
    calls, came_back, path = itertools.count(), [], tmp_path / "run.json"
    path.unlink(missing_ok=True)
    fault = "no result" if form == "batched" else fault  # a batch that raises gives nothing back

    def objective(genes):
        if next(calls) != failing_call:
            came_back.append(genes)
            return problem.objective(genes)
        if fault == "no result":
            return (1, 2, 3, 4) if failing_call % 2 else None
        raise fault

    with in_form(form, objective) as formed:
        failing = attrs.evolve(problem, objective=formed)
        try:
            state = gf.solve(failing, until=gf.Generations(6), checkpoint=path, **options)
        except (KeyError, KeyboardInterrupt, gf.BadValueError) as error:
            state = gf.last_state(error)
    assert (state.evaluations if state else 0) == len(came_back)
    if state:
        assert gf.load(path, gf.recommended(problem, **options)) == state
        assert_scores_are_their_own(state, problem)


@given(algorithms(), sources, st.integers(0, 30))
def test_run_keeps_every_result_too(algorithm, source, failing_call):
    first, objective = (
        gf.start(algorithm, source),
        Counted(algorithm.problem.objective, failing_call),
    )
    try:
        state = gf.run(with_objective(algorithm, objective), first, gf.Generations(5))
    except KeyboardInterrupt as error:
        state = gf.last_state(error)
    assert state.evaluations == first.evaluations + len(objective.calls)
    assert_scores_are_their_own(state, algorithm.problem)
