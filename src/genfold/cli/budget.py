"""How long to search by default. It is counted in work, not on a clock, so a seed repeats a run."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from genfold.equations.equation import Equation, misses_of
from genfold.equations.exact import MOST_BITS, bits
from genfold.equations.formula import Formula, scores_of
from genfold.equations.tree import (
    Call,
    Expression,
    Negative,
    Number,
    Power,
    Product,
    Reciprocal,
    Variable,
    nodes,
    parts,
)

# Rough costs, in microseconds on a small cloud machine.
_BUDGET = 1_400_000
_GENERATION = 250
_MEMBER = 2
_GENE = 0.03
_CONDITION = 10
_NODE = 2
_FRACTION = 4
_LEARNER, _FUNCTION = 1_300, 3
_SAMPLES, _ROOT_TEST = 40, 60  # calls in a generation, and those that its root tests are worth
_USUAL_SIZE, _MEMBERS_PER_CHILD = 20, 3  # about what `recommended` has


class _Work(NamedTuple):
    cost: float
    width: int  # bits in the value
    is_fraction: bool


def default_generations(problem: Equation | Formula, size: int | None = None) -> int:
    """Fit as many generations into the budget as this problem allows."""
    if isinstance(problem, Formula):
        cost = _of_a_formula(problem, size)
    else:
        cost = _of_an_equation(problem, size)
    return int(float(f"{_BUDGET / cost:.2g}"))  # a round number reads better


def _of_a_formula(problem: Formula, size: int | None) -> float:
    scores, children = scores_of(problem), max(_SAMPLES, (size or 0) // _MEMBERS_PER_CHILD)
    sides = [*filter(None, [scores.expression]), *(it.difference for it in scores.conditions)]
    work = sum(_FUNCTION if isinstance(it, Call | Power) else _NODE / 2 for it in nodes(*sides))
    root_tests = 0 if scores.expression else _ROOT_TEST * (1 + len(problem.names))
    return _LEARNER + (children + root_tests) * (_MEMBER + work)


def _of_an_equation(problem: Equation, size: int | None) -> float:
    misses, size = misses_of(problem), max(_USUAL_SIZE, size or 0)
    differences = [condition.difference for condition in misses.conditions]
    scoring: float
    if misses.safe_denominator:
        scoring = _NODE * sum(1 for _ in nodes(*differences)) + _CONDITION * len(differences)
    else:
        widths = {
            name: max(-low, high).bit_length() for name, (low, high) in problem.ranges.items()
        }
        is_signed = any(low < 0 for low, _ in problem.ranges.values())
        children = size // _MEMBERS_PER_CHILD
        scoring = children * math.fsum(_exact_work(d, widths, is_signed).cost for d in differences)
    breeding = _GENERATION + size * (_MEMBER + _GENE * len(problem.names))
    return breeding + scoring


def _exact_work(expression: Expression, widths: Mapping[str, int], is_signed: bool) -> _Work:
    """Estimate one exact evaluation. Long numbers cost by the square, and most in fractions."""
    inner = [_exact_work(part, widths, is_signed) for part in parts(expression)]
    is_fraction = isinstance(expression, Reciprocal) or any(work.is_fraction for work in inner)
    match expression:
        case Number(value):
            return _Work(0, bits(value), value.denominator > 1)
        case Variable(name):
            return _Work(0, widths[name], False)
        case Power(_, Number(times)):
            width = inner[0].width * int(times)
        case Power(_, exponent):
            width = inner[0].width << inner[1].width
            is_fraction |= is_signed or any(isinstance(n, Negative) for n in nodes(exponent))
        case _:
            width = sum(work.width for work in inner)
    width = min(width, MOST_BITS)
    square = (width / 1000) ** 2
    if is_fraction:
        step = _FRACTION + square
    else:
        step = _NODE / 2 + (square / 6 if isinstance(expression, Power | Product) else 0)
    return _Work(
        math.fsum(work.cost for work in inner) + step * max(1, len(inner) - 1), width, is_fraction
    )
