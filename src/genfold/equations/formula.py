"""`formula`: make an expression least or greatest, or make conditions hold, over reals too."""

from collections.abc import Mapping, Sequence
from typing import cast

import attrs

from genfold.arrays.types import MOST_WHOLE_FLOAT
from genfold.checks.errors import BadValueError, brief, warn
from genfold.equations.parser import Parsed, joined_text, parse_formula
from genfold.equations.ranges import Ranges, any_range, check_one_each, is_real, ranges_for
from genfold.equations.readings import warn_of_functions
from genfold.equations.refusal import Refusal
from genfold.equations.scores import Scores
from genfold.equations.tree import Expression, Number, Power, Variable, nodes, show, show_condition
from genfold.problems.problem import Objective, Problem
from genfold.records.population import Chromosome
from genfold.spaces import Mixed, Reals
from genfold.spaces.genes import Gene


@attrs.frozen(repr=False)
class Formula(Problem[float]):
    """A problem made by `formula`. Its genes are the variables, in order of first use.

    `values(chromosome)` gives them by name. With no expression, the score is the total miss, and is
    0 only very close to a confirmed root.
    """

    _scores: Scores = attrs.field(kw_only=True)
    _earlier_space: Reals | Mixed | None = attrs.field(default=None, kw_only=True, eq=False)

    @property
    def names(self) -> tuple[str, ...]:
        """The variables' names."""
        return tuple(self._scores.ranges)

    @property
    def ranges(self) -> dict[str, tuple[float, float]]:
        """Each variable's lowest and highest value: integers, if the variable is whole."""
        return dict(self._scores.ranges)

    def values(self, chromosome: Chromosome[float]) -> dict[str, float]:
        """Give a chromosome's genes by name."""
        check_one_each(self.names, chromosome.genes)
        return dict(zip(self.names, self._values_of(chromosome.genes), strict=True))

    def _values_of(self, genes: tuple[float, ...]) -> Sequence[float]:
        pairs = zip(genes, self._scores.ranges.values(), strict=True)
        return [float(gene) if is_real(bounds) else int(gene) for gene, bounds in pairs]

    def _gene_names(self) -> tuple[str, ...]:
        return self.names

    def _earlier(self) -> "Formula | None":
        """Earlier releases took no bound from the conditions."""
        space = self._earlier_space
        return attrs.evolve(self, space=space) if space and space != self.space else None

    def _hangs_on_rounding(self, genes: tuple[float, ...]) -> bool:
        return self._scores.hangs_on_rounding(genes)

    def __str__(self) -> str:
        """Show how the text was read."""
        expression, conditions = self._scores.expression, self._scores.conditions
        first = [] if expression is None else [show(expression)]
        return "; ".join([*first, *map(show_condition, conditions)])

    def __repr__(self) -> str:
        return f"Formula({brief(str(self))}, ranges={brief(self.ranges)})"


def scores_of(problem: Formula) -> Scores:
    """Open a formula to the layers above. The tree is no part of the public API."""
    return problem._scores


def formula(
    text: str | Sequence[str],
    low: float | None = None,
    high: float | None = None,
    *,
    ranges: Mapping[str, tuple[float, float]] | None = None,
    maximize: bool = False,
) -> Formula:
    """Read an expression to minimise or maximise, and then any conditions, as a problem.

    With no expression, the conditions are solved. Ranges are given as for `equation`, and one with
    a float at either end makes its variables real.

    >>> problem = formula("x^2 + y^2; x + y >= 1", ranges={"x": (0.0, 5.0), "y": (0, 5)})
    >>> problem.values(Chromosome((0.5, 2.0)))
    {'x': 0.5, 'y': 2}
    """
    return read_formula(text, (low, high), ranges or {}, maximize=maximize)


def read_formula(
    text: str | Sequence[str],
    usual: tuple[float | None, float | None],
    ranges: Ranges,
    *,
    maximize: bool = False,
    has_pi: bool = True,
) -> Formula:
    whole = joined_text(text)
    try:
        parsed = parse_formula(whole, has_pi=has_pi)
        tree = _nodes_of(parsed)
        if not (names := _names_in(tree)):
            raise Refusal(0, "there is no variable to search for: write one, as in x^2 - x")
        if maximize and parsed.expression is None:
            raise Refusal(0, "there is no expression to maximize: put one first, with no = in it")
    except Refusal as refusal:
        raise refusal.shown_in(whole) from None
    warn_of_functions(names)
    if has_pi and any(isinstance(node, Power) and node.base == Variable("e") for node in tree):
        warn("e is read as a variable: for Euler's number to a power, write exp(x)")
    numbers = [node for node in tree if isinstance(node, Number)]
    scores = Scores(
        *parsed, ranges_for(names, numbers, parsed.conditions, usual, ranges, any_range)
    )
    earlier = _space(ranges_for(names, numbers, (), usual, ranges, any_range))
    target = 0 if parsed.expression is None else None
    objective = cast(Objective[float], scores)  # an Outcome is a result too
    return Formula(
        _space(scores.ranges), objective, maximize, target, scores=scores, earlier_space=earlier
    )


def ranges_in(space: Reals | Mixed, text: str | Sequence[str], *, has_pi: bool) -> Ranges:
    """Undo `_space`, for the formula of a saved run."""
    if isinstance(space, Mixed):
        return {
            it.name: (int(it.low), int(it.high)) if it.step else (it.low, it.high)
            for it in space.genes
        }
    try:
        names = _names_in(_nodes_of(parse_formula(joined_text(text), has_pi=has_pi)))
    except Refusal as refusal:
        raise refusal.shown_in(joined_text(text)) from None
    return dict(zip(names, zip(space.low, space.high, strict=True), strict=False))


def _names_in(tree: list[Expression]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(node.name for node in tree if isinstance(node, Variable)))


def _nodes_of(parsed: Parsed) -> list[Expression]:
    sides = [side for each in parsed.conditions for side in (each.left, each.right)]
    return list(nodes(*filter(None, [parsed.expression]), *sides))


def _space(ranges: Ranges) -> Reals | Mixed:
    if all(map(is_real, ranges.values())):
        return Reals(list(ranges.values()), length=len(ranges))
    genes = []
    for name, (low, high) in ranges.items():
        if not is_real((low, high)) and max(-low, high) > MOST_WHOLE_FLOAT:
            raise BadValueError(f"in a formula, the range of {name} must lie within ±2^50")
        genes.append(Gene(name, float(low), float(high), step=float(not is_real((low, high)))))
    return Mixed(tuple(genes))
