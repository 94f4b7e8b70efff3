"""`typed`: the problem of finding the best value of a record type."""

from collections.abc import Callable, Iterable, Sequence
from typing import Generic, TypeVar, cast

import attrs
import numpy as np

from genfold.checks.errors import BadValueError, brief
from genfold.problems.objectives import decoding
from genfold.problems.problem import Objective, Problem, no_objective
from genfold.records.fields import Field, annotation_of, by_content, declared_fields, fields_of
from genfold.records.outcomes import Result
from genfold.records.population import Chromosome, Population
from genfold.records.scored import Goal
from genfold.spaces import Mixed
from genfold.typed_records.fields import Searched, searched

R = TypeVar("R")  # the type of the record


@attrs.frozen
class _Decoder(Generic[R]):
    """Makes records. It is a record itself, so that it can go to a worker process."""

    kind: type[R]
    fields: tuple[tuple[str, Searched], ...]  # by the keywords of the constructor

    def __call__(self, genes: tuple[float, ...]) -> R:
        pairs = zip(self.fields, genes, strict=True)
        return self.kind(**{keyword: field.value(gene) for (keyword, field), gene in pairs})


@attrs.frozen(repr=False)
class Typed(Problem[float], Generic[R]):
    """A problem made by `typed`. Its genes are the record's searched fields, in their order."""

    _decoder: _Decoder[R] = attrs.field(kw_only=True)

    def decode(self, chromosome: Chromosome[float] | Iterable[float]) -> R:
        """Give the record that a chromosome, or its genes, stands for."""
        return self._decoder(self.space.admit(Population.of([chromosome]))[0].genes)

    def encode(self, record: R) -> Chromosome[float]:
        """Give the chromosome of a record, or name the field that is outside its range."""
        decoder = self._decoder
        if not isinstance(record, decoder.kind):
            raise BadValueError(f"encode needs a {decoder.kind.__name__}, not {brief(record)}")
        values = fields_of(record)
        genes = [field.encoded(values.pop(keyword)) for keyword, field in decoder.fields]
        chromosome = Chromosome[float](_space_of(decoder).axes.rounded(np.array(genes, np.float64)))
        for name, default in fields_of(decoder(chromosome.genes)).items():
            if name in values and not _are_equal(values[name], default):
                raise BadValueError(
                    f"{name} is {brief(values[name])}, but it has no range, and so stays at its "
                    f"default, {brief(default)}: give it a range with Between, or leave it out"
                )
        return chromosome

    def _genes_of(
        self, guess: Iterable[float] | Chromosome[float]
    ) -> Iterable[float] | Chromosome[float]:
        return self.encode(guess) if isinstance(guess, self._decoder.kind) else guess

    def __repr__(self) -> str:
        return f"Typed({self._decoder.kind.__name__}, {self.space})"


def typed(
    record: type[R],
    objective: Callable[[R], Result] | None = None,
    maximize: bool = False,
    target: float | None = None,
    *,
    goals: Sequence[Goal] = (),
) -> Typed[R]:
    """Make a problem whose space is read from a record's annotations. The objective gets a record.

    >>> from typing import Annotated, NamedTuple
    >>> import genfold as gf
    >>> class Box(NamedTuple):
    ...     side: Annotated[int, gf.Between(1, 9)]
    ...     lid: bool
    >>> problem = typed(Box, lambda box: abs(box.side**3 - 64) + box.lid)
    >>> problem.decode(gf.solve(problem).best.chromosome)
    Box(side=4, lid=False)
    """
    declared = declared_fields(record) if isinstance(record, type) else None
    if declared is None:
        raise BadValueError(
            f"typed needs an attrs class, a dataclass or a NamedTuple, not {brief(record)}"
        )
    fields = [(field.keyword, read) for field in declared if (read := _read(record, field))]
    if not fields:
        raise BadValueError(
            f"{record.__name__} has no field to search: annotate one, as in "
            "rate: Annotated[float, gf.Between(0, 1)]"
        )
    if not (objective is None or callable(objective)):
        raise BadValueError(f"objective must be a function, not {brief(objective)}")
    decoder = _Decoder(record, tuple(fields))
    of_genes = no_objective if objective is None else decoding(objective, decoder)
    return Typed(
        _space_of(decoder),
        cast(Objective[float], of_genes),  # as for any Problem, a tuple of scores is allowed too
        maximize,
        target,
        goals=cast(tuple[Goal, ...], goals),  # Problem checks them, and makes them a tuple
        decoder=decoder,
    )


def _read(record: type, field: Field) -> Searched | None:
    try:
        annotation = annotation_of(record, field.name)
    except NameError as error:
        raise BadValueError(
            f"the field {field.name}: its annotation cannot be read ({error}). Define that name at "
            "the top level of the module, or call typed in the function that defines it"
        ) from None
    return searched(field.name, annotation, field.has_default)


def _space_of(decoder: _Decoder[R]) -> Mixed:
    return Mixed(tuple(field.gene for _, field in decoder.fields))


def _are_equal(value: object, default: object) -> bool:
    try:
        return value is default or bool(value == default)
    except ValueError:  # arrays do not say yes or no
        return by_content(value) == by_content(default)
