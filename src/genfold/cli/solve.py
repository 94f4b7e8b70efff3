"""`genfold solve` and `genfold resume`."""

from contextlib import suppress
from functools import reduce
from typing import TypedDict, Unpack

import attrs
import click

from genfold.checks.errors import BadValueError
from genfold.checks.settings import share, whole_number
from genfold.cli import inputs, report
from genfold.cli.budget import default_generations
from genfold.cli.following import followed
from genfold.cli.search import ALGORITHMS, Request, Search, load_search, save_search
from genfold.cli.tasks import task_for
from genfold.core.fold import start
from genfold.effects.checkpoints.claims import Claims
from genfold.effects.files import are_one_file, check_writable
from genfold.effects.showing.history import Row, row_of
from genfold.effects.showing.plots import check_plottable
from genfold.equations.equation import Equation
from genfold.equations.formula import Formula
from genfold.recipes.hermawanto import PAPER_CROSSOVER_RATE, PAPER_GENERATIONS, PAPER_MUTATION_RATE
from genfold.records.population import G
from genfold.sources.seeded import Seeded
from genfold.sources.source import RandomSource

_save_option = click.option(
    "--save", metavar="FILE", help="Save the run: now and then, on Ctrl-C and at the end."
)
_json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")


class Options(TypedDict):
    seed: int | None
    algorithm: str
    size: int | None
    generations: int | None
    crossover_rate: float | None
    mutation_rate: float | None
    save: str | None
    plot: str | None
    as_json: bool


def search_options(plot_help: str) -> inputs.Decorator:
    """Give a command the options that every search has."""
    options = [
        inputs.range_option,
        inputs.seed_option,
        click.option(
            "--algorithm",
            type=click.Choice(ALGORITHMS),
            default=ALGORITHMS[0],
            show_default=True,
            help="Our own search, or the paper's.",
        ),
        click.option("--size", type=int, help="Chromosomes in the population.  [hermawanto: 6]"),
        click.option(
            "--generations",
            type=int,
            help="Give up at this generation.  [default: a second or two of work; hermawanto: 50]",
        ),
        click.option("--crossover-rate", type=float, help="For hermawanto only.  [default: 0.25]"),
        click.option("--mutation-rate", type=float, help="For hermawanto only.  [default: 0.1]"),
        _save_option,
        click.option("--plot", metavar="FILE", help=f"{plot_help} (.png, .svg, .pdf)."),
        _json_option,
    ]
    return lambda command: reduce(lambda inner, option: option(inner), options[::-1], command)


@click.command(context_settings=inputs.MINUS_IS_NO_OPTION, short_help="Solve an equation.")
@click.argument("equations", nargs=-1, required=True, metavar="EQUATION...")
@click.option("--solutions", default=1, metavar="N", help="Look for N different solutions.")
@search_options("Draw the best and the mean score")
def solve(
    equations: tuple[str, ...], ranges: tuple[str, ...], solutions: int, **options: Unpack[Options]
) -> int:
    """Find numbers that satisfy an equation, an inequality or a system.

    Several arguments form a system, and - reads standard input. The exit status is 0 if solved,
    1 if no solution was found, 2 for bad input, and 128 plus its number after a signal.

    \b
    Examples:
      genfold solve "a + 2b + 3c + 4d = 30"
      genfold solve "a + 2b + 3c + 4d = 30" --algorithm hermawanto --seed 1
      genfold solve "x + y = 10" "x - y = 2" --range -10..10 --json
      genfold solve "x^2 + y^2 = z^2; 0 < x < y" --solutions 3
      genfold solve "x^2 = 2" --range 0.0..2.0
    """
    texts = inputs.read_texts(equations)
    return search_for(texts, inputs.read_problem(texts, ranges), solutions, **options)


