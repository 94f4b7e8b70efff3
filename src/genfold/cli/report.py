"""What the command says about a search, in words or as JSON. It says only what is known."""

import json
from collections.abc import Iterator
from typing import cast

import numpy as np

from genfold.cli import formula_report
from genfold.cli.search import Request, Search
from genfold.core.state import archive_of
from genfold.effects.saved.fields import as_digits
from genfold.equations.equation import Equation, misses_of
from genfold.equations.formula import Formula
from genfold.equations.misses import exact_miss
from genfold.equations.phrases import conditions_filled_in, ranges_in_words, values_in_words
from genfold.equations.proofs import Proof
from genfold.equations.ranges import Ranges, is_real
from genfold.records.population import Chromosome, G
from genfold.spaces import count_up_to

SOLVED, NOT_SOLVED, BAD_INPUT = 0, 1, 2
SIGNALLED = 128  # plus the number of the signal, as in a shell
CLOSED_PIPE = 141


def reading(request: Request[G]) -> str:
    problem = request.problem
    task = (
        "Equation"
        if not request.is_for_an_optimum
        else "Maximize"
        if problem.maximize
        else "Minimize"
    )
    return f"{task}: {problem}\nRanges:   {ranges_in_words(_ranges(request))}\n"


def status(search: Search[G]) -> int:
    if search.signal:
        return SIGNALLED + search.signal
    return SOLVED if _outcome(search)["solved"] else NOT_SOLVED


def in_words(search: Search[G]) -> str:
    request, state = search.request, search.state
    seed = as_digits(search.seed)
    closing = f"Generation {state.generation}, {state.evaluations} evaluations, seed {seed}."
    if isinstance(request.problem, Formula):
        findings = formula_report.findings(cast(Search[float], search), request.problem)  # it is
    else:
        findings = _findings(search, _equation(request))
    lines = [*findings, "", closing]
    is_done = (
        status(search) == SOLVED
        if request.is_for_an_optimum
        else len(search.solutions) >= request.wanted
    )
    if not (search.signal or is_done):
        lines.append(_advice(search))
    if not search.signal and (request.is_for_an_optimum or not search.solutions):
        lines += _for_reals(request)
    return "\n".join(lines)


def _equation(request: Request[G]) -> Equation:
    assert isinstance(request.problem, Equation)  # or else it is a formula
    return request.problem


def _ranges(request: Request[G]) -> Ranges:
    problem = request.problem
    return problem.ranges if isinstance(problem, Formula) else _equation(request).ranges


def _for_reals(request: Request[G]) -> list[str]:
    """Show what to type, if only whole numbers were tried."""
    ranges = _ranges(request)
    if any(map(is_real, ranges.values())):
        return []
    reals = {name: f"{low}.0..{high}.0" for name, (low, high) in ranges.items()}
    typed = (
        [*{*reals.values()}]
        if len({*reals.values()}) == 1
        else [f"{n}={it}" for n, it in reals.items()]
    )
    return [f"For real numbers, give each range a decimal point: --range {' --range '.join(typed)}"]


def _findings(search: Search[G], problem: Equation) -> Iterator[str]:
    wanted = search.request.wanted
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
        values = _values(problem, chromosome.genes)
        yield f"{label + ':':9} {values_in_words(values)}"
        for line in conditions_filled_in(problem, values):
            yield f"{' ' * max(9, len(label) + 1)} {line}"


def _all_tried(search: Search[G]) -> int | None:
    """Count the chromosomes of the space, if each has been scored and every solution is known."""
    cache, space = archive_of(search.state).cache, search.state.space
    if search.request.is_for_an_optimum or not cache or count_up_to(space, len(cache)) is None:
        return None
    return (
        len(cache) if np.count_nonzero(cache.results.scores == 0) == len(search.solutions) else None
    )


def _advice(search: Search[G]) -> str:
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


def as_json(search: Search[G]) -> str:
    counts = {"generation": search.state.generation, "evaluations": search.state.evaluations}
    fields = _before_any_search(search.request, search.seed) | _outcome(search) | counts
    return _as_json(fields | {"interrupted": search.signal is not None})


def _outcome(search: Search[G]) -> dict[str, object]:
    request, state = search.request, search.state
    if isinstance(request.problem, Formula):
        return formula_report.outcome(cast(Search[float], search), request.problem)  # it is
    problem = _equation(request)
    best = _values(problem, state.best.genes)
    miss = exact_miss(misses_of(problem).conditions, best)
    return {
        "solved": bool(search.solutions),
        "solutions": [_values(problem, genes) for genes in search.solutions[: request.wanted]],
        "best": best,
        "residual": None if miss is None else int(miss) if miss % 1 == 0 else state.best.score,
    }


def _values(problem: Equation, genes: tuple[G, ...]) -> dict[str, int]:
    return dict(zip(problem.names, map(int, genes), strict=True))


def proof_in_words(request: Request[G], proof: Proof) -> str:
    if proof.is_by_ranges:
        return f"No solution: {proof.reason}.\nTry a wider --range."
    verdict = f"No solution can exist in whole numbers, and only those are tried: {proof.reason}."
    return "\n".join([verdict, *_for_reals(request)])


def proof_as_json(request: Request[G], seed: int, proof: Proof) -> str:
    return _as_json(_before_any_search(request, seed) | {"reason": proof.reason})


def _as_json(fields: dict[str, object]) -> str:
    """Do as `json.dumps` does, but for a seed of any length."""
    texts = {name: as_digits(v) if type(v) is int else json.dumps(v) for name, v in fields.items()}
    return "{" + ", ".join(f'"{name}": {text}' for name, text in texts.items()) + "}"


def _before_any_search(request: Request[G], seed: int) -> dict[str, object]:
    return {
        "solved": False,
        "solutions": [],
        "best": None,
        "residual": None,
        "generation": 0,
        "evaluations": 0,
        "seed": seed,
        "ranges": _ranges(request),
        "equation": str(request.problem),
        "algorithm": request.recipe,
        "wanted": request.wanted,
        "reason": None,
        "interrupted": False,
    }
