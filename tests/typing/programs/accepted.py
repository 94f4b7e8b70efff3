"""A user's program. Both checkers must accept it, and see exactly these types."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Annotated, Generic, Literal, NamedTuple, TypeVar, assert_type

import attrs
import numpy as np
from numpy.typing import NDArray

import genfold as gf
from genfold import learners
from genfold import operators as op
from genfold.explain import paper_walkthrough

S = TypeVar("S", bound=gf.RandomSource)


def total(genes: tuple[int, ...]) -> int:
    return sum(genes)


def spread(genes: tuple[float, ...]) -> float:
    return max(genes) - min(genes)


def letters(genes: tuple[str, ...]) -> int:
    return len(set(genes))


def totals(rows: NDArray[np.int64]) -> NDArray[np.int64]:
    return rows[:, 0] + rows[:, 1]


def reverse(children: gf.Population[int], source: S) -> tuple[gf.Population[int], S]:
    return gf.Population.of(child.genes[::-1] for child in children), source


digits = gf.Integers(0, 9, length=4)
problem = gf.Problem(digits, total, target=0)
algorithm = gf.hermawanto(problem)
state = gf.start(algorithm, gf.Seeded(7))
final = gf.run(algorithm, gf.step(algorithm, state), until=gf.Generations(5) | gf.Solved())
assert_type(final.best.chromosome.genes, tuple[int, ...])
assert_type(final.population[0].genes, tuple[int, ...])
assert_type(final.source, gf.Seeded)
assert_type(gf.evolve(algorithm, state), Iterator[gf.State[int, gf.Seeded]])

taped = gf.start(algorithm, gf.Recording(gf.Seeded(7)))
assert_type(taped.source.source, gf.Seeded)
given = gf.Population.of([(1, 2, 3, 4)] * 6)
assert_type(gf.start(algorithm, gf.Scripted(taped.source.draws), given), gf.State[int, gf.Scripted])

assert_type(gf.solve(gf.equation("x = 1"), seed=1), gf.State[int, gf.Seeded])
assert_type(gf.recommended(gf.Problem(gf.Reals(0, 1, 2), spread)), gf.Algorithm[float])
assert_type(gf.recommended(gf.Problem(gf.Symbols("ab", 2), letters)), gf.Algorithm[str])
assert_type(gf.Problem(gf.Permutations(3), lambda order: order[0]), gf.Problem[int])
assert_type(gf.Problem(digits, gf.batched(totals)), gf.Problem[int])
assert_type(gf.Problem(digits, gf.batched(lambda rows: rows.sum(axis=1))), gf.Problem[int])
with ThreadPoolExecutor() as pool:
    assert_type(gf.Problem(digits, gf.parallel(total, pool)), gf.Problem[int])
    assert_type(gf.Problem(digits, gf.parallel(gf.batched(totals), pool)), gf.Problem[int])

own: gf.Algorithm[int] = gf.Algorithm(
    problem,
    size=20,
    select=partial(op.tournament_selection, entrants=3),
    cross=op.uniform_crossover,
    mutate=op.in_turn(reverse, partial(op.creep_mutation, space=digits)),
    survive=partial(op.elitist_survival, elite=2),
)
assert_type(gf.start(own, gf.Seeded(1)).best.chromosome.genes, tuple[int, ...])
assert_type(paper_walkthrough().generations[0].picks, tuple[int, ...])


def resumed(path: str) -> tuple[int, ...]:
    return gf.load(path, algorithm).best.chromosome.genes


@attrs.frozen
class Settings:
    rate: Annotated[float, gf.Between(1e-5, 1, log=True)]
    kernel: Literal["rbf", "poly"]


def loss(settings: Settings) -> gf.Outcome:
    return gf.Outcome(settings.rate, violations=[settings.rate - 0.5])


def both(genes: tuple[int, ...]) -> tuple[float, float]:
    return genes[0], genes[1]


tuning = gf.typed(Settings, loss)
tuned = gf.solve(tuning, budget=9, guesses=[tuning.encode(Settings(0.1, "rbf")), (0.1, 1)])
assert_type(tuning.decode(tuned.best.chromosome), Settings)
assert_type(gf.typed(Settings, gf.parallel(loss, pool)), gf.Typed[Settings])
assert_type(float(problem.objective((1, 2, 3, 4))), float)
assert_type(attrs.evolve(problem, target=3), gf.Problem[int])
front = gf.solve(gf.Problem(digits, both, goals=("min", "max"))).front
assert_type(front.objectives, NDArray[np.float64])
assert_type(gf.Problem(gf.Subsets(9, 2)), gf.Problem[int])

brood = gf.ask(algorithm, gf.Seeded(7), guesses=[(1, 2, 3, 4)])
assert_type(gf.tell(algorithm, brood, [1.0] * 6), gf.State[int, gf.Seeded])
assert_type(gf.ask(algorithm, state), gf.Brood[int, gf.Seeded])
assert_type(gf.last_state(KeyError(), problem), gf.State[int, gf.RandomSource] | None)
assert_type(gf.plot([state], "run.png"), None)


def going_on(is_saved: bool) -> None:
    first = gf.load("run.json", algorithm) if is_saved else gf.start(algorithm, gf.Seeded(1))
    gf.evolve(algorithm, first)


@attrs.frozen
class Count:
    generations: int

    def propose(
        self, state: gf.State[int, gf.S], breed: gf.Selection[int]
    ) -> tuple[gf.Population[int], "Count", gf.S]:
        children, source = breed(state.scored, state.source)
        return children, self, source

    def learn(self, children: gf.Scored[int]) -> "Count":
        return Count(self.generations + 1)


counting: gf.Learner[int] = lambda state: Count(0)  # noqa: E731
attrs.evolve(algorithm, learner=counting)


@attrs.frozen
class Repeating(Generic[gf.G]):
    last: gf.Population[gf.G]

    def propose(
        self, state: gf.State[gf.G, S], breed: gf.Selection[gf.G]
    ) -> tuple[gf.Population[gf.G], "Repeating[gf.G]", S]:
        return self.last, self, state.source

    def learn(self, children: gf.Scored[gf.G]) -> "Repeating[gf.G]":
        return Repeating(children.population)


def repeating(state: gf.State[gf.G, gf.RandomSource]) -> gf.Memory[gf.G]:
    return Repeating(state.population)


def learners_compose(given: gf.Algorithm[gf.G]) -> gf.Algorithm[gf.G]:
    return attrs.evolve(given, learner=learners.Then(learners.Walk(), 9, repeating), budget=99)


memetic = learners.InTurns((learners.Genetic(), learners.Climb(op.swap_mutation)), shares=(1, 3))
attrs.evolve(algorithm, learner=memetic, batch=4)
climbing = learners.Climb[int](partial(op.swap_mutation, rate=0.5))
turns = learners.InTurns[int]([learners.GaussianProcess(), climbing, counting, repeating])
attrs.evolve(algorithm, learner=learners.Then(turns, 50, learners.CmaEs()))


def nudge(genes: tuple[int, ...], source: S) -> tuple[tuple[int, ...], S]:
    steps, source = source.integers(0, 1, 1)
    return (genes[0] + steps.item(), *genes[1:]), source


def swap_heads(
    one: tuple[gf.G, ...], other: tuple[gf.G, ...], source: S
) -> tuple[tuple[gf.G, ...], tuple[gf.G, ...], S]:
    return other[:1] + one[1:], one[:1] + other[1:], source


def a_course_needs_no_cast(states: list[gf.State[int, gf.Seeded]]) -> None:
    nudging = op.each(nudge, rate=0.5)
    attrs.evolve(algorithm, mutate=nudging, cross=op.each_couple(swap_heads))
    gf.Problem(gf.Integers(0, 9, length=4), total, repair=sorted)
    assert_type(gf.history({"plain": [states]})[0].distinct, int)
    assert_type(gf.history(states)[0].best, float)
    gf.plot({0.1: [states], 0.2: [states]}, "rates.png")
    assert_type(states[0].top(3, apart=0.1), gf.Scored[int])


class Well(NamedTuple):
    heat: Annotated[float, gf.Between(20, 80)]


def results_come_in_any_form() -> None:
    problem = gf.typed(Well, lambda it: (it.heat, 1), goals={"cost": "min", "yield": "max"})
    lab, log = gf.recommended(problem), list[dict[str, object]]()
    outcome = gf.Outcome(1, 2, violations={"toxic": -1}, info={"by": "night shift"})
    state = gf.observe(lab, gf.Seeded(1), [(Well(30), outcome)])
    state = gf.observe(lab, gf.observe(lab, state, {Well(40): outcome}), state.top(2))
    final = gf.solve(
        lab, known=gf.rows(problem, state.front), guesses=[{"heat": 50}], log=log.append
    )
    assert_type(final, gf.State[float, gf.Seeded])
    assert_type(
        gf.solve(problem, known=state.front, catch=KeyError, workers=2).best.genes,
        tuple[float, ...],
    )


class Plate(NamedTuple):
    well: Well | None
    blend: Annotated[tuple[float, ...], gf.Shares(3)]


def types_nest() -> None:
    problem = gf.typed(Plate, lambda it: it.blend[0], where=lambda it: it.well is not None)
    assert_type(problem.decode(gf.solve(problem).best.chromosome).well, Well | None)
    assert_type(gf.Problem(gf.Shares(3), spread, where=lambda it: it[0] < 0.5), gf.Problem[float])


def a_function_is_a_stop() -> None:
    problem = gf.Problem(gf.Integers(0, 9, length=2), total)
    final = gf.solve(problem, until=lambda state: state.best.genes[0] < 3)
    gf.run(gf.recommended(problem), final, gf.Generations(9) | (lambda state: state.idle > 1))
    assert_type(gf.normals(final.source, 3), tuple[NDArray[np.float64], gf.Seeded])
    assert_type(gf.solve(gf.formula("x^2", -1.0, 1.0)).best.genes, tuple[float, ...])


class Twice(NamedTuple):
    inner: "Heat"


Heat = Twice | Well


def degrees(heat: Heat) -> float:
    return 2 * degrees(heat.inner) if isinstance(heat, Twice) else heat.heat


def a_union_is_a_type() -> None:
    assert_type(gf.typed(Heat, degrees), gf.Typed[Twice | Well])
    assert_type(gf.typed(Annotated[Heat, gf.Size(9)]).decode([]), Twice | Well)
    wells = gf.typed(Annotated[list[Well], gf.Length(1, 5)], lambda it: it[0].heat)
    assert_type(wells.decode(gf.solve(wells).best), list[Well])
    attrs.evolve(gf.recommended(wells), cross=partial(op.subtree_crossover, space=wells.space))
