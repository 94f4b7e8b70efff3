"""A tree as one line of text, much as it would be typed: `Add(X(), Const(1.5))`."""

from collections.abc import Callable
from functools import partial

from genfold.spaces.genes import Gene
from genfold.spaces.trees.forms import Form, Nodes, Numbers
from genfold.spaces.trees.grammar import Combine, Grammar


def exactly(gene: Gene, number: float) -> str:
    if gene.choices:
        return gene.choices[int(number)]
    return repr(int(number) if gene.step and number % 1 == 0 else number)


def text_of(grammar: Grammar, nodes: Nodes, show: Callable[[Gene, float], str] = exactly) -> str:
    combines: list[Combine[str]] = [partial(_node_text, form, show) for form in grammar.forms]
    return grammar.fold(nodes, combines)


def _node_text(
    form: Form, show: Callable[[Gene, float], str], numbers: Numbers, subtrees: list[str]
) -> str:
    parts: list[str] = form.in_order(list(map(show, form.numbers.genes, numbers)), subtrees)
    if form.kind == "value":
        return parts[0]
    if form.kind == "list":
        return f"[{', '.join(parts)}]"
    if form.kind == "record" and numbers and len(parts) > 1:  # bare numbers would say little
        parts = [f"{field}={part}" for field, part in zip(form.fields, parts, strict=True)]
    return f"{form.name}({', '.join(parts)})"
