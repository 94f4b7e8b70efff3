"""The layout of a record: those of its fields, side by side."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, reduce
from typing import Generic, TypeVar

import attrs

from genfold.checks.errors import BadValueError, OutsideError, brief
from genfold.reading.fields import (
    Field,
    are_equal,
    constructor_fields,
    declared_fields,
    default_of,
    fields_of,
    init_variables,
)
from genfold.spaces import Mixed
from genfold.spaces.mixed import product_of
from genfold.typed_records.layout import Layout, Row, slices_of

R = TypeVar("R")  # the type of the record

_MANY_FIELDS = 100


@attrs.frozen
class Default:
    """Called, it makes a field's default afresh. It holds no factory, which might not pickle."""

    owner: type
    name: str
    path: tuple[str, ...] = ()  # on to a field of that default, and so on

    def __call__(self) -> object:
        field = next(each for each in constructor_fields(self.owner) if each.name == self.name)
        return reduce(getattr, self.path, default_of(field))


@attrs.frozen
class Searched:
    name: str
    keyword: str  # by which the record's constructor takes it
    layout: Layout
    late_default: Default | None = None  # at which earlier releases left it


@attrs.frozen
class LeftOut:
    """A field that stays at its default."""

    name: str
    cause: str


@attrs.frozen
class Product(Generic[R]):
    name: str  # the outermost record has none
    kind: type[R]
    fields: tuple[Searched, ...]
    default: Default | None = None  # a record, which gives the fields that are not searched
    left_out: tuple[LeftOut, ...] = attrs.field(default=(), eq=False)

    @cached_property
    def space(self) -> Mixed:
        return product_of([it.layout.space for it in self.fields])

    @cached_property
    def _parts(self) -> list[tuple[Searched, Layout, slice]]:
        slices = slices_of([it.layout for it in self.fields])
        return [(it, it.layout, own) for it, own in zip(self.fields, slices, strict=True)]

    def value(self, genes: Sequence[float]) -> R:
        return self.make(*[layout.value(genes[own]) for _, layout, own in self._parts])

    @cached_property
    def make(self) -> Callable[..., R]:
        """Give the function that makes a record from a value for each field that is searched."""
        return self.kind if self._is_in_order else self._by_keywords

    def _by_keywords(self, *values: object) -> R:
        named = dict(zip(self._keywords, values, strict=True))
        return self.kind(**(fields_of(self.default()) | named if self.default else named))

    @cached_property
    def _keywords(self) -> list[str]:
        return [it.keyword for it in self.fields]

    def given(self, genes: Sequence[float]) -> Row:
        """Give the values that the constructor gets, by the names of their fields."""
        return {field.name: layout.value(genes[own]) for field, layout, own in self._parts}

    @cached_property
    def _is_in_order(self) -> bool:
        """Tell whether the fields can go by position. Python matches keywords in quadratic time."""
        is_tuple = issubclass(self.kind, tuple)
        code = getattr(self.kind.__new__ if is_tuple else self.kind.__init__, "__code__", None)
        positional = list(code.co_varnames[1 : code.co_argcount]) if code else []
        is_plain = type(self.kind) is type and (is_tuple or self.kind.__new__ is object.__new__)
        may_go_so = self.default is None and (is_plain or len(self.fields) > _MANY_FIELDS)
        return may_go_so and positional[: len(self.fields)] == self._keywords

    def genes(self, value: object) -> list[float]:
        """Give the genes that make this very record again."""
        if type(value) is not self.kind and (self.name or not isinstance(value, self.kind)):
            raise OutsideError(f"{self.name} is {brief(value)}, and must be a {self.kind.__name__}")
        names = [each.name for each in constructor_fields(self.kind)]
        values = {name: getattr(value, name) for name in names if hasattr(value, name)}
        genes = self.genes_of_fields(values)
        unkept = init_variables(self.kind)
        lost = unkept[0].name if unkept and not are_equal(self.value(genes), value) else None
        if name := self.changed_field(values, genes) or lost:
            raise BadValueError(
                f"{self.kind.__name__} does not keep {name} as it was given, so no genes can be "
                f"read from {brief(value)}: give a list of genes instead"
            )
        return genes

    def cells(self, genes: Sequence[float]) -> Iterator[tuple[str, object]]:
        for _, layout, own in self._parts:
            yield from layout.cells(genes[own])

    def genes_in(self, row: Row) -> list[float]:
        if isinstance(whole := row.get(self.name), self.kind):
            return self.genes(whole)
        return [gene for it in self.fields for gene in it.layout.genes_in(row)]

    @property
    def declared(self) -> list[Field]:
        return declared_fields(self.kind) or []

    def genes_of_fields(self, values: Row) -> list[float]:
        genes = [gene for it in self.fields for gene in it.layout.genes(values.get(it.name))]
        self.check_fixed(values, list(self.given(genes).values()))
        return genes

    def changed_field(self, values: Row, genes: Sequence[float]) -> str | None:
        """Name a field that a converter or `__post_init__` would change once more."""
        record = self.value(genes)
        for field, layout, own in self._parts:
            kept = getattr(record, field.name, values.get(field.name))
            is_as_given = are_equal(kept, values.get(field.name))
            if not (is_as_given or _is_made_by(layout, genes[own], kept)):
                return field.name
        return None

    def check_fixed(self, values: Row, parts: Sequence[object]) -> None:
        """Refuse a value that would be dropped. A default that is new each time is no setting."""
        searched = {it.name for it in self.fields}
        one, another = self.make(*parts), self.make(*parts)
        for name in (each.name for each in self.declared):
            if name in searched or name not in values:
                continue
            default = getattr(one, name)
            if are_equal(default, getattr(another, name)) and not are_equal(values[name], default):
                raise OutsideError(
                    f"{dotted(self.name, name)} is {brief(values[name])}, but it has no range, and "
                    f"so stays at its default, {brief(default)}: give it a range with Between, or "
                    "leave it out"
                )


def _is_made_by(layout: Layout, genes: Sequence[float], kept: object) -> bool:
    """Tell whether the genes give this value. A class that defines no equality cannot deny it."""
    made = layout.value(genes)
    return are_equal(kept, made) or not are_equal(made, layout.value(genes))


def dotted(outer: str, name: str) -> str:
    return f"{outer}.{name}" if outer else name
