"""Tell a root from a point that merely misses by little, as exp(-x) = 0 does at x = 100.

Newton's method is run from the point, in decimals of many digits. Near a root its steps shrink to
nothing. On a tail they stay as long as they were, from a pole they lead away, and over a narrow gap
they wander.
"""

import decimal
import operator
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache, partial
from typing import TypeAlias

import attrs

from genfold.equations.arithmetic import IN_DECIMALS, NO_VALUE, PRECISE
from genfold.equations.ranges import Ranges, is_real
from genfold.equations.tree import Call, Condition, Expression, Power, Reciprocal, nodes
from genfold.equations.true_values import as_written, true_value

_Point: TypeAlias = dict[str, Decimal]
_Root: TypeAlias = tuple[float, ...]

_COMPARISONS = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_STEPS = 200
_STRIDES = [Decimal(it) for it in ("1", "2", "0.5", "0.25")]  # for a double root, and for a cusp
_JUST_SHORT = Decimal("1e-6")  # of a step; halving the way to a hole would take very many
_NEARLY = Decimal("1e-18")  # of a variable's scale: a zero that is as good as there
_SETTLED = Decimal("1e-22")  # of a variable's scale: a step that is as good as none
_PROBE = Decimal("1e-36")  # of it too, for a slope
_SMALL_MISS = Decimal("1e-9")  # beside a pole the steps are short too, but the miss is huge
_LAST_BIT = Decimal("2.3e-16")  # of a float
_ROUND_DIGITS, _SETTLED_DIGITS = (2, 5, 9), 20  # of a variable's scale
_PROGRESS_EVERY = 4  # steps, in which they must halve


