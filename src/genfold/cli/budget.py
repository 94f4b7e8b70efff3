"""How long to search by default. It is counted in work, not on a clock, so a seed repeats a run."""

from collections.abc import Mapping

from genfold.equations.equation import Equation, misses_of
from genfold.equations.exact import MOST_BITS, bits
from genfold.equations.tree import Expression, Number, Power, Variable, nodes, parts

# Rough costs, in microseconds on a small cloud machine.
_BUDGET = 1_500_000
_GENERATION = 250
_GENE = 0.15
_ARRAY_NODE = 2
_EXACT_NODE = 2
_CONDITION = 10
_CHILDREN = 8  # a generation, at most


def default_generations(problem: Equation) -> int:
    """Fit as many generations into the budget as this equation allows."""
    misses = misses_of(problem)
    differences = [condition.difference for condition in misses.conditions]
    if misses.safe_denominator:
        scoring = _ARRAY_NODE * sum(1 for _ in nodes(*differences)) + _CONDITION * len(differences)
    else:
        widths = {
            name: max(-low, high).bit_length() for name, (low, high) in problem.ranges.items()
        }
        scoring = _CHILDREN * sum(_exact_work(difference, widths)[0] for difference in differences)
    generations = _BUDGET // int(_GENERATION + _GENE * _CHILDREN * len(problem.names) + scoring)
    return int(float(f"{generations:.2g}"))  # a round number reads better


def _exact_work(expression: Expression, widths: Mapping[str, int]) -> tuple[int, int]:
    """Estimate the cost of one exact evaluation, and the bits in its value."""
    inner = [_exact_work(part, widths) for part in parts(expression)]
    match expression:
        case Number(value):
            return _EXACT_NODE, bits(value)
        case Variable(name):
            return _EXACT_NODE, widths[name]
        case Power(_, Number(times)):
            width = inner[0][1] * int(times)
        case Power():
            width = inner[0][1] << inner[1][1]
        case _:
            width = sum(width for _, width in inner)
    width = min(width, MOST_BITS)
    steps = max(1, len(inner) - 1)
    long_arithmetic = steps * (width // 1000) ** 2
    return sum(cost for cost, _ in inner) + _EXACT_NODE + long_arithmetic, width
