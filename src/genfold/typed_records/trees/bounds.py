"""Give a grammar its space, or refuse one that has no tree or no bound."""

import math

import attrs

from genfold.checks.errors import BadValueError, warn
from genfold.spaces.trees.counting import most_in_a_tree
from genfold.spaces.trees.forms import ROOT
from genfold.spaces.trees.grammar import Grammar
from genfold.spaces.trees.space import Trees
from genfold.typed_records.limits import USUAL_SIZE

MOST_GENES = 100_000


def space_of(grammar: Grammar, in_columns: bool) -> Trees:
    _check_finite(grammar)
    if grammar.extents.most_of_sort[ROOT] == math.inf:
        grammar = _with_the_usual_size(grammar)
    _check_sizes(grammar)
    nodes = most_in_a_tree(grammar, [1.0] * len(grammar.forms))
    numbers = most_in_a_tree(grammar, [float(form.numbers.length) for form in grammar.forms])
    if nodes + numbers > MOST_GENES:
        raise BadValueError(
            f"a value of this type may need {nodes + numbers:,} genes, and the limit is "
            f"{MOST_GENES:,}: lower its Size or its Lengths"
        )
    return Trees(grammar, nodes, numbers, grammar.forms[0].fields if in_columns else ())


def _check_finite(grammar: Grammar) -> None:
    pairs = zip(grammar.forms, grammar.extents.least, strict=True)
    if names := [form.name for form, least in pairs if least == math.inf and form.name]:
        raise BadValueError(
            f"{', '.join(names)} can have no finite value, for each must contain another: add a "
            "branch that ends it, such as None or a record with no such field, or let a Length be 0"
        )


def _with_the_usual_size(grammar: Grammar) -> Grammar:
    least = grammar.extents.least_of_sort
    for form in grammar.forms:
        if (
            form.kind == "list"
            and form.lengths[-1] * least[form.slots[0]] > USUAL_SIZE >= least[ROOT]
        ):
            warn(
                f"a type that contains itself has at most {USUAL_SIZE} records, too few for a "
                f"Length of {form.lengths[-1]}: give it a Size, as in Annotated[that, gf.Size(100)]"
            )
    root = tuple(
        (form, USUAL_SIZE if limit == math.inf else limit) for form, limit in grammar.sorts[ROOT]
    )
    return attrs.evolve(grammar, sorts=(root, *grammar.sorts[1:]))


def _check_sizes(grammar: Grammar) -> None:
    least = grammar.extents.least
    for sort in grammar.sorts:
        for size in {limit for _, limit in sort}:
            smallest, form = min((least[it], it) for it, limit in sort if limit == size)
            if smallest > size:
                name = grammar.forms[form].name or "value"
                raise BadValueError(
                    f"the smallest {name} has {smallest:.0f} records, and so does not fit in "
                    f"Size({size:.0f}): give it gf.Size({smallest:.0f}) or more"
                )
