"""Between the rows of a space of trees and the user's values."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property, partial

import attrs

from genfold.checks.errors import BadValueError, OutsideError
from genfold.reading.cells import read_cell
from genfold.reading.labels import Named
from genfold.sources.draws import Draws
from genfold.sources.seeded import Seeded
from genfold.spaces.base import WHOLE
from genfold.spaces.trees.forms import ROOT, Nodes
from genfold.spaces.trees.grammar import Combine
from genfold.spaces.trees.growing import grown
from genfold.spaces.trees.space import Trees
from genfold.spaces.trees.text import text_of
from genfold.typed_records.annotations import everything_in, parts_of, unwrap
from genfold.typed_records.audit import audit
from genfold.typed_records.codec import Codec, Fill
from genfold.typed_records.layout import Row
from genfold.typed_records.options import record_in
from genfold.typed_records.products import Product, Searched
from genfold.typed_records.sums import Slot
from genfold.typed_records.trees.bounds import space_of
from genfold.typed_records.trees.encoding import Encoder
from genfold.typed_records.trees.reader import Maker, grammar_of


@attrs.frozen
class TreeCodec(Codec[object]):
    _space: Trees
    makers: tuple[Maker, ...]

    @staticmethod
    def of(annotation: object) -> "TreeCodec":
        """A record around the trees has a column for each field, unless it contains itself."""
        record = record_in(unwrap(annotation).kind)
        inside = everything_in(parts_of(record), parts_of)
        in_columns = record is not None and not any(part is record for part in inside)
        grammar, makers = grammar_of(annotation, in_columns)
        codec = TreeCodec(space_of(grammar, in_columns), makers)
        for maker in makers:
            if isinstance(maker.whole, Product):
                fields = tuple(map(codec._with_an_example, maker.whole.fields))
                audit(attrs.evolve(maker.whole, fields=fields))
        return codec

    @property
    def space(self) -> Trees:
        return self._space

    @property
    def name(self) -> str:
        return self.space.grammar.forms[0].name if self.space.fields else WHOLE

    def __call__(self, genes: tuple[float, ...]) -> object:
        return self._value(self.space.tree(genes).nodes)

    def genes(self, value: object) -> Sequence[float]:
        return self._genes(self._encoder.nodes(WHOLE, ROOT, value))

    def genes_of_row(self, row: Named, fill: Fill) -> Sequence[float]:
        if not (self.space.fields or WHOLE in row):
            raise BadValueError(f"give the tree itself, or its text under the name {WHOLE!r}")
        return super().genes_of_row(row, fill)

    def cells(self, genes: tuple[float, ...]) -> Iterator[tuple[str, object]]:
        grammar = self.space.grammar
        for column, nodes in self.space.columns(genes).items():
            is_plain = grammar.forms[nodes[0][0]].kind == "value"
            yield column, self._plain_cell(nodes) if is_plain else text_of(grammar, nodes)

    def genes_in(self, row: Row) -> Sequence[float]:
        has_fields = bool(self.space.fields)
        nodes: Nodes = ((0, ()),) if has_fields else ()
        sorts = self.space.grammar.forms[0].slots if has_fields else (ROOT,)
        for column, sort in zip(self.columns, sorts, strict=True):
            nodes += read_cell(row, column, partial(self._encoder.nodes_in_cell, column, sort))
        return self._genes(nodes)

    @cached_property
    def _encoder(self) -> Encoder:
        return Encoder(self.space, self.makers)

    def _value(self, nodes: Nodes) -> object:
        return self._space.grammar.fold(nodes, self._combines)

    @cached_property
    def _combines(self) -> list[Combine[object]]:
        return list(map(Maker.combine, self.makers, self.space.grammar.forms))

    def _plain_cell(self, nodes: Nodes) -> object:
        ((form, numbers),) = nodes
        return next(self.makers[form].scalars[0].cells(numbers))[1]

    def _genes(self, nodes: Nodes) -> Sequence[float]:
        if self.space.grammar.tree(nodes) is None:
            raise OutsideError("the value has more records than its Size allows")
        return self.space.population([nodes])[0].genes

    def _with_an_example(self, field: Searched) -> Searched:
        """Put a small value in a slot, so that the audit can build records."""
        if isinstance(slot := field.layout, Slot):
            with suppress(Exception):  # whatever a user's validation raises
                nodes = grown(self.space.grammar, slot.sort, 0, Draws(Seeded(0)))
                return attrs.evolve(field, layout=Slot(self._value(nodes), slot.sort))
        return field
