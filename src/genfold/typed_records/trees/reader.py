"""Read a type as a grammar. Each record is read once, however many fields name it."""

import math
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from itertools import combinations
from typing import get_args, get_origin

import attrs

from genfold.checks.errors import BadValueError, brief
from genfold.problems.identity import operator_key
from genfold.spaces import Mixed
from genfold.spaces.base import WHOLE
from genfold.spaces.genes import Gene
from genfold.spaces.mixed import Block
from genfold.spaces.trees.forms import Form, Kind, Sort
from genfold.spaces.trees.grammar import Combine, Grammar
from genfold.typed_records.annotations import holds_range
from genfold.typed_records.choices import label_of
from genfold.typed_records.fields import items_of, leaf, record_layout, without_repeats
from genfold.typed_records.layout import Layout
from genfold.typed_records.limits import Length, checked_length
from genfold.typed_records.options import Option, Place, options_of, type_name
from genfold.typed_records.products import Product
from genfold.typed_records.scalars import Scalar
from genfold.typed_records.sums import Constant, Slot, check_distinct


@attrs.frozen
class Maker:
    """What a form leaves out, since it cannot be saved: the user's own class, and choices."""

    scalars: tuple[Scalar, ...]  # which decode the numbers of its fields
    whole: Product[object] | Callable[[list[object]], object]

    def combine(self, form: Form) -> Combine[object]:
        """Give the function that makes a node's value. Most nodes have no number, and few calls."""
        whole, scalars = self.whole, self.scalars
        make = whole.make if isinstance(whole, Product) else partial(_packed, whole)
        if not scalars:
            return lambda numbers, subtrees: make(*subtrees)
        return lambda numbers, subtrees: make(
            *form.in_order(list(map(Scalar.value, scalars, zip(numbers))), subtrees)
        )


def grammar_of(annotation: object, in_columns: bool) -> tuple[Grammar, tuple[Maker, ...]]:
    """`in_columns` gives each field of the outermost record a slot, even if it is one number."""
    reader = _Reader()
    reader.sorts[0] = reader.sort_of(annotation, Place(reader.layout_of, WHOLE))
    for number, option in reader.records:  # the list grows, as fields name further records
        reader.forms[number] = reader.record(option, in_columns and number == 0)
    forms, makers = zip(*(reader.forms[it] for it in range(len(reader.forms))), strict=True)
    return Grammar(forms, tuple(reader.sorts)), makers


