"""`typed`: the problem of finding the best value of a record type."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Generic, cast, overload

import attrs

from genfold.checks.errors import BadValueError, brief
from genfold.core.archive.best import Best
from genfold.core.state import State
from genfold.problems.guesses import chromosome_of
from genfold.problems.identity import objective_key
from genfold.problems.objectives import decoding
from genfold.problems.problem import Objective, Problem, Verdict, no_objective
from genfold.reading.labels import named
from genfold.records.details import Goal
from genfold.records.population import Chromosome, Population
from genfold.records.readings import Result
from genfold.records.scored import Scored
from genfold.typed_records.codec import Codec, Fill
from genfold.typed_records.codecs import codec_for
from genfold.typed_records.layout import Row
from genfold.typed_records.products import R
from genfold.typed_records.record_codec import default_genes, guessed_genes

if TYPE_CHECKING:
    from typing_extensions import TypeForm


@attrs.frozen(repr=False)
class Typed(Problem[float], Generic[R]):
    """A problem made by `typed`. `decode` and `encode` go between its genes and its values.

    Each number or choice is one float gene. A union has a gene for its branch, and then those of
    every branch. Genes follow the fields, but a record, a union or a tuple with a default comes
    last. If a constructor alters a searched field, give your guesses as lists of genes.
    """

    _codec: Codec[R] = attrs.field(kw_only=True)

    def decode(self, chromosome: Chromosome[float] | Best[float] | Iterable[float]) -> R:
        """Give the record that a chromosome stands for. Its genes, or a run's `best`, do too."""
        if isinstance(chromosome, State | Scored | Population):
            raise BadValueError(
                "decode takes one chromosome, such as state.best or state.top(3).population[0], "
                f"not a {type(chromosome).__name__}"
            )
        genes = chromosome.genes if isinstance(chromosome, Chromosome | Best) else chromosome
        problem: Typed[R] = self
        if isinstance(genes, list | tuple) and len(genes) < self.space.length:
            earlier = self._earlier()  # these may be from a run that an earlier release saved
            problem = earlier if earlier and len(genes) == earlier.space.length else self
        return self._codec(chromosome_of(problem, genes)[0].genes)

    def encode(self, record: R) -> Chromosome[float]:
        """Give the chromosome of a record, or name the field that is outside its range."""
        return Chromosome(tuple(self._codec.genes(record)))

    def _gene_names(self) -> tuple[str, ...]:
        return self._codec.columns

    def _genes_of(self, given: object) -> object:
        return self._completed(given, default_genes)

    def _genes_of_guess(self, guess: object) -> object:
        return self._completed(guess, guessed_genes)

    def _completed(self, given: object, fill: Fill) -> object:
        if self._codec.is_value(given):
            given = self._codec.genes(given)
        elif (row := named(given)) is not None:
            return self._codec.genes_of_row(row, fill)
        genes = given.genes if isinstance(given, Chromosome | Best) else given
        return self._codec.completed(genes, fill) if isinstance(genes, list | tuple) else genes

    def _values_of(self, genes: tuple[float, ...]) -> Sequence[object]:
        return list(map(dict(self._codec.cells(genes)).get, self._gene_names()))

    def _genes_in(self, row: Row) -> Sequence[object]:
        return self._codec.genes_in(row)

    def _lenient(self) -> "Typed[R]":
        return attrs.evolve(self, codec=self._codec.lenient)

    def _earlier(self) -> "Typed[R] | None":
        codec = self._codec.earlier
        return None if codec is None else attrs.evolve(self, space=codec.space, codec=codec)

    def __repr__(self) -> str:
        return f"Typed({self._codec.name}, {self.space})"


@attrs.frozen
class _OfRecord(Generic[R]):
    """A test of records, as a test of genes."""

    test: Callable[[R], Verdict] = attrs.field(eq=objective_key)
    codec: Codec[R]

    def __call__(self, genes: tuple[float, ...]) -> Verdict:
        try:
            record = self.codec(genes)
        except ValueError:  # the record's own validation has refused these values
            return False
        return self.test(record)


@attrs.frozen
class _RepairOfRecord(Generic[R]):
    """A repair of records, as a repair of genes."""

    repair: Callable[[R], R] = attrs.field(eq=objective_key)
    codec: Codec[R]

    def __call__(self, genes: tuple[float, ...]) -> Sequence[float]:
        try:
            record = self.codec(genes)
        except ValueError:  # its own validation refuses it, so it is for `where` to turn away
            return genes
        mended = self.repair(record)
        try:
            return self.codec.genes_after_repair(genes, mended)
        except BadValueError as error:
            raise BadValueError(f"what repair returned: {error}") from None


# Two signatures, since mypy infers nothing from `type[R] | TypeForm[R]`.
@overload
def typed(
    record: type[R],
    objective: Callable[[R], Result] | None = None,
    maximize: bool = False,
    target: float | None = None,
    *,
    goals: Sequence[Goal] | Mapping[str, Goal] = (),
    where: Callable[[R], Verdict] | None = None,
    repair: Callable[[R], R] | None = None,
) -> Typed[R]: ...
@overload
def typed(
    record: "TypeForm[R]",
    objective: Callable[[R], Result] | None = None,
    maximize: bool = False,
    target: float | None = None,
    *,
    goals: Sequence[Goal] | Mapping[str, Goal] = (),
    where: Callable[[R], Verdict] | None = None,
    repair: Callable[[R], R] | None = None,
) -> Typed[R]: ...
def typed(
    record: object,
    objective: Callable[[R], Result] | None = None,
    maximize: bool = False,
    target: float | None = None,
    *,
    goals: Sequence[Goal] | Mapping[str, Goal] = (),
    where: Callable[[R], Verdict] | None = None,
    repair: Callable[[R], R] | None = None,
) -> Typed[R]:
    """Make a problem whose space is read from a record's annotations. The objective gets a record.

    So do `where` and `repair`, which gives one back. The other arguments are those of `Problem`. If
    there is a `where`, a record whose constructor raises a `ValueError` fails it.

    The record is an attrs class, a dataclass or a NamedTuple, or any type that a field may have: a
    number with `Between`; a `bool`, a `Literal` or an `Enum`; a tuple annotated with a space; a
    list or a tuple with a `Length`; or records, tuples and unions of these, which may contain each
    other. A field with a default and nothing to search keeps its default.

    >>> from typing import Annotated, NamedTuple
    >>> import genfold as gf
    >>> class Box(NamedTuple):
    ...     side: Annotated[int, gf.Between(1, 9)]
    ...     lid: bool
    >>> problem = typed(Box, lambda box: abs(box.side**3 - 64) + box.lid)
    >>> problem.decode(gf.solve(problem).best.chromosome)
    Box(side=4, lid=False)
    """
    codec = cast(Codec[R], codec_for(record))  # it makes values of that type
    for name, function in ("objective", objective), ("where", where), ("repair", repair):
        if not (function is None or callable(function)):
            raise BadValueError(f"{name} must be a function, not {brief(function)}")
    of_genes = no_objective if objective is None else decoding(objective, codec)
    return Typed(
        codec.space,
        cast(Objective[float], of_genes),  # as for any Problem, a tuple of scores is allowed too
        maximize,
        target,
        goals=cast(tuple[Goal, ...], goals),  # Problem checks them, and makes them a tuple
        where=None if where is None else _OfRecord(where, codec),
        repair=None if repair is None else _RepairOfRecord(repair, codec),
        codec=codec,
    )
