"""What a walkthrough says, as headings, paragraphs and tables. Text and page both show this."""

import math
from collections.abc import Iterator
from decimal import Decimal

from genfold.equations.equation import Equation, misses_of
from genfold.equations.phrases import misses_written_out, ranges_in_words, values_in_words
from genfold.explain.blocks import (
    Block,
    Heading,
    Key,
    Strip,
    Table,
    Wheel,
    as_number,
    numbered,
    strips,
    with_decimals,
)
from genfold.explain.records import Generation, Worked
from genfold.records.scored import Scored
from genfold.sources.seeded import Seeded
from genfold.sources.source import RandomSource


def settings(ranges: str, source: RandomSource, crossover_rate: float, mutation_rate: float) -> str:
    origin = f"come from seed {Decimal(source.seed)}" if isinstance(source, Seeded) else "are given"
    return (
        f"Ranges: {ranges}. Crossover rate {crossover_rate:g}, mutation rate {mutation_rate:g}. "
        f"The draws {origin}."
    )


def lesson(walk: Worked) -> Iterator[Block]:
    problem, rates = walk.problem, (walk.crossover_rate, walk.mutation_rate)
    yield Heading(1, f"A genetic algorithm for {problem}")
    yield settings(ranges_in_words(problem.ranges), walk.source, *rates)
    if any(condition.relation != "=" for condition in misses_of(problem).conditions):
        yield "miss(...) is 0 for an inequality that holds, and else how far it is from holding."
    for generation in walk.generations:
        yield Heading(2, f"Generation {generation.number}")
        yield Heading(3, "1. Evaluation")
        yield "The objective is how far a chromosome misses the equation, so 0 is a solution."
        yield _objectives(problem, generation.before)
        yield from _selection(generation)
        yield from crossover(generation, walk.crossover_rate)
        yield from _mutation(generation, walk.mutation_rate, problem.names)
        yield Heading(3, "5. The new population")
        yield _objectives(problem, generation.after)
        before, after = with_decimals(generation.mean_before), with_decimals(generation.mean_after)
        yield f"Mean objective: {before} before, {after} after."
    best = values_in_words(problem.values(walk.best.chromosome))
    verdict = "a solution" if walk.best.score == 0 else "not a solution"
    yield f"Best so far: {best}, with objective {as_number(walk.best.score)}: {verdict}."
    if walk.notes:
        yield Heading(2, "Where the paper's print differs")
        yield from walk.notes


def _objectives(problem: Equation, scored: Scored[int]) -> Table:
    return numbered(
        ("#", "chromosome", "worked out", "objective"),
        "><<>",
        strips(scored.population),
        [misses_written_out(problem, problem.values(member)) for member in scored.population],
        list(map(as_number, scored.scores.tolist())),
    )


def _selection(generation: Generation) -> Iterator[Block]:
    yield Heading(3, "2. Selection")
    yield (
        "Fitness is 1 / (1 + objective). Probability is fitness divided by the total fitness, "
        f"{with_decimals(math.fsum(generation.fitness))}."
    )
    if all(map(math.isinf, generation.before.scores)):
        yield "No chromosome has an objective here, so all get the same fitness."
    figures = (generation.fitness, generation.probabilities, generation.cumulative)
    yield numbered(
        ("#", "objective", "fitness", "probability", "cumulative"),
        ">>>>>",
        list(map(as_number, generation.before.scores.tolist())),
        *(list(map(with_decimals, column)) for column in figures),
    )
    yield from spins(generation)


def spins(generation: Generation) -> Iterator[Block]:
    yield "Each draw R picks the first chromosome whose cumulative value is above R."
    edges = list(map(with_decimals, (0.0, *generation.cumulative)))
    picks = numbered(
        ("#", "draw R", "falls in", "picks", "chromosome"),
        ">><><",
        list(map(with_decimals, generation.selection_draws)),
        [f"{edges[pick]} to {edges[pick + 1]}" for pick in generation.picks],
        [str(pick + 1) for pick in generation.picks],
        strips(generation.selected),
    )
    yield Wheel(generation.cumulative, generation.selection_draws, picks)


