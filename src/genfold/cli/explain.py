"""`genfold explain`."""

import re
from typing import NamedTuple

import click

from genfold.checks.errors import BadValueError, brief
from genfold.cli import inputs
from genfold.effects.files import quoted, write_whole
from genfold.recipes.hermawanto import PAPER_CROSSOVER_RATE, PAPER_MUTATION_RATE
from genfold.records.population import Population
from genfold.sources.replay import Scripted
from genfold.sources.seeded import Seeded
from genfold.sources.source import RandomSource

_MOST_BITS = 50  # a float holds no more, with room to spare


@click.command(
    context_settings=inputs.MINUS_IS_NO_OPTION, short_help="Show a generation step by step."
)
@click.argument("equations", nargs=-1, metavar="[EQUATION]...")
@inputs.range_option
@click.option(
    "--chromosome",
    "chromosomes",
    multiple=True,
    metavar="GENES",
    help="A member of the first population, such as 12,5,23,8 or 01101. Repeat it for each.",
)
@click.option("--size", type=int, help="Chromosomes to draw, if none is given.  [default: 6]")
@click.option(
    "--draws",
    metavar="NUMBERS",
    help="The random numbers to use, in order: the first population's genes if it is not given, "
    "then for each generation selection, crossover, cuts, mutation positions, new values.",
)
@inputs.seed_option
@click.option("--generations", default=1, show_default=True, help="How many to show.")
@click.option(
    "--crossover-rate",
    type=float,
    help="The chance that a chromosome, or a couple, mates.  [default: 0.25; with --bits, 1]",
)
@click.option(
    "--mutation-rate",
    default=PAPER_MUTATION_RATE,
    show_default=True,
    help="The share of all genes that is reset.",
)
@click.option("--maximize", metavar="EXPRESSION", help="Show the binary-coded algorithm for this.")
@click.option("--minimize", metavar="EXPRESSION", help="Likewise.")
@click.option(
    "--bits",
    multiple=True,
    metavar="[NAME=]N",
    help="Bits for each variable of that expression, or for the named ones, as in x=6.",
)
@click.option("--couples", is_flag=True, help="Pair neighbours, with two children for each couple.")
@click.option("--html", metavar="FILE", help="Write a self-contained page instead of text.")
def explain(
    equations: tuple[str, ...],
    ranges: tuple[str, ...],
    chromosomes: tuple[str, ...],
    size: int | None,
    draws: str | None,
    seed: int | None,
    generations: int,
    crossover_rate: float | None,
    mutation_rate: float,
    maximize: str | None,
    minimize: str | None,
    bits: tuple[str, ...],
    couples: bool,
    html: str | None,
) -> None:
    """Walk through the paper's algorithm, with every number that it uses.

    With no arguments, replay the generation that Hermawanto's paper works by hand.

    \b
    Examples:
      genfold explain
      genfold explain --html lesson.html
      genfold explain "x + 2y = 10" --range 0..9 --seed 1 --generations 2
      genfold explain "x + y = 5" --chromosome 1,2 --chromosome 4,4 --draws "0.1 0.9 0.2 0.1 1 1"
      genfold explain --maximize "x^2" --bits 5 --chromosome 01101 --chromosome 11000
      genfold explain --maximize "x + y" --bits x=6 --bits y=3 --couples --seed 1
    """
    if draws is not None and seed is not None:
        raise BadValueError("--draws and --seed both give the random numbers: use one of them")
    exercise = _Exercise(
        ranges, chromosomes, size, draws, seed, generations, crossover_rate, mutation_rate, couples
    )
    expressions = [it for it in (maximize, minimize) if it is not None]
    if expressions or bits:
        if equations or len(expressions) != 1 or not bits:
            raise BadValueError(
                'for bits, give one expression and their number: --maximize "x^2" --bits 5'
            )
        shown = _of_bits(
            expressions[0], maximize is not None, bits, exercise, as_page=html is not None
        )
    else:
        shown = _of_an_equation(inputs.read_texts(equations), exercise, as_page=html is not None)
    if html is None:
        click.echo(shown, nl=False)
    else:
        write_whole(html, shown.encode())
        click.echo(f"Wrote {quoted(html)}.")


