"""What the command says about a search, in words or as JSON. It says only what is known."""

import json
from collections.abc import Iterator

import numpy as np

from genfold.cli.search import Request, Search
from genfold.core.state import archive_of
from genfold.effects.saved.fields import as_digits
from genfold.equations.equation import misses_of
from genfold.equations.misses import exact_miss
from genfold.equations.phrases import conditions_filled_in, ranges_in_words, values_in_words
from genfold.equations.proofs import Proof
from genfold.records.population import Chromosome
from genfold.spaces import count_up_to

SOLVED, NOT_SOLVED, BAD_INPUT = 0, 1, 2
SIGNALLED = 128  # plus the number of the signal, as in a shell
CLOSED_PIPE = 141


def reading(request: Request) -> str:
    return f"Equation: {request.problem}\nRanges:   {ranges_in_words(request.problem)}\n"


def status(search: Search) -> int:
    if search.signal:
        return SIGNALLED + search.signal
    return SOLVED if search.solutions else NOT_SOLVED


def in_words(search: Search) -> str:
    request, state = search.request, search.state
    seed = as_digits(search.seed)
    closing = f"Generation {state.generation}, {state.evaluations} evaluations, seed {seed}."
    lines = [*_findings(search), "", closing]
    if not search.signal and len(search.solutions) < request.wanted:
        lines.append(_advice(search))
    return "\n".join(lines)


def _findings(search: Search) -> Iterator[str]:
    problem, wanted = search.request.problem, search.request.wanted
    shown = {
        f"Solution {number}" if wanted > 1 else "Solution": Chromosome(genes)
        for number, genes in enumerate(search.solutions[:wanted], 1)
    }
    if search.signal:
        yield "Interrupted. This is the best so far."
    elif len(shown) < wanted and (tried := _all_tried(search)):
        found = (
            f"Found only {len(shown)} of the {wanted} solutions asked for"
            if shown
            else "No solution"
        )
        yield f"{found} in whole numbers: all {tried:,} candidates in these ranges were tried."
    elif not shown:
        yield "No solution: none found, which does not prove that there is none."
        yield "Only whole numbers were tried."
    elif len(shown) < wanted:
        yield f"Found only {len(shown)} of the {wanted} solutions asked for; there may be more."
    for label, chromosome in (shown or {"Closest": search.state.best.chromosome}).items():
        values = problem.values(chromosome)
        yield f"{label + ':':9} {values_in_words(values)}"
        for line in conditions_filled_in(problem, values):
            yield f"{' ' * max(9, len(label) + 1)} {line}"


def _all_tried(search: Search) -> int | None:
    """Count the chromosomes of the space, if each has been scored and every solution is known."""
    cache, space = archive_of(search.state).cache, search.state.space
    if not cache or count_up_to(space, len(cache)) is None:
        return None
    return (
        len(cache) if np.count_nonzero(cache.results.scores == 0) == len(search.solutions) else None
    )


def _advice(search: Search) -> str:
    if _all_tried(search):
        return "There may be solutions that are not whole, or that lie outside the --range."
    if search.state.generation < search.request.generations:
        return "The search stopped finding new candidates. Try a wider --range."
    longer = (
        f"a longer search (--generations {as_digits(max(100, 10 * search.request.generations))})"
    )
    if search.request.recipe == "hermawanto":
        return (
            "The paper's algorithm often misses. Try another --seed, a larger --size, a wider\n"
            f"--range, {longer} or --algorithm recommended."
        )
    return f"Try a wider --range, or {longer}."


def as_json(search: Search) -> str:
    request, state = search.request, search.state
    best = request.problem.values(state.best.chromosome)
    miss = exact_miss(misses_of(request.problem).conditions, best)
    solutions = [request.problem.values(Chromosome(genes)) for genes in search.solutions]
    outcome = {
        "solved": bool(solutions),
        "solutions": solutions[: request.wanted],
        "best": best,
        "residual": None if miss is None else int(miss) if miss % 1 == 0 else state.best.score,
        "generation": state.generation,
        "evaluations": state.evaluations,
        "interrupted": search.signal is not None,
    }
    return _as_json(_before_any_search(request, search.seed) | outcome)


def proof_in_words(proof: Proof) -> str:
    if proof.is_by_ranges:
        return f"No solution: {proof.reason}.\nTry a wider --range."
    return f"No solution can exist in whole numbers, and only those are tried: {proof.reason}."


def proof_as_json(request: Request, seed: int, proof: Proof) -> str:
    return _as_json(_before_any_search(request, seed) | {"reason": proof.reason})


def _as_json(fields: dict[str, object]) -> str:
    """Do as `json.dumps` does, but for a seed of any length."""
    texts = {name: as_digits(v) if type(v) is int else json.dumps(v) for name, v in fields.items()}
    return "{" + ", ".join(f'"{name}": {text}' for name, text in texts.items()) + "}"


def _before_any_search(request: Request, seed: int) -> dict[str, object]:
    return {
        "solved": False,
        "solutions": [],
        "best": None,
        "residual": None,
        "generation": 0,
        "evaluations": 0,
        "seed": seed,
        "ranges": request.problem.ranges,
        "equation": str(request.problem),
        "algorithm": request.recipe,
        "wanted": request.wanted,
        "reason": None,
        "interrupted": False,
    }
