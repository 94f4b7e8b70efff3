"""A value as a tree. It may be the user's own records, or text that spells them."""

import re
from collections.abc import Sequence
from contextlib import suppress

import attrs
import numpy as np

from genfold.checks.errors import BadValueError, OutsideError, brief
from genfold.reading.cells import unquoted
from genfold.reading.fields import are_equal, is_record
from genfold.reading.terms import Term, parsed
from genfold.spaces.base import needs_mending
from genfold.spaces.trees.forms import Form, Node, Nodes
from genfold.spaces.trees.space import Trees
from genfold.typed_records.products import Product
from genfold.typed_records.scalars import Scalar
from genfold.typed_records.trees.reader import Maker

_OF_AN_ENUM = re.compile(r"<(\w+\.\w+): .*>")  # as `repr` writes a member


@attrs.frozen
class Encoder:
    space: Trees
    makers: tuple[Maker, ...]

    def nodes_in_cell(self, column: str, sort: int, cell: object) -> Nodes:
        """A cell holds a number or a choice as any table does, and anything larger as text."""
        if node := self._plain_node(sort, cell, is_a_cell=True):
            return (node,)
        return self.nodes(column, sort, parsed(cell) if isinstance(cell, str) else cell)

    def nodes(self, name: str, sort: int, value: object) -> Nodes:
        grammar, nodes, waiting = self.space.grammar, list[Node](), [(name, sort, value)]
        while waiting and len(nodes) <= self.space.most_nodes:  # a value may even contain itself
            name, sort, value = waiting.pop()
            node, below = self._node(name, sort, value)
            nodes.append(node)
            slots = zip(below, grammar.slots(node), strict=True)
            waiting += reversed([(name, sort, part) for (name, part), sort in slots])
        return tuple(nodes)

    def _node(self, name: str, sort: int, value: object) -> tuple[Node, list[tuple[str, object]]]:
        """Give the node at the top of a value, and its subtrees with their names."""
        grammar = self.space.grammar
        for number in grammar.limits[sort]:
            form, maker = grammar.forms[number], self.makers[number]
            if (parts := _parts_of(value, form, maker)) is None:
                continue
            if form.kind == "list":
                return (number, (float(len(parts)),)), [(f"an item of {name}", it) for it in parts]
            fields = list(zip(form.fields, form.is_number, parts, strict=True))
            own = (part for _, is_number, part in fields if is_number)
            numbers = tuple(map(_number_of, maker.scalars, own))
            if needs_mending(form.numbers) and not grammar.allows((number, numbers)):
                raise OutsideError(
                    f"{name} is {_shown(value)}, which is outside {form.numbers.blocks[0].space}"
                )
            below = [
                (f"{form.name or name}.{it}", part) for it, is_own, part in fields if not is_own
            ]
            return (number, numbers), below
        if node := self._plain_node(sort, value, is_a_cell=False):
            return node, []
        allowed = ", ".join(_described(grammar.forms[it]) for it in grammar.limits[sort])
        raise OutsideError(f"{name} is {_shown(value)}, and must be: {allowed}")

    def _plain_node(self, sort: int, value: object, is_a_cell: bool) -> Node | None:
        """Numbers come before choices in a sort, so 1 is never taken for True."""
        for number in self.space.grammar.limits[sort]:
            if self.space.grammar.forms[number].kind == "value":
                (scalar,) = self.makers[number].scalars
                with suppress(BadValueError):  # then it is meant for another form
                    if is_a_cell and not isinstance(value, bool):
                        return number, tuple(scalar.genes_in_cell(value))
                    return number, (_number_of(scalar, value),)
        return None


def _parts_of(value: object, form: Form, maker: Maker) -> Sequence[object] | None:
    """Give the value's fields or items, if it is of this form."""
    if form.kind == "value":
        return None
    if isinstance(value, Term):
        name = unquoted(value.name).rpartition(".")[2]  # `repr` may give a longer name
        if value.items is None or name != form.name:
            return None
        if isinstance(maker.whole, Product):
            return _fields_in_text(value, value.items, maker.whole)
        value = value.items
    elif isinstance(maker.whole, Product):
        return _fields_of(value, maker.whole) if type(value) is maker.whole.kind else None
    if isinstance(value, list | tuple | np.ndarray) and not is_record(value):
        return list(value) if len(value) in form.lengths else None
    return None


def _fields_of(value: object, record: Product[object]) -> list[object]:
    """Refuse a record that these would not make again."""
    parts = [getattr(value, field.name, None) for field in record.fields]
    again, searched = record.make(*parts), {field.name for field in record.fields}
    for name in (field.name for field in record.declared):
        if name in searched and not are_equal(getattr(value, name), getattr(again, name)):
            raise BadValueError(
                f"{record.name} does not keep {name} as it was given, so it cannot be encoded"
            )
    if record.left_out:
        record.check_fixed({it.name: getattr(value, it.name) for it in record.declared}, parts)
    return parts


def _fields_in_text(term: Term, items: list[Term], record: Product[object]) -> list[object]:
    names = [field.name for field in record.fields]
    given = {
        it.keyword or name: it
        for it, name in zip(items, [*names, *[""] * len(items)], strict=False)
    }
    others = given.keys() - {*names} - {it.name for it in record.left_out}
    if others or len(given) < len(items) or not given.keys() >= {*names}:
        raise BadValueError(f"{_shown(term)} must give each of these fields once: {brief(names)}")
    return [given[name] for name in names]


def _number_of(scalar: Scalar, value: object) -> float:
    if not isinstance(value, Term):
        return scalar.genes(value)[0]
    label = _OF_AN_ENUM.sub(r"\1", value.text)
    if label in scalar.gene.choices:
        return float(scalar.gene.choices.index(label))
    is_in_quotes = bool(scalar.choices) and label[:1] == label[-1:] in ("'", '"')
    return scalar.genes_in_cell(label[1:-1] if is_in_quotes else label)[0]


def _described(form: Form) -> str:
    if form.kind == "value":
        (gene,) = form.numbers.genes
        return ", ".join(gene.choices) or f"a number {gene.rule()}"
    shortest, longest = form.lengths[0], form.lengths[-1]
    items = f"{shortest} to {longest}" if shortest < longest else longest
    return f"{form.name}(...)" if form.name else f"{items} items"


def _shown(value: object) -> str:
    return brief(value.text if isinstance(value, Term) else value)