class _Exercise(NamedTuple):
    ranges: tuple[str, ...] = ()
    chromosomes: tuple[str, ...] = ()
    size: int | None = None
    draws: str | None = None
    seed: int | None = None
    generations: int = 1
    crossover_rate: float | None = None
    mutation_rate: float = PAPER_MUTATION_RATE
    couples: bool = False

    def source(self) -> RandomSource:
        if self.draws is None:
            return Seeded(inputs.seed_or_new(self.seed))
        return Scripted(inputs.read_draws(self.draws))


def _of_an_equation(texts: tuple[str, ...], exercise: _Exercise, *, as_page: bool) -> str:
    from genfold.explain import as_html, as_text, paper, walk_through  # `solve` need not load these

    show, rate = as_html if as_page else as_text, exercise.crossover_rate
    if not texts and exercise in (_Exercise(), _Exercise(crossover_rate=PAPER_CROSSOVER_RATE)):
        return show(paper.paper_walkthrough())
    problem = inputs.read_equation(texts or [paper.EQUATION], exercise.ranges)
    rows = [inputs.read_chromosome(text) for text in exercise.chromosomes]
    has_own_start = bool(texts or exercise.ranges or rows) or exercise.size is not None
    first = rows if has_own_start else paper.CHROMOSOMES
    walk = walk_through(
        problem,
        exercise.source(),
        Population.of(first) if first else None,
        size=exercise.size,
        crossover_rate=PAPER_CROSSOVER_RATE if rate is None else rate,
        mutation_rate=exercise.mutation_rate,
        generations=exercise.generations,
        couples=exercise.couples,
    )
    return show(walk)


def _of_bits(
    text: str, maximize: bool, texts: tuple[str, ...], exercise: _Exercise, *, as_page: bool
) -> str:
    from genfold.explain.bit_lesson import bit_lesson, title_of
    from genfold.explain.bits import BinaryCode, walk_through_bits
    from genfold.explain.page import page_of
    from genfold.explain.text import text_of

    names = inputs.read_expression([text], exercise.ranges, maximize=maximize).names
    bits = _bits_for(names, texts)
    tops = {name: 2**count - 1 for name, count in zip(names, bits, strict=True)}
    formula = inputs.read_expression([text], exercise.ranges, maximize=maximize, tops=tops)
    rows = [inputs.read_bits(it, sum(bits)) for it in exercise.chromosomes]
    rate = exercise.crossover_rate
    walk = walk_through_bits(
        BinaryCode(formula, bits),
        exercise.source(),
        Population.of(rows) if rows else None,
        size=exercise.size,
        rates=(1.0 if rate is None else rate, exercise.mutation_rate),
        generations=exercise.generations,
        couples=exercise.couples,
    )
    return page_of(title_of(walk), bit_lesson(walk)) if as_page else text_of(bit_lesson(walk))


def _bits_for(names: tuple[str, ...], texts: tuple[str, ...]) -> tuple[int, ...]:
    counts: dict[str, int] = {}  # the empty name stands for all the others
    for text in texts:
        named, _, count = (it.strip() for it in text.rpartition("="))
        if not (re.fullmatch(r"\+?[0-9]{1,9}", count) and 1 <= int(count) <= _MOST_BITS):
            raise BadValueError(
                f"--bits {brief(text)}: write a number from 1 to {_MOST_BITS}, as in 5 or x=6"
            )
        for name in map(str.strip, named.split(",")):
            if name and counts.get(name, int(count)) != int(count):
                raise BadValueError(f"--bits {brief(text)} is a second number for {brief(name)}")
            counts[name] = int(count)
    if unknown := sorted(set(counts) - {"", *names}):
        raise BadValueError(
            f"--bits names {brief(unknown[0])}, but the variables are {brief(names)}"
        )
    if "" not in counts and (missing := [name for name in names if name not in counts]):
        raise BadValueError(
            f"{brief(missing[0])} has no bits: add --bits N for it, or for all the others"
        )
    return tuple(counts.get(name) or counts[""] for name in names)
