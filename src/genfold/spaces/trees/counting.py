"""How many trees a grammar has, and how many nodes or numbers one may have."""

import math
from functools import cache

from genfold.spaces.base import count_up_to
from genfold.spaces.trees.extents import Measures, fixed_point, totals_of
from genfold.spaces.trees.forms import ROOT, Form
from genfold.spaces.trees.grammar import Grammar

COUNTLESS = 2**53
_MOST_COUNTED = 10**6  # trees
MOST_COUNTED_NODES = 64  # in one


def most_in_a_tree(grammar: Grammar, weights: Measures) -> int:
    """Give a bound on the total of a tree's nodes, where each form has a weight.

    It is the lesser of two: by the lengths of the lists, and by the limit on the records.
    """
    is_record = [form.kind == "record" for form in grammar.forms]

    def outside_records(totals: Measures) -> list[float]:
        return [max(0 if is_record[it] else totals[it] for it, _ in sort) for sort in grammar.sorts]

    def with_those_below(heaviest: Measures) -> Measures:
        of_sort = [max(heaviest[it] for it, _ in sort) for sort in grammar.sorts]
        pairs = zip(heaviest, grammar.forms, strict=True)
        return [max([own, *(of_sort[slot] for slot in form.slots)]) for own, form in pairs]

    shallow = totals_of(grammar.forms, weights, outside_records, max)  # down to the next records
    per_record = fixed_point(
        with_those_below, [w * r for w, r in zip(shallow, is_record, strict=True)]
    )
    widest = max([0, *(size for sort in grammar.sorts for _, size in sort if size < math.inf)])
    records = [widest if most == math.inf else most for most in grammar.extents.most]

    def of_sorts(totals: Measures) -> list[float]:
        def bound(form: int, limit: float) -> float:
            outside = 0 if is_record[form] else shallow[form]
            return min(totals[form], outside + min(limit, records[form]) * per_record[form])

        return [max(bound(*each) for each in sort) for sort in grammar.sorts]

    return int(of_sorts(totals_of(grammar.forms, weights, of_sorts, max))[ROOT])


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
    for records in range(int(grammar.extents.most_of_sort[ROOT]) + 1):
        if (total := total + in_slot(ROOT, records)) > _MOST_COUNTED:
            return COUNTLESS
    return total
