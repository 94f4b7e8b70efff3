"""`genfold explain`."""

import click

from genfold.checks.errors import BadValueError
from genfold.cli import inputs
from genfold.effects.files import quoted, write_whole
from genfold.recipes.hermawanto import PAPER_CROSSOVER_RATE, PAPER_MUTATION_RATE
from genfold.records.population import Population
from genfold.sources.replay import Scripted
from genfold.sources.seeded import Seeded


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
    help="A member of the first population, such as 12,5,23,8. Repeat it for each.",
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
    default=PAPER_CROSSOVER_RATE,
    show_default=True,
    help="Each chromosome's chance to be a parent.",
)
@click.option(
    "--mutation-rate",
    default=PAPER_MUTATION_RATE,
    show_default=True,
    help="The share of all genes that is reset.",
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
    crossover_rate: float,
    mutation_rate: float,
    html: str | None,
) -> None:
    """Walk through the paper's algorithm, with every number that it uses.

    With no arguments, replay the generation that Hermawanto's tutorial works by hand.

    \b
    Examples:
      genfold explain
      genfold explain --html lesson.html
      genfold explain "x + 2y = 10" --range 0..9 --seed 1 --generations 2
      genfold explain "x + y = 5" --chromosome 1,2 --chromosome 4,4 --draws "0.1 0.9 0.2 0.1 1 1"
    """
    from genfold.explain import as_html, as_text, paper, walk_through  # `solve` need not load these

    if draws is not None and seed is not None:
        raise BadValueError("--draws and --seed both give the random numbers: use one of them")
    texts = inputs.read_texts(equations)
    problem = inputs.read_equation(texts or [paper.EQUATION], ranges)
    rows = [inputs.read_chromosome(text) for text in chromosomes]
    population = Population.of(rows) if rows else None
    has_own_start = bool(texts or ranges or rows) or size is not None
    settings = (draws, seed, generations, crossover_rate, mutation_rate)
    if not has_own_start and settings == (None, None, 1, PAPER_CROSSOVER_RATE, PAPER_MUTATION_RATE):
        walk = paper.paper_walkthrough()
    else:
        walk = walk_through(
            problem,
            Seeded(inputs.seed_or_new(seed))
            if draws is None
            else Scripted(inputs.read_draws(draws)),
            population if has_own_start else Population.of(paper.CHROMOSOMES),
            size=size,
            crossover_rate=crossover_rate,
            mutation_rate=mutation_rate,
            generations=generations,
        )
    if html is None:
        click.echo(as_text(walk), nl=False)
    else:
        write_whole(html, as_html(walk).encode())
        click.echo(f"Wrote {quoted(html)}.")