class _Reader:
    """It numbers the forms and the sorts as it meets them.

    `typing` may hand back a union or a Literal in another order in the next process. So both are
    sorted, and a type always has the same grammar.
    """

    def __init__(self) -> None:
        self.sorts: list[Sort] = [()]
        self.forms: dict[int, tuple[Form, Maker]] = {}
        self.records: list[tuple[int, Option]] = []
        self._numbers: dict[Hashable, int] = {}

    def layout_of(self, annotation: object, place: Place) -> Layout:
        """Read a field: a number is its record's own, and anything else is a subtree."""
        match list(options_of(annotation, place)):
            case [Option(kind, ranges) as only] if kind in (int, float) and not _length_in(ranges):
                return leaf(only)
        return self._slot(self.sort_of(annotation, place))

    def sort_of(self, annotation: object, place: Place) -> Sort:
        options = list(options_of(annotation, place))
        constants = list(without_repeats([it for it in options if isinstance(it, Constant)]))
        others = sorted((it for it in options if isinstance(it, Option)), key=_in_a_fixed_order)
        sort = {self._form_of(option): option.size for option in others}
        self._check_distinct(list(sort), constants)
        if constants:
            choices = [it.value(()) for it in constants]
            sort[self._value(Scalar.of_choices(place.name, choices))] = math.inf
        return tuple(sort.items())

    def record(self, option: Option, in_columns: bool) -> tuple[Form, Maker]:
        assert option.record  # or it would not have been queued
        name = option.record.__name__
        record: Product[object] = record_layout(
            option.record, Place(self.layout_of, name, (), option.place.default)
        )
        layouts = [field.layout for field in record.fields]
        if in_columns:
            layouts = list(map(self._as_a_slot, layouts))
        return _form("record", record, [field.name for field in record.fields], layouts)

    def _form_of(self, option: Option) -> int:
        if option.record:
            return self._queued(option)
        if length := _length_in(option.ranges):
            return self._list(option, length)
        if option.items:
            return self._tuple(list(items_of(option)))
        if isinstance(layout := leaf(option), Scalar):
            return self._value(layout)
        return self._tuple(layout.items, layout.space.blocks)

    def _queued(self, option: Option) -> int:
        if holds_range(get_args(option.kind)):
            raise BadValueError(f"{type_name(option.kind)} is generic: write its fields out")
        default = option.place.default
        key = (
            option.record,
            default if default and isinstance(default(), option.record or ()) else None,
        )
        if key not in self._numbers:
            self.records.append((self._numbers.setdefault(key, len(self._numbers)), option))
        return self._numbers[key]

    def _list(self, option: Option, length: Length) -> int:
        container, items = get_origin(option.kind), get_args(option.kind)
        is_a_list = items[1:] == (...,) if container is tuple else container in (list, Sequence)
        if not (is_a_list and items) or len(option.ranges) > 1:
            raise BadValueError(
                "Length is for list[X] or tuple[X, ...], with the three dots, and any range goes "
                "on X itself: not for "
                f"{type_name(option.kind)} with {brief(option.ranges)}"
            )
        low, high = map(float, checked_length(length))
        place = option.place.inside(option.kind)._replace(default=None, is_optional=False)
        slot = self._slot(self.sort_of(items[0], place))
        form = Form("list", "", (), Mixed((Gene("length", low, high, 1.0),)), (slot.sort,))
        return self._numbered(form, Maker((), list if container is list else tuple))

    def _tuple(self, items: Sequence[Layout], blocks: tuple[Block, ...] = ()) -> int:
        return self._numbered(*_form("tuple", tuple, [*map(str, range(len(items)))], items, blocks))

    def _value(self, scalar: Scalar) -> int:
        return self._numbered(*_form("value", _only, [WHOLE], [scalar]))

    def _as_a_slot(self, layout: Layout) -> Layout:
        return (
            self._slot(((self._value(layout), math.inf),)) if isinstance(layout, Scalar) else layout
        )

    def _slot(self, sort: Sort) -> Slot:
        if sort not in self.sorts:
            self.sorts.append(sort)
        return Slot(None, self.sorts.index(sort))

    def _numbered(self, form: Form, maker: Maker) -> int:
        """Fields of one type share their forms, so that a subtree can move between them."""
        values = tuple((it.is_int, *map(operator_key, it.choices)) for it in maker.scalars)
        number = self._numbers.setdefault((form, maker.whole, values), len(self._numbers))
        self.forms.setdefault(number, (form, maker))
        return number

    def _check_distinct(self, numbers: list[int], constants: list[Constant]) -> None:
        """Refuse two options that would look the same in the log."""
        known = [
            self.forms[it] for it in numbers if it in self.forms and not self.forms[it][0].name
        ]
        check_distinct((*constants, *(it.scalars[0] for form, it in known if form.kind == "value")))
        lengths = [form.lengths for form, _ in known if form.kind != "value"]
        names = [type_name(option.record) for number, option in self.records if number in numbers]
        have_a_length_in_common = any(
            set(one) & set(other) for one, other in combinations(lengths, 2)
        )
        if have_a_length_in_common or len(set(names)) < len(names):
            raise BadValueError(
                "two of its branches cannot be told apart: give each a record with its own name"
            )


def _form(
    kind: Kind,
    whole: Product[object] | Callable[[list[object]], object],
    fields: list[str],
    layouts: Sequence[Layout],
    blocks: tuple[Block, ...] = (),
) -> tuple[Form, Maker]:
    own = {
        name: _sorted(it)
        for name, it in zip(fields, layouts, strict=True)
        if isinstance(it, Scalar)
    }
    genes = tuple(
        attrs.evolve(it.gene, name=name, choices=tuple(map(label_of, it.choices)))
        for name, it in own.items()
    )
    name = whole.kind.__name__ if isinstance(whole, Product) else ""
    slots = tuple(it.sort for it in layouts if isinstance(it, Slot))
    form = Form(kind, name, tuple(fields), Mixed(genes, blocks), slots)
    return form, Maker(tuple(own.values()), whole)


def _sorted(scalar: Scalar) -> Scalar:
    if not scalar.gene.choices:
        return scalar
    return Scalar.of_choices(scalar.gene.name, sorted(scalar.choices, key=label_of))


def _in_a_fixed_order(option: Option) -> tuple[str, str, int]:
    return type_name(get_origin(option.kind) or option.kind), repr(option.ranges), len(option.items)


def _length_in(ranges: tuple[object, ...]) -> Length | None:
    return next((it for it in ranges if isinstance(it, Length)), None)


def _packed(make: Callable[[list[object]], object], *parts: object) -> object:
    return make(list(parts))


def _only(parts: list[object]) -> object:
    return parts[0]
