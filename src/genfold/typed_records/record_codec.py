"""Genes to the outermost record, and a record or a row of named values back to genes."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property

import attrs

from genfold.checks.errors import BadValueError, OutsideError, brief, warn
from genfold.problems.naming import by_name
from genfold.reading.fields import are_equal, by_content
from genfold.reading.labels import Named
from genfold.spaces import Mixed
from genfold.typed_records.codec import Codec, Fill
from genfold.typed_records.layout import Row
from genfold.typed_records.products import Product, R, Searched
from genfold.typed_records.scalars import Scalar


@attrs.frozen
class RecordCodec(Codec[R]):
    """A *late* field is one that earlier releases left at its default.

    Those come last, so that no other gene has moved, and genes or rows that lack them get the
    defaults.
    """

    layout: Product[R]

    @staticmethod
    def of(layout: Product[R]) -> "RecordCodec[R]":
        late_last = tuple(sorted(layout.fields, key=lambda it: it.late_default is not None))
        return RecordCodec(attrs.evolve(layout, fields=late_last))

    @property
    def name(self) -> str:
        return self.layout.kind.__name__

    @cached_property
    def space(self) -> Mixed:
        """Give the layout's space, in which the late genes note their defaults, if those fit."""
        space = self.layout.space
        try:
            defaults = [gene for it in self._late for gene in default_genes(it)]
        except BadValueError:
            return space
        early = space.length - len(defaults)
        kept, late = space.genes[:early], space.genes[early:]
        noted = (attrs.evolve(gene, default=it) for gene, it in zip(late, defaults, strict=True))
        return attrs.evolve(space, genes=(*kept, *noted))

    @cached_property
    def earlier(self) -> "RecordCodec[R] | None":
        """Give the codec that leaves the late fields at their defaults, if there are any."""
        early = tuple(it for it in self.layout.fields if not it.late_default)
        return (
            RecordCodec(attrs.evolve(self.layout, fields=early)) if early and self._late else None
        )

    def _for_length(self, length: int) -> "RecordCodec[R]":
        return self.earlier if self.earlier and length == self.earlier.space.length else self

    def __call__(self, genes: tuple[float, ...]) -> R:
        return self._for_length(len(genes)).layout.value(genes)

    def is_value(self, given: object) -> bool:
        return isinstance(given, self.layout.kind)

    def genes(self, record: object) -> list[float]:
        """Give the genes of a record. If its late defaults are out of range, those have none."""
        if not self.is_value(record):
            raise BadValueError(f"wanted a record of {self.name}, not {brief(record)}")
        try:
            return self.layout.genes(record)
        except OutsideError:
            if self.earlier and all(_is_at_default(record, it) for it in self._late):
                return self.earlier.layout.genes(record)
            raise

    def genes_after_repair(self, before: tuple[float, ...], record: object) -> Sequence[float]:
        """Most need no repair. Named tuples of two branches may be equal, so types count there."""
        old = self(before)  # afresh, for a repair may change its record in place
        if are_equal(record, old) and not (
            self.space.branches and by_content(record) != by_content(old)
        ):
            return before
        return self._for_length(len(before)).genes(record)

    def cells(self, genes: tuple[float, ...]) -> Iterable[tuple[str, object]]:
        return self.layout.cells(genes)

    def genes_in(self, row: Row) -> list[float]:
        return self.layout.genes_in(row)

    def genes_of_row(self, row: Named, fill: Fill) -> list[float]:
        """Give the genes for a row of values, by field or by the log's columns."""
        fields, layout = self.layout.fields, self.layout
        names = {each.keyword: each.name for each in layout.declared}
        columns = {part: None for gene in self.space.genes for part in _prefixes(gene.name)}
        row = _flat({names.get(str(label), label): value for label, value in row.items()}, columns)
        wanted = [it.name for it in fields if isinstance(it.layout, Scalar) and not it.late_default]
        given = by_name(row, wanted, dict.fromkeys(names.values()) | columns)
        values = given | {it.name: _value_in(given, it, fill) for it in fields}
        genes = layout.genes_of_fields(values)
        if name := layout.changed_field(values, genes):
            warn(
                f"{layout.kind.__name__} changes the {name} that it is given, so a named value is "
                "taken as what its constructor gets: give a list of genes to say so"
            )
        return genes

    def completed(self, genes: Sequence[object], fill: Fill) -> Sequence[object]:
        """Add the late genes to genes that lack them."""
        if self._for_length(len(genes)) is self:
            return genes
        return [*genes, *(gene for it in self._late for gene in fill(it))]

    @property
    def _late(self) -> list[Searched]:
        return [it for it in self.layout.fields if it.late_default and it.layout.space.length]


def default_genes(searched: Searched) -> list[float]:
    return searched.layout.genes(_default(searched))


def guessed_genes(searched: Searched) -> list[float]:
    """A guess has no score yet, and so may be moved into the range."""
    try:
        return default_genes(searched)
    except BadValueError as error:
        warn(f"by its default {error}, so the guess gets the middle of that range: give it a value")
        rest: list[float] = searched.layout.space.rest.tolist()
        return rest


def _value_in(row: Row, searched: Searched, fill: Fill) -> object:
    name, layout = searched.name, searched.layout
    if searched.late_default and not any(name in _prefixes(column) for column in row):
        return layout.value(fill(searched))
    if isinstance(layout, Scalar):
        return layout.meant_by(row[name])
    return layout.value(layout.genes_in(row))


def _default(searched: Searched) -> object:
    return searched.late_default and searched.late_default()


def _is_at_default(record: object, searched: Searched) -> bool:
    return are_equal(getattr(record, searched.name, None), _default(searched))


def _flat(row: Named, columns: Collection[str]) -> Named:
    """Read {"scaler": {"size": 3}} as {"scaler.size": 3}."""
    flat: Named = {}
    for label, value in row.items():
        inner = value.items() if isinstance(value, Mapping) else ()
        nested: Named = {f"{label}.{name}": each for name, each in inner}
        flat |= _flat(nested, columns) if any(it in columns for it in nested) else {label: value}
    return flat


def _prefixes(column: str) -> list[str]:
    """Give "a" and "a.b" for "a.b"."""
    parts = column.split(".")
    return [".".join(parts[: end + 1]) for end in range(len(parts))]
