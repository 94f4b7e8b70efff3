"""What the command says about the search of a formula. It prints only justified digits."""

import math
from collections.abc import Iterator, Mapping

from genfold.cli.search import Search
from genfold.equations.formula import Formula, scores_of
from genfold.equations.phrases import spelling, values_in_words
from genfold.equations.ranges import is_real
from genfold.equations.scores import TOLERANCE
from genfold.equations.tree import show_condition
from genfold.records.population import Chromosome

_ROOT_DIGITS, _BEST_DIGITS = 10, 6  # a root is known far better; at a peak the value is flat
_AS_GOOD = 1e-12  # of the value


def findings(search: Search[float], problem: Formula) -> Iterator[str]:
    if search.signal:
        yield "Interrupted. This is the best so far."
    yield from (_roots if scores_of(problem).expression is None else _best)(search, problem)


def outcome(search: Search[float], problem: Formula) -> dict[str, object]:
    """Give the fields of the JSON."""
    best = search.state.best
    score = best.score if math.isfinite(best.score) else None
    if scores_of(problem).expression is not None:
        found = {"best": problem.values(best.chromosome), "value": score}
        return {"solved": best.feasible and score is not None, **found, "feasible": best.feasible}
    roots = [problem.values(Chromosome(it)) for it in search.solutions[: search.request.wanted]]
    closest = roots[0] if roots else problem.values(best.chromosome)
    found = {"best": closest, "residual": 0 if roots else score}
    return {"solved": bool(roots), "solutions": roots, **found}


def _roots(search: Search[float], problem: Formula) -> Iterator[str]:
    wanted, roots = search.request.wanted, sorted(search.solutions[: search.request.wanted])
    if not (roots or search.signal):
        yield "No solution: none found, which does not prove that there is none."
    elif len(roots) < wanted and not search.signal:
        yield f"Found only {len(roots)} of the {wanted} solutions asked for; there may be more."
    for number, root in enumerate(roots, 1):
        label = f"Solution {number}:" if wanted > 1 else "Solution:"
        yield f"{label} {values_in_words(_shown(problem.values(Chromosome(root)), _ROOT_DIGITS))}"
    if not roots and math.isnan(miss := search.state.best.score):
        yield "It has no value at any point that was tried."
    elif not roots:
        closest = values_in_words(
            _shown(problem.values(search.state.best.chromosome), _BEST_DIGITS)
        )
        by = f"misses by {miss:.3g}" if miss > 1e-300 else "comes close"
        yield f"Closest:  {closest}, which {by}, and could not be confirmed as a root."


def _best(search: Search[float], problem: Formula) -> Iterator[str]:
    best, conditions = search.state.best, scores_of(problem).conditions
    if best.feasible and not math.isfinite(best.score):
        yield "Nothing found: the expression has no value at any point that was tried."
        return
    values = _shown(_tidied(problem, problem.values(best.chromosome)), _BEST_DIGITS, problem.ranges)
    if not best.feasible:
        yield "Nothing found that meets the conditions, which does not prove that nothing does."
    yield f"{'Best found:' if best.feasible else 'Closest:':11} {values_in_words(values)}"
    if best.feasible:
        yield f"{'Value:':11} {_figure(best.score, _BEST_DIGITS)}"
    for condition in conditions:
        yield f"{'':11} {show_condition(condition, spelling(values))}"
    if any(it.relation == "=" for it in conditions) and any(map(is_real, problem.ranges.values())):
        yield f"{'':11} (Before rounding, an equality over reals holds to within {TOLERANCE:g}.)"
    elif best.feasible and not scores_of(problem).is_feasible(
        {n: float(values[n]) for n in values}
    ):
        yield f"{'':11} (The conditions hold before rounding. --json gives every digit.)"


def _tidied(problem: Formula, values: dict[str, float]) -> dict[str, float]:
    """Round each real to the fewest decimals that leave the result as good."""

    def result(point: Mapping[str, float]) -> tuple[bool, float]:
        scores = scores_of(problem)
        assert scores.expression  # or there would be no best to show
        return scores.is_feasible(point), scores.value(scores.expression, point)

    is_feasible, value = result(values)
    for name, (low, high) in problem.ranges.items():
        for decimals in range(_ROOT_DIGITS if is_real((low, high)) else 0):
            rounded = values | {name: round(values[name], decimals) + 0}
            is_kept, other = result(rounded)
            is_as_good = math.isclose(other, value, rel_tol=_AS_GOOD, abs_tol=_AS_GOOD**2)
            is_better = (other > value) == problem.maximize and math.isclose(
                other, value, abs_tol=_AS_GOOD
            )
            if (
                is_kept >= is_feasible
                and (is_as_good or is_better)
                and low <= rounded[name] <= high
            ):
                values = rounded
                break
    return values


def _shown(
    values: Mapping[str, float],
    digits: int,
    ranges: Mapping[str, tuple[float, float]] | None = None,
) -> dict[str, str]:
    """A value far from 0 in a narrow range gets more digits, since the first say nothing."""
    shown = {}
    for name, value in values.items():
        low, high = (ranges or {}).get(name, (0, 0))
        more = (
            max(0, math.floor(math.log10(abs(value) / (high - low)))) if value and low < high else 0
        )
        shown[name] = _figure(value, min(digits + more, 15))
    return shown


def _figure(number: float, digits: int) -> str:
    is_whole = float(number).is_integer() and abs(number) < 2**53
    is_long = 10 ** (digits - 1) <= abs(number) < 1e15
    return f"{number + 0:.0f}" if is_whole or is_long else f"{number:.{digits}g}"
