"""Genes to a record, and a record or a row of named values back to genes."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Generic, TypeVar

import attrs
import numpy as np

from genfold.checks.errors import BadValueError, OutsideError, brief, warn
from genfold.problems.naming import by_name
from genfold.records.annotations import annotation_of
from genfold.records.fields import Field, declared_fields, init_variables
from genfold.records.labels import Named
from genfold.spaces import Mixed
from genfold.typed_records.annotations import annotated_names, field_holds_range
from genfold.typed_records.fields import Searched, are_equal, searched

R = TypeVar("R")  # the type of the record


@attrs.frozen
class Codec(Generic[R]):
    """Called with genes, it makes a record. It is a record itself, so it can go to a worker."""

    kind: type[R]
    fields: tuple[tuple[str, Searched], ...]  # by the keywords of the constructor

    @staticmethod
    def of(kind: type[R]) -> "Codec[R]":
        declared = declared_fields(kind) if isinstance(kind, type) else None
        if declared is None:
            raise BadValueError(
                f"typed needs an attrs class, a dataclass or a NamedTuple, not {brief(kind)}"
            )
        declared += [
            each
            for each in init_variables(kind)
            if not each.has_default or field_holds_range(kind, each.name)
        ]
        _refuse_ranges_outside(kind, declared)
        fields = [(field.keyword, read) for field in declared if (read := _read(kind, field))]
        if not fields:
            raise BadValueError(
                f"{kind.__name__} has no field to search: annotate one, as in "
                "rate: Annotated[float, gf.Between(0, 1)]"
            )
        # Those that earlier releases left at their defaults come last, so no other gene moves.
        return Codec(kind, tuple(sorted(fields, key=lambda it: it[1].gene.default is not None)))

    @cached_property
    def space(self) -> Mixed:
        return Mixed(tuple(field.gene for _, field in self.fields))

    def __call__(self, genes: tuple[float, ...]) -> R:
        pairs = zip(self.fields, genes, strict=True)
        return self.kind(**{keyword: field.value(gene) for (keyword, field), gene in pairs})

    def genes_of_record(self, record: R) -> tuple[float, ...]:
        """Give the genes that make this very record again."""
        names = [each.name for each in (*self._declared, *init_variables(self.kind))]
        values = {name: getattr(record, name) for name in names if hasattr(record, name)}
        genes = self._genes(values)
        lost = [each.name for each in init_variables(self.kind) if self(genes) != record]
        if name := self._changed_field(values, genes) or next(iter(lost), None):
            raise BadValueError(
                f"{self.kind.__name__} does not keep {name} as it was given, so no genes can be "
                f"read from {brief(record)}: give a list of genes instead"
            )
        return genes

    def genes_of_row(self, row: Named) -> tuple[float, ...]:
        """Give the genes for a row of values, such as a data frame's."""
        names = {each.keyword: each.name for each in self._declared}
        wanted = [field.gene.name for _, field in self.fields]
        others = [name for name in names.values() if name not in wanted]
        row = {names.get(str(label), label): value for label, value in row.items()}
        values = by_name(self._defaults | row, wanted, others)
        values |= {it.gene.name: it.meant_by(values[it.gene.name]) for _, it in self.fields}
        genes = self._genes(values)
        if name := self._changed_field(values, genes):
            warn(
                f"{self.kind.__name__} changes the {name} that it is given, so a named value is "
                "taken as what its constructor gets: give a list of genes to say so"
            )
        return genes

    def with_defaults(self, genes: Sequence[object]) -> Sequence[object]:
        """Complete genes that were written for a release that searched fewer fields."""
        is_older = len(genes) + len(self._defaults) == len(self.fields)
        return [*genes, *self._defaults.values()] if is_older else genes

    @property
    def _declared(self) -> list[Field]:
        return declared_fields(self.kind) or []

    @property
    def _defaults(self) -> Named:
        """Give the values of the fields that an older guess does not know of."""
        genes = (field.gene for _, field in self.fields)
        return {gene.name: gene.default for gene in genes if gene.default is not None}

    def _genes(self, values: Mapping[str, object]) -> tuple[float, ...]:
        genes = [field.encoded(values.get(field.gene.name)) for _, field in self.fields]
        rounded = tuple(self.space.axes.rounded(np.array(genes, np.float64)).tolist())
        self._check_fixed(values, rounded)
        return rounded

    def _check_fixed(self, values: Mapping[str, object], genes: tuple[float, ...]) -> None:
        """Refuse a value that would be dropped. A default that is new each time is no setting."""
        chosen, one, another = {it.gene.name for _, it in self.fields}, self(genes), self(genes)
        for name in (each.name for each in self._declared):
            if name in chosen or name not in values:
                continue
            default = getattr(one, name)
            if are_equal(default, getattr(another, name)) and not are_equal(values[name], default):
                raise OutsideError(
                    f"{name} is {brief(values[name])}, but it has no range, and so stays at its "
                    f"default, {brief(default)}: give it a range with Between, or leave it out"
                )

    def _changed_field(self, values: Mapping[str, object], genes: tuple[float, ...]) -> str | None:
        """Name a field that a converter or `__post_init__` would change once more."""
        record = self(genes)
        for (_, field), gene in zip(self.fields, genes, strict=True):
            name = field.gene.name
            kept = getattr(record, name, values.get(name))
            if not (are_equal(kept, field.value(gene)) or are_equal(kept, values.get(name))):
                return name
        return None


def _read(kind: type, field: Field) -> Searched | None:
    try:
        return searched(field, annotation_of(kind, field.name))
    except BadValueError:
        raise
    except NameError as error:
        raise BadValueError(
            f"the field {field.name}: its annotation cannot be read ({error}). Define that name at "
            "the top level of the module, or call typed in the function that defines it"
        ) from None
    except Exception as error:  # such as Queue[str], which only a type checker can read
        is_harmless = isinstance(error, TypeError) and not field_holds_range(kind, field.name)
        if field.has_default and is_harmless:
            return None
        raise BadValueError(
            f"the field {field.name}: its annotation cannot be read ({error!r})"
        ) from None


def _refuse_ranges_outside(kind: type, declared: list[Field]) -> None:
    for name in annotated_names(kind):
        if name not in {field.name for field in declared} and field_holds_range(kind, name):
            raise BadValueError(
                f"the field {name}: it has a range, but cannot be searched, for the constructor of "
                f"{kind.__name__} does not take it. Make it an ordinary field; a subclass needs "
                "the decorator too"
            )
