"""No operator, ours or a user's, gets an invalid chromosome into a run."""

import functools

import attrs
import pytest

import genfold as gf
from genfold import operators as op
from tests.operators.catalogue import OPERATORS, bound
from tests.strategies import ONE_OF_EACH, after, holds, rows, scatter

SPACE = gf.Integers(0, 9, length=2)
ALGORITHM = gf.hermawanto(gf.Problem(SPACE, sum), size=2)
STRANGERS = gf.Population.of([(1, 2), (3, 10)])


@pytest.mark.parametrize("space", ONE_OF_EACH)
@pytest.mark.parametrize("name", OPERATORS)
def test_an_operator_is_refused_at_the_start_or_keeps_its_space(name, space):
    quiet = gf.Algorithm(
        gf.Problem(space, scatter),
        6,
        op.everyone_selection,
        op.unchanged,
        op.unchanged,
        op.best_survival,
    )
    algorithm = attrs.evolve(quiet, **{OPERATORS[name].role: bound(name, space, 1.0)})
    if OPERATORS[name].serves(space):
        assert all(
            holds(space, genes) for genes in rows(after(algorithm, gf.Seeded(1), 3).population)
        )
    else:
        with pytest.raises(gf.BadValueError, match=f"{name} would break"):
            gf.start(algorithm, gf.Seeded(1))


def test_a_harmful_part_is_refused_wherever_it_hides():
    tours = gf.Problem(gf.Permutations(5), scatter)
    hidden = op.in_turn(lambda *pair: pair, functools.partial(op.one_cut_crossover, rate=0.0))
    for algorithm in gf.hermawanto(tours), attrs.evolve(gf.recommended(tours), cross=hidden):
        with pytest.raises(
            gf.BadValueError, match=r"one_cut_crossover .*Permutations\(5\); it serves Integers"
        ):
            gf.start(algorithm, gf.Seeded(1))


@functools.wraps(op.unchanged)
def impostor(population, source):
    return STRANGERS, source


@pytest.mark.parametrize(
    ("role", "operator", "named"),
    [
        ("select", lambda scored, source: (STRANGERS, source), r"what select returned.*\(3, 10\)"),
        ("cross", lambda parents, source: parents, "cross must return"),
        ("cross", lambda parents, source: (parents, None), "cross must return"),
        ("cross", lambda parents, source: (parents, source, 1), "cross must return"),
        ("cross", lambda parents, source: (parents.array, source), "Population.of"),
        ("cross", lambda parents, source: (parents[:0], source), "no chromosome"),
        ("cross", lambda parents, source: (parents[:1], source), "survive returned 1 chromosomes"),
        (
            "mutate",
            lambda children, source: (gf.Population(children.array / 2), source),
            "wrong type",
        ),
        ("mutate", impostor, "what mutate returned"),
        ("mutate", op.in_turn(op.unchanged, impostor), "what mutate returned"),
        (
            "mutate",
            functools.partial(op.point_mutation, space=gf.Integers(50, 60, 2)),
            "what mutate returned",
        ),
        (
            "mutate",
            op.in_turn(
                lambda c, source: (gf.Population(c.array / 2), source),
                functools.partial(op.creep_mutation, space=SPACE),
            ),
            "wrong type",
        ),
        ("cross", op.roulette_selection, "roulette_selection cannot cross"),
        (
            "mutate",
            functools.partial(op.creep_mutation, space=gf.Integers(0, 9, 3)),
            "bound to the space .*length=3",
        ),
        ("select", op.unchanged, "unchanged cannot select"),
        ("survive", op.unchanged, "unchanged cannot survive"),
        ("cross", op.one_cut_crossover, "one_cut_crossover: .*'rate'.*partial"),
        ("mutate", None, "mutate must be a function"),
        ("survive", lambda elders, children: children.population, "must return a Scored"),
        ("survive", lambda elders, children: gf.Scored(STRANGERS, [0, 0]), "what survive returned"),
    ],
)
def test_a_faulty_operator_is_named(role, operator, named):
    with pytest.raises(gf.BadValueError, match=named):
        after(attrs.evolve(ALGORITHM, **{role: operator}), gf.Seeded(1), 1)


@pytest.mark.parametrize("maximize", [False, True])
def test_a_check_changes_no_result(maximize):
    problem = gf.Problem(gf.Integers(0, 30, 4), scatter, maximize)
    ours = attrs.evolve(gf.recommended(problem), patience=9)  # which turns the learner off
    roles = ("select", "cross", "mutate", "survive")
    theirs = attrs.evolve(
        ours, **{role: lambda *given, role=role: getattr(ours, role)(*given) for role in roles}
    )
    assert after(theirs, gf.Seeded(1), 9) == after(ours, gf.Seeded(1), 9)


def test_what_a_user_builds_from_our_operators_is_judged_by_its_results():
    def ignoring(children, source, *, inner):
        return children, source

    algorithm = gf.hermawanto(gf.Problem(gf.Integers([0, 0], [9, 1]), sum))
    wrapped = attrs.evolve(algorithm, mutate=functools.partial(ignoring, inner=op.swap_mutation))
    assert after(wrapped, gf.Seeded(1), 3) == after(
        attrs.evolve(algorithm, mutate=op.unchanged), gf.Seeded(1), 3
    )