def search_for(
    texts: tuple[str, ...], problem: Equation | Formula, solutions: int, **options: Unpack[Options]
) -> int:
    rates = _rates(options["algorithm"], options["crossover_rate"], options["mutation_rate"])
    seed = inputs.seed_or_new(options["seed"])
    size, generations = options["size"], options["generations"]
    save, plot, as_json = options["save"], options["plot"], options["as_json"]
    source: RandomSource = Seeded(seed)
    request = Request(texts, task_for(problem), rates, PAPER_GENERATIONS, wanted=1)
    algorithm = request.algorithm(size)
    if generations is None and rates is None:
        generations = default_generations(problem, size)
    request = _with_stop(request, generations, solutions)
    _begin(request, save, plot, as_json)
    if proof := request.task.proof():
        if as_json:
            click.echo(report.proof_as_json(request, seed, proof))
        else:
            click.echo(report.proof_in_words(request, proof))
        if save or plot:
            click.echo("No search was needed, so no file was written.", err=True)
        return report.NOT_SOLVED
    return _finish(Search(request, seed, start(algorithm, source)), save, plot, as_json)


@click.command(short_help="Go on with a saved search.")
@click.argument("file")
@click.option("--generations", type=int, help="A new last generation, counted from the very start.")
@click.option("--solutions", type=int, metavar="N", help="A new number of solutions to look for.")
@_save_option
@_json_option
def resume(
    file: str, generations: int | None, solutions: int | None, save: str | None, as_json: bool
) -> int:
    """Go on with a search that --save has kept, as if it had never stopped.

    FILE is left as it is, unless --save names it.

    \b
    Example:
      genfold resume run.json --generations 500 --save run.json
    """
    search = load_search(file)
    if solutions is not None and search.request.task.is_for_an_optimum:
        raise BadValueError("this search is for one best point: drop --solutions")
    request = _with_stop(search.request, generations, solutions)
    _begin(request, save, None, as_json)
    return _finish(attrs.evolve(search, request=request), save, None, as_json)


def _rates(
    algorithm: str, crossover: float | None, mutation: float | None
) -> tuple[float, float] | None:
    if algorithm == "hermawanto":
        return (
            PAPER_CROSSOVER_RATE if crossover is None else share("--crossover-rate", crossover),
            PAPER_MUTATION_RATE if mutation is None else share("--mutation-rate", mutation),
        )
    if crossover is not None or mutation is not None:
        flag = "--mutation-rate" if crossover is None else "--crossover-rate"
        raise BadValueError(
            f"{algorithm} has no use for {flag}: drop it, or add --algorithm hermawanto"
        )
    return None


def _with_stop(request: Request[G], generations: int | None, wanted: int | None) -> Request[G]:
    if generations is not None:
        request = attrs.evolve(request, generations=whole_number("--generations", generations, 0))
    if wanted is not None:
        request = attrs.evolve(request, wanted=whole_number("--solutions", wanted, 1))
    return request


def _begin(request: Request[G], save: str | None, plot: str | None, as_json: bool) -> None:
    if save is not None:
        check_writable(save)
    if plot is not None:
        check_plottable(plot)
        if save is not None and are_one_file(save, plot):
            raise BadValueError("--save and --plot name the same file: give each its own")
    if not as_json:
        with suppress(*[BrokenPipeError] if save or plot else []):  # the files are still wanted
            click.echo(report.reading(request))


def _finish(search: Search[G], save: str | None, plot: str | None, as_json: bool) -> int:
    with Claims(save):
        return _search_and_report(search, save, plot, as_json)


def _search_and_report(search: Search[G], save: str | None, plot: str | None, as_json: bool) -> int:
    rows: list[Row] = []
    first, search = search.state.population, followed(search, save, rows if plot else None)
    try:
        if save is not None:
            save_search(search, save)
        if plot is not None:
            search.request.task.plot(first, search.state, rows or [row_of(search.state)], plot)
    finally:  # a full disk must not cost the answer
        with suppress(*[OSError] if search.signal else []):  # the terminal may be gone
            click.echo(report.as_json(search) if as_json else report.in_words(search, save))
    return report.status(search)
