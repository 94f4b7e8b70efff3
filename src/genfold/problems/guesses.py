"""Chromosomes that the user wants in generation 0."""

from collections.abc import Iterable, Iterator, Mapping, Sized
from itertools import islice

from genfold.checks.errors import BadValueError, OutsideError, brief
from genfold.checks.settings import plain
from genfold.problems.naming import by_name
from genfold.problems.problem import (
    Guesses,
    Problem,
    gene_columns,
    gene_names_of,
    genes_in_row,
    genes_of,
    genes_of_guess,
)
from genfold.problems.where_and_repair import passes, repaired
from genfold.reading.labels import aligned, columns_of, named, rows_of
from genfold.reading.rows import read_rows
from genfold.records.population import G, Population, adopt, stacked
from genfold.spaces.base import described, meant_by


def read_guesses(
    problem: Problem[G], guesses: Guesses[G], limits: Mapping[str, float]
) -> Population[G] | None:
    """Give the guesses as the space stores them, or name the one that is outside.

    `limits` names all that their number must not pass.
    """
    if not isinstance(guesses, Iterable) or isinstance(guesses, Mapping):
        raise BadValueError(
            f"guesses are a list of chromosomes, even if there is just one: not {brief(guesses)}"
        )
    if isinstance(guesses, Sized):
        check_room(len(guesses), limits)
    given = list(islice(rows_of(guesses), int(min(limits.values())) + 1))  # they may have no end
    check_room(len(given), limits, "at least ")
    if (names := columns_of(guesses)) and gene_names_of(problem):
        from genfold.reading.tables import rows_of_frame  # which few programs need to load

        given = [*rows_of_frame(names, [[*(named(row) or {}).values()] for row in given])]
    rows = []
    in_order = given if gene_names_of(problem) else _by_position(problem, given)
    for number, guess in enumerate(in_order, 1):
        try:
            rows.append(admitted_genes(problem, genes_of_guess(problem, guess)))
            allowed(problem, repaired(problem, rows[-1]))  # as a stage will repair it
        except BadValueError as error:
            is_gene = isinstance(plain(guess), int | float | str)
            hint = ". Put even a single guess in a list" * is_gene
            raise BadValueError(f"guess {number}: {error}{hint}") from None
    return stacked(*rows) if rows else None


def check_room(given: int, limits: Mapping[str, float], about: str = "") -> None:
    for name, limit in limits.items():
        if given > limit:
            raise BadValueError(
                f"{about}{given} chromosomes are given, but the {name} is {limit}: "
                f"give fewer, or a larger {name}"
            )


def chromosome_of(problem: Problem[G], given: object) -> Population[G]:
    """Read one chromosome in any of its forms, as a population of one."""
    return admitted_genes(problem, genes_of(problem, given))


def allowed(problem: Problem[G], population: Population[G]) -> Population[G]:
    """Pass on chromosomes that pass `where`."""
    if not (is_allowed := passes(problem.where, population)).all():
        genes = population[int(is_allowed.argmin())].genes
        raise OutsideError(f"{described(problem.space, genes)} fails where")
    return population


def admitted_genes(
    problem: Problem[G], genes: object, between_steps: bool = False
) -> Population[G]:
    if isinstance(genes, Iterator):  # it may have no end
        genes = list(islice(genes, problem.space.length + 1))
    try:
        return problem.space.admit(
            adopt(meant_by(problem.space, read_rows([genes]), between_steps))
        )
    except BadValueError as error:
        raise type(error)(str(error).removeprefix("chromosome 1, ")) from None


def _by_position(problem: Problem[G], guesses: list[object]) -> Iterator[object]:
    """Where genes have no names, a row's names can still say in which order its values go."""
    for guess, in_order in zip(guesses, aligned(guesses), strict=True):
        values = named(guess) or {}
        if "gene.0" in values:  # as in the log
            yield genes_in_row(problem, by_name(values, gene_columns(problem)))
        elif values and set(values) == set(range(len(values))):
            yield [values[place] for place in range(len(values))]
        else:
            yield in_order
