"""What a walkthrough of the binary-coded algorithm says. The wheel and the cuts are the paper's."""

import math
from collections.abc import Iterator

import attrs

from genfold.equations.phrases import aim_of, ranges_in_words, values_in_words
from genfold.equations.ranges import is_real
from genfold.explain import lesson
from genfold.explain.bits import BinaryCode, BitWalk
from genfold.explain.blocks import Block, Heading, Strip, Table, Wheel, as_number, numbered, strips
from genfold.explain.records import Generation
from genfold.records.scored import Scored


def title_of(walk: BitWalk) -> str:
    return f"{aim_of(walk.code.formula)} {walk.code.formula}"


def bit_lesson(walk: BitWalk) -> Iterator[Block]:
    return map(_with_bit_strings, _blocks(walk))


def _blocks(walk: BitWalk) -> Iterator[Block]:
    code = walk.code
    yield Heading(1, f"A binary-coded genetic algorithm to {title_of(walk)}")
    rates = walk.crossover_rate, walk.mutation_rate
    yield lesson.settings(ranges_in_words(code.formula.ranges), walk.source, *rates)
    yield _coding(code)
    for generation in walk.generations:
        yield Heading(2, f"Generation {generation.number}")
        yield Heading(3, "1. Decoding and evaluation")
        yield _decoded(code, generation.before)
        yield from _selection(generation, code.formula.maximize)
        yield from lesson.crossover(generation, walk.crossover_rate)
        yield from _mutation(generation, walk.mutation_rate)
        yield Heading(3, "5. The new population")
        yield _decoded(code, generation.after)
        before, after = as_number(generation.mean_before), as_number(generation.mean_after)
        yield f"Mean value: {before} before, {after} after."
    string = "".join(map(str, walk.best.genes))
    values = values_in_words(
        {name: as_number(it) for name, it in code.values(walk.best.genes).items()}
    )
    yield f"Best found: {string}, which is {values}, with the value {as_number(walk.best.score)}."


def _coding(code: BinaryCode) -> str:
    names, ranges = code.formula.names, list(code.formula.ranges.values())
    if len(set(code.bits)) == 1:
        return _spelling("Each variable", code.bits[0], ranges)
    each = (
        _spelling(name, bits, [it]) for name, bits, it in zip(names, code.bits, ranges, strict=True)
    )
    return f"The string has {', then '.join(names)}. {' '.join(each)}"


def _spelling(who: str, bits: int, ranges: list[tuple[float, float]]) -> str:
    top, verb = 2**bits - 1, "bits, which spell" if bits > 1 else "bit, which spells"
    spelt = f"{who} has {bits} {verb} a number from 0 to {top} in base 2."
    if all(bounds == (0, top) for bounds in ranges):
        return spelt
    rounded = "" if all(map(is_real, ranges)) else ", rounded if the variable is whole"
    return f"{spelt} Its value is low + number * (high - low) / {top}{rounded}."


def _decoded(code: BinaryCode, scored: Scored[int]) -> Table:
    members = [each.genes for each in scored.population]
    return numbered(
        ("#", "string", "number", *code.formula.names, "value"),
        "><>" + ">" * len(code.formula.names) + ">",
        strips(scored.population),
        [", ".join(map(str, code.numbers(genes))) for genes in members],
        *(
            [as_number(code.values(genes)[name]) for genes in members]
            for name in code.formula.names
        ),
        list(map(as_number, scored.scores.tolist())),
    )


def _selection(generation: Generation, maximize: bool) -> Iterator[Block]:
    values = [it for it in generation.before.scores.tolist() if math.isfinite(it)]
    lifted = "value" if min(values, default=0) >= 0 else f"value + {as_number(-min(values))}"
    rule = f"the {lifted}" if maximize else f"1 / (1 + {lifted})"
    why = "" if lifted == "value" else ", which lifts the lowest value to 0"
    yield Heading(3, "2. Selection")
    yield (
        f"Fitness is {rule}{why}. A string's share of the wheel is its fitness divided by the "
        f"total fitness, {as_number(math.fsum(generation.fitness))}."
    )
    if len(values) < len(generation.fitness):
        yield "A string with no value gets no share, unless none has one."
    if maximize and values and max(values) <= min(0, *values):
        yield "That would make every fitness 0 here, so all get the same."
    yield numbered(
        ("#", "string", "fitness", "share", "cumulative"),
        "><>>>",
        strips(generation.before.population),
        list(map(as_number, generation.fitness)),
        [f"{share:.4f}" for share in generation.probabilities],
        [f"{share:.4f}" for share in generation.cumulative],
    )
    yield from lesson.spins(generation)


def _mutation(generation: Generation, rate: float) -> Iterator[Block]:
    total, flips = generation.crossed.array.size, generation.resets
    yield Heading(3, "4. Mutation")
    yield (
        f"The mutation rate times all bits is {rate:g} x {total} = {rate * total:g}, which rounds "
        f"to {len(flips)}. That many positions are drawn, from 1 to {total}, and those bits flip."
    )
    if flips:
        rows = [(it.position, it.row + 1, it.column + 1, it.old, it.new) for it in flips]
        cells = tuple(tuple(map(str, row)) for row in rows)
        yield Table(("position", "string", "bit", "old", "new"), cells, ">>>>>")
    if len({flip.position for flip in flips}) < len(flips):
        yield "Where a position is drawn twice, the bit flips back."
    yield from lesson.mutants(generation)


def _with_bit_strings(block: Block) -> Block:
    match block:
        case Wheel():
            return attrs.evolve(block, picks=_table_of_bits(block.picks))
        case Table():
            return _table_of_bits(block)
        case _:
            return block


def _table_of_bits(table: Table) -> Table:
    rows = tuple(
        tuple(attrs.evolve(it, is_bits=True) if isinstance(it, Strip) else it for it in row)
        for row in table.rows
    )
    return attrs.evolve(table, rows=rows)
