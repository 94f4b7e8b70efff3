"""How small and how large a grammar's trees can be.

A recursive type defines its measure in terms of itself. So each measure begins at a safe guess,
and its rule is applied until nothing changes: that is a *fixed point*.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from genfold.spaces.trees.forms import Form, Sort

Measures: TypeAlias = list[float]  # one for each form


class Extents(NamedTuple):
    """The records in a tree. With no finite tree, or with no bound, they are infinitely many."""

    least: Measures
    most: Measures
    least_of_sort: list[float]
    most_of_sort: list[float]

    @property
    def is_recursive(self) -> bool:
        return math.inf in self.most


def extents_of(forms: Sequence[Form], sorts: Sequence[Sort]) -> Extents:
    def least_of_sorts(least: Measures) -> list[float]:
        return [min(least[form] for form, _ in sort) for sort in sorts]

    def most_of_sorts(most: Measures) -> list[float]:
        return [max(min(most[form], limit) for form, limit in sort) for sort in sorts]

    records = [float(form.kind == "record") for form in forms]
    least = totals_of(forms, records, least_of_sorts, min)
    most = totals_of(forms, records, most_of_sorts, max)
    return Extents(least, most, least_of_sorts(least), most_of_sorts(most))


def totals_of(
    forms: Sequence[Form],
    weights: Measures,
    of_sorts: Callable[[Measures], list[float]],
    choose_length: Callable[[Sequence[float]], float],
) -> Measures:
    """Add to each form's weight the measures of its slots."""

    def total(form: Form, weight: float, measures: list[float]) -> float:
        times = choose_length((form.lengths[0], form.lengths[-1])) if form.kind == "list" else 1
        return weight + (times and times * sum(measures[slot] for slot in form.slots))

    def rule(totals: Measures) -> Measures:
        measures = of_sorts(totals)
        return [total(*pair, measures) for pair in zip(forms, weights, strict=True)]

    return fixed_point(rule, [math.inf] * len(weights))


def fixed_point(rule: Callable[[Measures], Measures], guess: Measures) -> Measures:
    while (better := rule(guess)) != guess:
        guess = better
    return guess
