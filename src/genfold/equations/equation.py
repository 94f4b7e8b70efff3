"""`equation`: the problem of making some conditions hold."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

import attrs

from genfold.checks.errors import BadValueError, brief
from genfold.equations.misses import Misses
from genfold.equations.parser import joined_text, parse
from genfold.equations.ranges import check_one_each, ranges_for, whole_range
from genfold.equations.readings import warn_of_functions
from genfold.equations.refusal import Refusal
from genfold.equations.tree import Condition, Number, Power, Variable, nodes, show_condition
from genfold.problems.objectives import Batched
from genfold.problems.problem import Problem
from genfold.records.population import Chromosome
from genfold.spaces import Integers

_Names: TypeAlias = tuple[str, ...]


@attrs.frozen(repr=False)
class Equation(Problem[int]):
    """A problem made by `equation`. Its genes are the variables, in order of first use.

    `values(chromosome)` gives them by name, and `str` shows how the text was read. The score adds
    up each false condition's |left - right|, with 1 more for <, > and !=. It is worked out exactly,
    and a miss never rounds to 0. A chromosome with no value, as after 1/0, scores infinity.
    """

    _misses: Misses = attrs.field(kw_only=True)
    _earlier_space: Integers | None = attrs.field(default=None, kw_only=True, eq=False)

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
        check_one_each(self.names, chromosome.genes)
        return dict(zip(self.names, chromosome.genes, strict=True))

    def _is_equation(self) -> bool:
        return True

    def _gene_names(self) -> tuple[str, ...]:
        return self.names

    def _earlier(self) -> "Equation | None":
        """Earlier releases took no bound from the conditions."""
        space = self._earlier_space
        return attrs.evolve(self, space=space) if space and space != self.space else None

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
    low: int | None = None,
    high: int | None = None,
    *,
    ranges: Mapping[str, tuple[int, int]] | None = None,
) -> Equation:
    """Read an equation, an inequality or a system over integers, as a problem with target 0.

    Variables that `ranges` does not name go from `low` to `high`. By default that is from 0 to the
    largest number in the text, and at least to 30. Bounds beyond it, as in -5 <= x, take its place.

    >>> problem = equation("x + y = 10; x - y = 2", ranges={"y": (0, 5)})
    >>> problem.ranges
    {'x': (0, 30), 'y': (0, 5)}
    >>> problem.objective((6, 4)), problem.objective((6, 5))
    (0.0, 2.0)
    """

    def space_for(names: _Names, numbers: list[Number], bounds: Sequence[Condition]) -> Integers:
        chosen = ranges_for(names, numbers, bounds, (low, high), ranges or {}, whole_range)
        return Integers(list(chosen.values()))

    return _read(text, space_for)


def equation_in(texts: Sequence[str], space: Integers) -> Equation:
    """Read an equation whose ranges are known already, as those of a saved run are."""

    def fitting(names: _Names, numbers: list[Number], bounds: Sequence[Condition]) -> Integers:
        if space.length != len(names):
            raise BadValueError(f"{space} is not the space of the variables {brief(names)}")
        return space

    return _read(texts, fitting)


def _read(
    text: str | Sequence[str],
    space_for: Callable[[_Names, list[Number], Sequence[Condition]], Integers],
) -> Equation:
    whole = joined_text(text)
    try:
        conditions = parse(whole)
        tree = list(nodes(*(side for each in conditions for side in (each.left, each.right))))
        names = tuple(dict.fromkeys(node.name for node in tree if isinstance(node, Variable)))
        if not names:
            raise Refusal(0, "there is no variable to solve for: write one, as in x + 4 = 7")
        warn_of_functions(names)
        numbers = [node for node in tree if isinstance(node, Number)]
        space, earlier = space_for(names, numbers, conditions), space_for(names, numbers, ())
        misses = Misses.of(
            conditions, names, space, [node for node in tree if isinstance(node, Power)]
        )
    except Refusal as refusal:
        raise refusal.shown_in(whole) from None
    return Equation(space, Batched[int](misses), target=0, misses=misses, earlier_space=earlier)
