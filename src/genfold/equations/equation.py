"""`equation`: the problem of making some conditions hold."""

import math
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial

import attrs

from genfold.arrays.types import INT64
from genfold.checks.errors import BadValueError, brief
from genfold.checks.settings import whole_number
from genfold.equations.misses import Misses
from genfold.equations.parser import parse
from genfold.equations.readings import warn_of_functions
from genfold.equations.refusal import Refusal
from genfold.equations.tree import Number, Power, Variable, nodes, show_condition
from genfold.problems.objectives import Batched
from genfold.problems.problem import Problem
from genfold.records.population import Chromosome
from genfold.spaces import Integers

_LEAST_DEFAULT_HIGH = 30


@attrs.frozen(repr=False)
class Equation(Problem[int]):
    """A problem made by `equation`. Its genes are the variables, in order of first use."""

    _misses: Misses = attrs.field(kw_only=True)

    @property
    def names(self) -> tuple[str, ...]:
        """The variables' names."""
        return self._misses.names

    @property
    def ranges(self) -> dict[str, tuple[int, int]]:
        """Each variable's lowest and highest value."""
        space = self.space if isinstance(self.space, Integers) else self._misses.space
        return dict(zip(self.names, zip(space.low, space.high, strict=True), strict=True))

    def values(self, chromosome: Chromosome[int]) -> dict[str, int]:
        """Give a chromosome's genes by name."""
        if len(chromosome.genes) != len(self.names):
            raise BadValueError(
                f"{brief(chromosome.genes)} is not one value each for {brief(self.names)}"
            )
        return dict(zip(self.names, chromosome.genes, strict=True))

    def _is_equation(self) -> bool:
        return True

    def _gene_names(self) -> tuple[str, ...]:
        return self.names

    def __str__(self) -> str:
        """Show how the text was read."""
        return "; ".join(map(show_condition, self._misses.conditions))

    def __repr__(self) -> str:
        return f"Equation({brief(str(self))}, {self.space})"


def misses_of(problem: Equation) -> Misses:
    """Open an equation to the layers above. The tree is no part of the public API."""
    return problem._misses


def equation(
    text: str | Sequence[str],
    low: int = 0,
    high: int | None = None,
    *,
    ranges: Mapping[str, tuple[int, int]] | None = None,
) -> Equation:
    """Read an equation, an inequality or a system over integers, as a problem with target 0.

    Variables that `ranges` does not name go from `low` to `high`. By default `high` is the largest
    number in the text, and at least 30.

    >>> problem = equation("x + y = 10; x - y = 2", ranges={"y": (0, 5)})
    >>> problem.ranges
    {'x': (0, 30), 'y': (0, 5)}
    >>> problem.objective((6, 4)), problem.objective((6, 5))
    (0.0, 2.0)
    """
    return _read(text, partial(_space, low=low, high=high, ranges=ranges or {}))


def equation_in(texts: Sequence[str], space: Integers) -> Equation:
    """Read an equation whose ranges are known already, as those of a saved run are."""

    def fitting(names: tuple[str, ...], numbers: list[Number]) -> Integers:
        if space.length != len(names):
            raise BadValueError(f"{space} is not the space of the variables {brief(names)}")
        return space

    return _read(texts, fitting)


def _read(
    text: str | Sequence[str], space_for: Callable[[tuple[str, ...], list[Number]], Integers]
) -> Equation:
    texts = [text] if isinstance(text, str) else text
    if not isinstance(texts, Sequence) or not all(isinstance(part, str) for part in texts):
        raise BadValueError(f"an equation is a text or a list of texts, not {brief(text)}")
    whole = "; ".join(texts)
    try:
        conditions = parse(whole)
        tree = list(nodes(*(side for each in conditions for side in (each.left, each.right))))
        names = tuple(dict.fromkeys(node.name for node in tree if isinstance(node, Variable)))
        if not names:
            raise Refusal(0, "there is no variable to solve for: write one, as in x + 4 = 7")
        warn_of_functions(names)
        space = space_for(names, [node for node in tree if isinstance(node, Number)])
        misses = Misses.of(
            conditions, names, space, [node for node in tree if isinstance(node, Power)]
        )
    except Refusal as refusal:
        raise refusal.shown_in(whole) from None
    return Equation(space, Batched[int](misses), target=0, misses=misses)


def _space(
    names: tuple[str, ...],
    numbers: list[Number],
    *,
    low: int,
    high: int | None,
    ranges: Mapping[str, tuple[int, int]],
) -> Integers:
    named = _by_name(ranges, names)
    if high is not None:
        Integers(low, high, 1)  # bad bounds are refused even if no variable uses them
    elif len(named) < len(names):
        high = _default_high(numbers)
        if whole_number("low", low) > high:
            raise BadValueError(
                f"low {brief(low)} is above the default high, {high}: give a high too"
            )
    return Integers([named.get(name) or (low, high or 0) for name in names])


def _default_high(numbers: Iterable[Number]) -> int:
    high = max([_LEAST_DEFAULT_HIGH, *(math.ceil(number.value) for number in numbers)])
    if high not in INT64:
        raise BadValueError(
            f"the default range would end at {brief(high)}, which does not fit in 64 bits: "
            "give one with --range (high= in Python)"
        )
    return high


def _by_name(
    ranges: Mapping[str, tuple[int, int]], names: tuple[str, ...]
) -> dict[str, tuple[int, int]]:
    """Check the ranges, and key them as the equation spells the names: x3 also finds x₃."""
    if not isinstance(ranges, Mapping):
        raise BadValueError(f"ranges must map names to (low, high), not {brief(ranges)}")
    spellings = {unicodedata.normalize("NFKC", name): name for name in names}
    named = {}
    for given, bounds in ranges.items():
        name = spellings.get(unicodedata.normalize("NFKC", str(given)))
        if name is None:
            raise BadValueError(
                f"there is a range for {brief(given)}, but the variables are {brief(list(names))}"
            )
        if not isinstance(bounds, tuple | list) or len(bounds) != 2:
            raise BadValueError(f"the range of {name} must be (low, high), not {brief(bounds)}")
        try:
            space = Integers([bounds[0]], [bounds[1]])
        except BadValueError as error:
            raise BadValueError(f"the range of {name}: {error}") from None
        named[name] = space.low[0], space.high[0]
    return named
