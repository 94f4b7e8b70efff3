"""`typed`: the problem of finding the best value of a record type."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Generic, cast

import attrs

from genfold.checks.errors import BadValueError, brief
from genfold.problems.guesses import chromosome_of
from genfold.problems.objectives import decoding
from genfold.problems.problem import Objective, Problem, no_objective
from genfold.records.details import Goal
from genfold.records.labels import named
from genfold.records.population import Chromosome
from genfold.records.readings import Result
from genfold.typed_records.codec import Codec, R


@attrs.frozen(repr=False)
class Typed(Problem[float], Generic[R]):
    """A problem made by `typed`. Its genes are the record's searched fields, in their order."""

    _codec: Codec[R] = attrs.field(kw_only=True)

    def decode(self, chromosome: Chromosome[float] | Iterable[float]) -> R:
        """Give the record that a chromosome, or its genes, stands for."""
        return self._codec(chromosome_of(self, chromosome)[0].genes)

    def encode(self, record: R) -> Chromosome[float]:
        """Give the chromosome of a record, or name the field that is outside its range."""
        if not isinstance(record, self._codec.kind):
            raise BadValueError(f"encode needs a {self._codec.kind.__name__}, not {brief(record)}")
        return Chromosome(self._codec.genes_of_record(record))

    def _gene_names(self) -> tuple[str, ...]:
        return tuple(gene.name for gene in self._codec.space.genes)

    def _genes_of(self, guess: object) -> object:
        if isinstance(guess, self._codec.kind):
            return self._codec.genes_of_record(guess)
        if (row := named(guess)) is not None:
            return self._codec.genes_of_row(row)
        genes = guess.genes if isinstance(guess, Chromosome) else guess
        return self._codec.with_defaults(genes) if isinstance(genes, list | tuple) else genes

    def _values_of(self, genes: tuple[float, ...]) -> Sequence[object]:
        return [
            field.value(gene) for (_, field), gene in zip(self._codec.fields, genes, strict=True)
        ]

    def _gene_in(self, place: int, cell: object) -> object:
        return self._codec.fields[place][1].gene_in(cell)

    def __repr__(self) -> str:
        return f"Typed({self._codec.kind.__name__}, {self.space})"


def typed(
    record: type[R],
    objective: Callable[[R], Result] | None = None,
    maximize: bool = False,
    target: float | None = None,
    *,
    goals: Sequence[Goal] | Mapping[str, Goal] = (),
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
    codec = Codec.of(record)
    if not (objective is None or callable(objective)):
        raise BadValueError(f"objective must be a function, not {brief(objective)}")
    of_genes = no_objective if objective is None else decoding(objective, codec)
    return Typed(
        codec.space,
        cast(Objective[float], of_genes),  # as for any Problem, a tuple of scores is allowed too
        maximize,
        target,
        goals=cast(tuple[Goal, ...], goals),  # Problem checks them, and makes them a tuple
        codec=codec,
    )
