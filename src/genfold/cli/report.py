"""What the command says about a search, in words or as JSON. It says only what is known."""

import json
import shlex

from genfold.checks.errors import printable
from genfold.cli.search import Request, Search
from genfold.effects.files import is_stream
from genfold.effects.saved.fields import as_digits
from genfold.equations.phrases import ranges_in_words
from genfold.equations.proofs import Proof
from genfold.equations.ranges import Ranges, is_real
from genfold.records.population import G

SOLVED, NOT_SOLVED, BAD_INPUT = 0, 1, 2
SIGNALLED = 128  # plus the number of the signal, as in a shell
CLOSED_PIPE = 141


def reading(request: Request[G]) -> str:
    task = request.task
    return f"{task.heading}: {task.problem}\nRanges:   {ranges_in_words(task.ranges)}\n"


def status(search: Search[G]) -> int:
    if search.signal:
        return SIGNALLED + search.signal
    return SOLVED if search.request.task.outcome(search.found)["solved"] else NOT_SOLVED


def in_words(search: Search[G], saved_to: str | None) -> str:
    task, state, seed = search.request.task, search.state, as_digits(search.seed)
    closing = f"Generation {state.generation}, {state.evaluations} evaluations, seed {seed}."
    lines = [*task.findings(search.found), "", closing]
    if search.signal:
        if saved_to is not None and not is_stream(saved_to):
            file = printable(shlex.quote(saved_to))
            lines.append(f"To go on: genfold resume {file} --save {file}")
        return "\n".join(["Interrupted. This is the best so far.", *lines])
    if not task.is_done(search.found):
        lines.append(_advice(search))
    if not search.solutions:
        lines += _for_reals(task.ranges)
    return "\n".join(lines)


def _for_reals(ranges: Ranges) -> list[str]:
    """Show what to type, if only whole numbers were tried."""
    if any(map(is_real, ranges.values())):
        return []
    reals = {name: f"{low}.0..{high}.0" for name, (low, high) in ranges.items()}
    different = set(reals.values())
    typed = different if len(different) == 1 else [f"{name}={it}" for name, it in reals.items()]
    return [f"For real numbers, give each range a decimal point: --range {' --range '.join(typed)}"]


def _advice(search: Search[G]) -> str:
    request = search.request
    if request.task.all_tried(search.found):
        return "There may be solutions that are not whole, or that lie outside the --range."
    if search.state.generation < request.generations:
        return "The search stopped finding new candidates. Try a wider --range."
    longer = f"a longer search (--generations {as_digits(max(100, 10 * request.generations))})"
    if request.recipe == "hermawanto":
        return (
            "The paper's algorithm often misses. Try another --seed, a larger --size, a wider\n"
            f"--range, {longer} or --algorithm recommended."
        )
    return f"Try a wider --range, or {longer}."


def as_json(search: Search[G]) -> str:
    request, state = search.request, search.state
    counts = {"generation": state.generation, "evaluations": state.evaluations}
    fields = _before_any_search(request, search.seed) | request.task.outcome(search.found) | counts
    return _as_json(fields | {"interrupted": search.signal is not None})


def proof_in_words(request: Request[G], proof: Proof) -> str:
    if proof.is_by_ranges:
        return f"No solution: {proof.reason}.\nTry a wider --range."
    verdict = f"No solution can exist in whole numbers, and only those are tried: {proof.reason}."
    return "\n".join([verdict, *_for_reals(request.task.ranges)])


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
        "ranges": request.task.ranges,
        "equation": str(request.task.problem),
        "algorithm": request.recipe,
        "wanted": request.wanted,
        "reason": None,
        "interrupted": False,
    }
