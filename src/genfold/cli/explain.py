"""`genfold explain`."""

from typing import NamedTuple

import click

from genfold.checks.errors import BadValueError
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
    help="Each chromosome's chance to be a parent.  [default: 0.25; with --bits, 1]",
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
    type=click.IntRange(1, _MOST_BITS),
    metavar="N",
    help="Bits for each variable of that expression.",
)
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
    bits: int | None,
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
    """
    if draws is not None and seed is not None:
        raise BadValueError("--draws and --seed both give the random numbers: use one of them")
    exercise = _Exercise(
        ranges, chromosomes, size, draws, seed, generations, crossover_rate, mutation_rate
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
    )
    return show(walk)


def _of_bits(text: str, maximize: bool, bits: int, exercise: _Exercise, *, as_page: bool) -> str:
    from genfold.explain.bit_lesson import bit_lesson, title_of
    from genfold.explain.bits import BinaryCode, walk_through_bits
    from genfold.explain.page import page_of
    from genfold.explain.text import text_of

    formula = inputs.read_expression([text], exercise.ranges, maximize=maximize, high=2**bits - 1)
    rows = [inputs.read_bits(it, bits * len(formula.names)) for it in exercise.chromosomes]
    rate = exercise.crossover_rate
    walk = walk_through_bits(
        BinaryCode(formula, bits),
        exercise.source(),
        Population.of(rows) if rows else None,
        size=exercise.size,
        rates=(1.0 if rate is None else rate, exercise.mutation_rate),
        generations=exercise.generations,
    )
    return page_of(title_of(walk), bit_lesson(walk)) if as_page else text_of(bit_lesson(walk))
