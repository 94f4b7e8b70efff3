"""Chromosomes that the user wants in generation 0."""

from collections.abc import Iterable, Mapping

from genfold.checks.errors import BadValueError, brief
from genfold.problems.problem import Guess, Problem, genes_of
from genfold.records.population import G, Population, stacked
from genfold.records.rows import unwrapped


def read_guesses(problem: Problem[G], guesses: Iterable[Guess[G]]) -> Population[G] | None:
    """Give the guesses as the space stores them, or name the one that is outside."""
    if type(guesses) is tuple and not guesses:  # as in every `step`, which should not wait
        return None
    if not isinstance(guesses, Iterable):
        raise BadValueError(f"guesses are a list of chromosomes, not {brief(guesses)}")
    rows = []
    for number, guess in enumerate(unwrapped(guesses), 1):
        try:
            if isinstance(guess, Mapping):  # its keys would pass for genes
                raise BadValueError(f"give its genes in a list, or a record, not {brief(guess)}")
            rows.append(problem.space.admit(Population.of([genes_of(problem, guess)])))
        except BadValueError as error:
            cause = str(error).removeprefix("chromosome 1, ")
            raise BadValueError(f"guess {number}: {cause}") from None
    return stacked(*rows) if rows else None