@attrs.frozen
class RootTest:
    conditions: tuple[Condition, ...]
    ranges: Ranges = attrs.field(eq=repr)  # 0..5 and 0.0..5.0 are equal, and yet differ

    def root_near(self, genes: Sequence[float], reach: float) -> _Root | None:
        """Give a true solution within this share of each range, if one can be found."""
        return _remembered_root(self, tuple(genes), reach)

    def search(self, genes: Sequence[float], reach: float) -> _Root | None:
        if not any(map(is_real, self.ranges.values())):  # whole numbers cannot be moved
            return tuple(map(float, genes)) if self.is_exact_root(genes) else None
        for digits in _ROUND_DIGITS:
            if root := self._found(partial(self._round_root, digits), genes, reach):
                return root
        return self._found(self._newton_root, genes, reach)

    def root_near_cell(self, genes: Sequence[float], cell: float, reach: float) -> _Root | None:
        """Begin from the middle of the point's cell instead, whose size is a share of each range.

        A search lingers where the miss is small, and so one test serves for all its points there.
        """
        middle = list(genes)
        for place, (low, high) in enumerate(self.ranges.values()):
            if size := cell * (high - low) * is_real((low, high)):
                middle[place] = min(low + ((genes[place] - low) // size + 0.5) * size, high)
        return self.root_near(middle, reach)

    def is_exact_root(self, genes: Sequence[float]) -> bool:
        return bool(
            self._found(lambda point, _: point if self._is_exact(point) else None, genes, 0)
        )

    def _found(
        self, find: Callable[[_Point, Decimal], _Point | None], genes: Sequence[float], reach: float
    ) -> _Root | None:
        with decimal.localcontext(PRECISE), suppress(*NO_VALUE):
            root = find(dict(zip(self.ranges, map(as_written, genes), strict=True)), Decimal(reach))
            if root and all(self._holds(each, root) for each in self.conditions):
                return tuple(float(value) + 0 for value in root.values())
        return None

    def _round_root(self, digits: int, start: _Point, reach: Decimal) -> _Point | None:
        """A root is often a round number, which is quicker to try than Newton's method."""
        point = self._rounded(start, digits)
        return point if self._is_within(reach, start, point) and self._is_exact(point) else None

    def _newton_root(self, start: _Point, reach: Decimal) -> _Point | None:
        point, earlier_length = start, Decimal("inf")
        for turn in range(_STEPS):
            misses = self._misses(point)
            slopes = [self._slopes(each.difference, point) for each in self._equalities]
            if all(map(partial(_is_settled, point), self._equalities, misses, slopes)):
                return None if self._is_a_hole(point) else self._tidied(point)
            step = _newton_step(misses, slopes)
            moved = min(self._tries(point, step), key=self._total_miss)
            if moved == point or not self._is_within(reach, start, moved):
                return None
            if turn % _PROGRESS_EVERY == 0:
                if (length := max(map(abs, step.values()))) > earlier_length / 2:
                    return None
                earlier_length = length
            point = moved
        return None

    def _tries(self, point: _Point, step: _Point) -> Iterator[_Point]:
        """Give places along the step. If the doubled one has no value, give one just short."""
        ends = [
            {name: self._moved(name, point[name], stride * step.get(name, 0)) for name in point}
            for stride in _STRIDES
        ]
        yield from ends
        if self._total_miss(doubled := ends[1]).is_infinite():
            yield {it: doubled[it] + _JUST_SHORT * (point[it] - doubled[it]) for it in point}

    def _total_miss(self, point: _Point) -> Decimal:
        with suppress(*NO_VALUE):
            return sum(map(abs, self._misses(point)), Decimal(0))
        return Decimal("inf")

    def _is_a_hole(self, point: _Point) -> bool:
        """sin(2x)/cos(x) comes ever nearer to 2 at pi/2, and has no value there."""
        sides = [each.difference for each in self.conditions]
        return any(self._vanishes(divisor, point) for divisor in _divisors(sides, point))

    def _vanishes(self, expression: Expression, point: _Point) -> bool:
        slopes = self._slopes(expression, point)
        steepest = max(map(abs, slopes.values()), default=0)
        return abs(true_value(expression, point)) <= _NEARLY * steepest

    def _tidied(self, root: _Point) -> _Point | None:
        """Drop the digits that mean nothing. At a round number, a tiny gap may yet show itself."""
        tidy = self._rounded(root, _SETTLED_DIGITS)
        if self._total_miss(tidy) > _SMALL_MISS:
            return root
        sides = [each.difference for each in self._equalities]
        return tidy if all(self._vanishes(side, tidy) for side in sides) else None

    @property
    def _equalities(self) -> list[Condition]:
        return [each for each in self.conditions if each.relation == "="]

    def _misses(self, point: _Point) -> list[Decimal]:
        return [IN_DECIMALS.value(each.difference, point) for each in self._equalities]

    def _holds(self, condition: Condition, point: _Point) -> bool:
        """Newton's method ends a hair from its root, so there two sides may count as equal."""
        difference = true_value(condition.difference, point)
        is_tie = difference and self._equalities and self._vanishes(condition.difference, point)
        return bool(_COMPARISONS[condition.relation](0 if is_tie else difference, 0))

    def _is_exact(self, point: _Point) -> bool:
        return not any(true_value(each.difference, point) for each in self._equalities)

    def _slopes(self, expression: Expression, point: _Point) -> _Point:
        """Give the slope along each real variable, for a step of that variable's scale."""
        here, reals = IN_DECIMALS.value(expression, point), self._of_reals(point)
        slopes = dict.fromkeys(reals, Decimal(0))
        for name, value in reals.items():
            for probe in _PROBE, -_PROBE:  # one side may have no value
                with suppress(*NO_VALUE):
                    there = point | {name: value + probe * self._scale(name, value)}
                    slopes[name] = (IN_DECIMALS.value(expression, there) - here) / probe
                    break
        return slopes

    def _scale(self, name: str, value: Decimal) -> Decimal:
        low, high = map(as_written, self.ranges[name])
        return max(abs(value), min(high - low, Decimal(1))) or Decimal(1)

    def _moved(self, name: str, value: Decimal, step: Decimal | int) -> Decimal:
        low, high = map(as_written, self.ranges[name])
        return min(max(value + step * self._scale(name, value), low), high)

    def _rounded(self, point: _Point, digits: int) -> _Point:
        rounded = point.copy()
        for name, value in self._of_reals(point).items():
            unit = Decimal(1).scaleb(self._scale(name, value).adjusted() - digits)
            rounded[name] = self._moved(name, value.quantize(unit).normalize(), 0)
        return rounded

    def _of_reals(self, point: _Point) -> _Point:
        return {name: value for name, value in point.items() if is_real(self.ranges[name])}

    def _is_within(self, reach: Decimal, start: _Point, point: _Point) -> bool:
        widths = {
            name: as_written(high) - as_written(low) for name, (low, high) in self.ranges.items()
        }
        return all(
            abs(point[it] - start[it]) <= reach * widths[it] + _LAST_BIT * abs(start[it])
            for it in point
        )


@lru_cache(maxsize=4096)
def _remembered_root(test: RootTest, genes: tuple[float, ...], reach: float) -> _Root | None:
    return test.search(genes, reach)


def _divisors(expressions: list[Expression], point: _Point) -> Iterator[Expression]:
    """Find the parts that must not be 0."""
    for node in nodes(*expressions):
        match node:
            case Reciprocal(divisor) | Call("ln" | "log10", (divisor,)):
                yield divisor
            case Call("tan", angle):
                yield Call("cos", angle)
            case Power(base, exponent) if IN_DECIMALS.value(exponent, point) < 0:
                yield base


def _is_settled(point: _Point, equality: Condition, miss: Decimal, slopes: _Point) -> bool:
    if steepest := max(map(abs, slopes.values())):
        return abs(miss) <= min(_SETTLED * steepest, _SMALL_MISS)
    return true_value(equality.difference, point) == 0  # no real variable can help it


def _newton_step(misses: list[Decimal], slopes: list[_Point]) -> _Point:
    """Give the shortest step that would end every miss, by Gram and Schmidt's method.

    An equality whose slopes follow from the earlier ones adds nothing to it.
    """
    step, directions = dict.fromkeys(slopes[0], Decimal(0)), list[_Point]()
    for miss, slope in zip(misses, slopes, strict=True):
        new = slope
        for earlier in directions:
            new = _plus(new, -_dot(new, earlier) / _dot(earlier, earlier), earlier)
        if _dot(new, new) > _SETTLED * _SETTLED * _dot(slope, slope):
            directions.append(new)
            step = _plus(step, -(miss + _dot(slope, step)) / _dot(new, new), new)
    return step


def _dot(one: _Point, other: _Point) -> Decimal:
    return sum((one[name] * other[name] for name in one), Decimal(0))


def _plus(point: _Point, times: Decimal, direction: _Point) -> _Point:
    return {name: value + times * direction[name] for name, value in point.items()}
