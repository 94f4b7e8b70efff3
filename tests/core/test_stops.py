import math
import operator

import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

import genfold as gf
from genfold.core.budget import Budget
from genfold.core.stops import StalledForShare, sure_to_come
from tests.strategies import PAPER, after, sources

ALGORITHM = gf.hermawanto(gf.equation(PAPER))
FIRST = gf.start(ALGORITHM, gf.Seeded(1))
counts = st.integers(0, 20)
stops = st.just(gf.Solved()) | st.one_of(
    st.builds(kind, counts) for kind in (gf.Generations, gf.Evaluations, gf.Stalled)
)


def test_counts_start_at_generation_zero_and_are_read_before_a_step():
    tenth = gf.run(ALGORITHM, FIRST, until=gf.Generations(10))
    assert tenth.generation == 10
    assert gf.run(ALGORITHM, tenth, until=gf.Generations(4)) is tenth
    assert [gf.run(ALGORITHM, tenth, gf.Evaluations(n)).evaluations for n in (66, 72, 73)] == [
        66,
        72,
        78,
    ]


def test_stalled_counts_from_the_last_improvement():
    final = gf.run(ALGORITHM, FIRST, until=gf.Stalled(9))
    assert final.generation - 9 == final.best.generation > 0


def test_a_target_met_at_the_start_stops_there():
    state = gf.start(ALGORITHM, gf.Seeded(1), gf.Population.of([(7, 5, 3, 1)] * 6))
    assert gf.run(ALGORITHM, state, until=gf.Solved()) is state


@given(stops, stops, sources, counts)
def test_joined_conditions_follow_logic_and_are_data(one, other, source, generations):
    arguments = ALGORITHM.problem, after(ALGORITHM, source, generations)
    answers = one.reached(*arguments), other.reached(*arguments)
    assert (one | other).reached(*arguments) == any(answers)
    assert (one & other).reached(*arguments) == all(answers)
    assert len({one | other, one | other, one & other}) == 2


def test_a_stop_that_could_never_come_is_refused():
    algorithm = gf.hermawanto(gf.Problem(FIRST.space, sum))
    solved, third = gf.Solved(), gf.Generations(3)
    for until in solved, third & solved, solved & third, solved | solved:
        with pytest.raises(gf.BadValueError, match="has no target"):
            gf.run(algorithm, FIRST, until)
    for until in gf.Solved() | gf.Generations(3), gf.Generations(3) & gf.Generations(2):
        assert gf.run(algorithm, FIRST, until).generation == 3


@pytest.mark.parametrize("count", [-1, 2.5, math.nan, "3"])
def test_a_bad_count_is_named(count):
    with pytest.raises(gf.BadValueError, match=f"Stalled.*{count}"):
        gf.Stalled(count)


def test_slips_in_writing_a_stop_are_caught():
    with pytest.raises(gf.BadValueError, match="not 50"):
        gf.run(ALGORITHM, FIRST, until=50)
    with pytest.raises(gf.BadValueError, match="state must be"):
        gf.run(ALGORITHM, gf.Seeded(1), until=gf.Solved())
    with pytest.raises(TypeError):
        _ = gf.Solved() | 5
    with pytest.raises(TypeError):
        _ = gf.Solved() & 5
    for join in operator.or_, operator.and_:
        with pytest.raises(TypeError):
            join(5, gf.Solved())
        with pytest.raises(gf.BadValueError, match="must be a stop"):
            join(gf.Generations(9), gf.Solved)


def test_a_function_of_the_state_is_a_stop():
    algorithm = gf.hermawanto(gf.Problem(gf.Integers(0, 9, length=2), sum))

    def at(count):
        return lambda state: state.generation >= count

    stops = at(3), at(3) | gf.Generations(9), gf.Generations(9) | at(3), at(2) & gf.Generations(3)
    assert [gf.solve(algorithm, until=stop).generation for stop in stops] == [3] * 4
    assert gf.run(algorithm, gf.start(algorithm, gf.Seeded(1)), at(4)).generation == 4
    assert gf.solve(algorithm.problem, until=lambda state: False).evaluations == 100
    for mistake in gf.Solved, lambda state: None, lambda problem, state: True:
        with pytest.raises(gf.BadValueError, match=r"must be a stop|returned None"):
            gf.solve(algorithm, until=mistake)


def test_a_long_search_waits_in_proportion_to_its_last_gain():
    def is_reached(generation):
        state = attrs.evolve(
            FIRST, best=attrs.evolve(FIRST.best, generation=10), generation=generation
        )
        return StalledForShare(3 / 4).reached(ALGORITHM.problem, state)

    assert (is_reached(39), is_reached(40)) == (False, True)


@pytest.mark.parametrize(
    "until",
    [
        gf.Solved(),
        gf.Solved() & gf.Generations(1),
        gf.Solved() | gf.Generations(10**9) | (lambda state: False),
        (lambda state: False) | gf.Generations(10**9),
    ],
)
def test_a_wait_that_has_become_hopeless_ends(until):
    idle, problem = attrs.evolve(FIRST, idle=1000), ALGORITHM.problem
    assert not until.reached(problem, idle)
    assert sure_to_come(until, problem, Budget()).reached(problem, idle)
    assert not sure_to_come(gf.Generations(9), problem, Budget()).reached(problem, idle)