def crossover(generation: Generation, rate: float) -> Iterator[Block]:
    yield Heading(3, "3. Crossover")
    yield from (_couples if generation.in_couples else _ring)(generation, rate)
    if generation.crossings:
        yield from _children(generation)


def _ring(generation: Generation, rate: float) -> Iterator[Block]:
    selected, parents = generation.selected, set(generation.parents)
    yield f"A chromosome is a parent if its draw R is below the crossover rate, {rate:g}."
    yield numbered(
        ("#", "chromosome", "draw R", "parent?"),
        "><><",
        strips(selected),
        list(map(with_decimals, generation.crossover_draws)),
        ["yes" if row in parents else "no" for row in range(len(selected))],
    )
    if not generation.crossings:
        reason = "fewer than two parents" if len(parents) < 2 else "only one gene"
        yield f"With {reason}, no cut is drawn and nothing changes."
        return
    yield (
        "The parents pair in a ring, and a cut is drawn for each pair. The child has the first "
        "parent's genes before the cut and the second's after it, and replaces the first parent."
    )


def _couples(generation: Generation, rate: float) -> Iterator[Block]:
    pool, parents = strips(generation.selected), set(generation.parents)
    if not generation.crossover_draws:
        yield f"With only one {'chromosome' if len(pool) < 2 else 'gene'}, nothing changes."
        return
    yield (
        "Neighbours in the pool form couples. A couple mates if its draw R is below the crossover "
        f"rate, {rate:g}.{' The last chromosome has no partner, and stays.' * (len(pool) % 2)}"
    )
    rows = tuple(
        (
            f"{row + 1} x {row + 2}",
            *pool[row : row + 2],
            with_decimals(draw),
            "yes" if row in parents else "no",
        )
        for row, draw in zip(range(0, len(pool), 2), generation.crossover_draws, strict=False)
    )
    yield Table(("couple", "first", "second", "draw R", "mates?"), rows, "<<<><")
    if not parents:
        yield "No couple mates, so no cut is drawn and nothing changes."
        return
    yield (
        "A cut is drawn for each couple that mates, and the two swap their tails. So each has a "
        "child with its own genes before the cut and its partner's after it, which takes its place."
    )


def _children(generation: Generation) -> Iterator[Block]:
    selected = generation.selected
    rows = tuple(
        (
            f"{pair.first + 1} x {pair.second + 1}",
            str(pair.cut),
            Strip(selected[pair.first].genes, cut=selected.array.shape[1]),
            Strip(selected[pair.second].genes, cut=0),
            Strip(generation.crossed[pair.first].genes, cut=pair.cut),
        )
        for pair in generation.crossings
    )
    yield Table(("pair", "cut", "first parent", "second parent", "child"), rows, "<><<<")
    yield Key("parents")


def _mutation(generation: Generation, rate: float, names: tuple[str, ...]) -> Iterator[Block]:
    total, resets = generation.crossed.array.size, generation.resets
    yield Heading(3, "4. Mutation")
    yield (
        f"The mutation rate times all genes is {rate:g} x {total} = {rate * total:g}, which rounds "
        f"to {len(resets)}. That many positions are drawn, from 1 to {total}, "
        "and then as many new values."
    )
    if resets:
        genes = [f"{column + 1} ({name})" for column, name in enumerate(names)]
        cells = [(it.position, it.row + 1, genes[it.column], it.old, it.new) for it in resets]
        rows = tuple(tuple(map(str, row)) for row in cells)
        yield Table(("position", "chromosome", "gene", "old", "new"), rows, ">><>>")
    if len({reset.position for reset in resets}) < len(resets):
        yield "Where a position is drawn twice, the later value stands."
    yield from mutants(generation)


def mutants(generation: Generation) -> Iterator[Block]:
    resets = generation.resets
    mutated: list[set[int]] = [set() for _ in generation.picks]
    for reset in resets:
        mutated[reset.row].add(reset.column)
    after = zip(generation.after.population, mutated, strict=True)
    yield numbered(
        ("#", "after crossover", "after mutation"),
        "><<",
        strips(generation.crossed),
        [Strip(member.genes, mutated=frozenset(columns)) for member, columns in after],
    )
    if resets:
        yield Key("mutations")
