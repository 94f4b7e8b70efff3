"""How small and how large a grammar's trees can be, and how many there are.

A recursive type defines its measure in terms of itself. So each measure begins at a safe guess,
and its rule is applied until nothing changes: that is a *fixed point*.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple, TypeAlias

from genfold.spaces.base import count_up_to
from genfold.spaces.trees.grammar import ROOT, Form, Grammar

_Measures: TypeAlias = list[float]  # one for each form

COUNTLESS = 2**53
_MOST_COUNTED = 10**6  # trees
MOST_COUNTED_NODES = 64  # in one


class Extents(NamedTuple):
    """The records in a tree. With no finite tree, or with no bound, they are infinitely many."""

    least: _Measures
    most: _Measures
    least_of_sort: list[float]
    most_of_sort: list[float]

    @property
    def is_recursive(self) -> bool:
        return math.inf in self.most


@lru_cache(maxsize=16)
def extents_of(grammar: Grammar) -> Extents:
    def least_of_sorts(least: _Measures) -> list[float]:
        return [min(least[form] for form, _ in sort) for sort in grammar.sorts]

    def most_of_sorts(most: _Measures) -> list[float]:
        return [max(min(most[form], limit) for form, limit in sort) for sort in grammar.sorts]

    records = [float(form.kind == "record") for form in grammar.forms]
    least = _totals(grammar, records, least_of_sorts, min)
    most = _totals(grammar, records, most_of_sorts, max)
    return Extents(least, most, least_of_sorts(least), most_of_sorts(most))


def most_in_a_tree(grammar: Grammar, weights: _Measures) -> int:
    """Give a bound on the total of a tree's nodes, where each form has a weight.

    It is the lesser of two: by the lengths of the lists, and by the limit on the records.
    """
    is_record = [form.kind == "record" for form in grammar.forms]

    def outside_records(totals: _Measures) -> list[float]:
        return [max(0 if is_record[it] else totals[it] for it, _ in sort) for sort in grammar.sorts]

    def with_those_below(heaviest: _Measures) -> _Measures:
        of_sort = [max(heaviest[it] for it, _ in sort) for sort in grammar.sorts]
        pairs = zip(heaviest, grammar.forms, strict=True)
        return [max([own, *(of_sort[slot] for slot in form.slots)]) for own, form in pairs]

    shallow = _totals(grammar, weights, outside_records, max)  # down to the next records
    per_record = _fixed_point(
        with_those_below, [w * r for w, r in zip(shallow, is_record, strict=True)]
    )
    widest = max([0, *(size for sort in grammar.sorts for _, size in sort if size < math.inf)])
    records = [widest if most == math.inf else most for most in extents_of(grammar).most]

    def of_sorts(totals: _Measures) -> list[float]:
        def bound(form: int, limit: float) -> float:
            outside = 0 if is_record[form] else shallow[form]
            return min(totals[form], outside + min(limit, records[form]) * per_record[form])

        return [max(bound(*each) for each in sort) for sort in grammar.sorts]

    return int(of_sorts(_totals(grammar, weights, of_sorts, max))[ROOT])


def _totals(
    grammar: Grammar,
    weights: _Measures,
    of_sorts: Callable[[_Measures], list[float]],
    choose_length: Callable[[Sequence[float]], float],
) -> _Measures:
    """Add to each form's weight the measures of its slots."""

    def total(form: Form, weight: float, measures: list[float]) -> float:
        times = choose_length((form.lengths[0], form.lengths[-1])) if form.kind == "list" else 1
        return weight + (times and times * sum(measures[slot] for slot in form.slots))

    def rule(totals: _Measures) -> _Measures:
        measures = of_sorts(totals)
        return [total(*pair, measures) for pair in zip(grammar.forms, weights, strict=True)]

    return _fixed_point(rule, [math.inf] * len(weights))


def _fixed_point(rule: Callable[[_Measures], _Measures], guess: _Measures) -> _Measures:
    while (better := rule(guess)) != guess:
        guess = better
    return guess


def count_of(grammar: Grammar) -> int:
    """Count the trees, by their records. It calls itself for each node, so trees must be small."""

    @cache
    def in_slots(slots: tuple[int, ...], records: int) -> int:
        if not slots:
            return int(records == 0)
        firsts = ((n, in_slot(slots[0], n)) for n in range(records + 1))
        return sum(count * in_slots(slots[1:], records - n) for n, count in firsts if count)

    @cache
    def in_slot(sort: int, records: int) -> int:
        forms = (grammar.forms[it] for it, limit in grammar.sorts[sort] if records <= limit)
        return sum(of_form(form, records - (form.kind == "record")) for form in forms)

    def of_form(form: Form, below: int) -> int:
        if form.kind == "list":
            lengths = form.lengths[:MOST_COUNTED_NODES]  # no tree that is counted has more
            return sum(in_slots(form.slots * length, below) for length in lengths)
        own = count_up_to(form.numbers, _MOST_COUNTED) or COUNTLESS
        return own * in_slots(form.slots, below) if below >= 0 else 0

    total = 0
    for records in range(int(extents_of(grammar).most_of_sort[ROOT]) + 1):
        if (total := total + in_slot(ROOT, records)) > _MOST_COUNTED:
            return COUNTLESS
    return total
