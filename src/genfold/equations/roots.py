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
from functools import partial
from typing import TypeAlias

import attrs

from genfold.equations.arithmetic import DIGITS, IN_DECIMALS, NO_VALUE, PRECISE
from genfold.equations.ranges import Ranges, is_real
from genfold.equations.tree import Call, Condition, Expression, Power, Reciprocal, nodes

_Point: TypeAlias = dict[str, Decimal]

_COMPARISONS = {
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_STEPS = 200
_STRIDES = [Decimal(it) for it in ("1", "2", "0.5", "0.25")]  # for a double root, and for a cusp
_NEARLY = Decimal("1e-18")  # of a variable's scale: a zero that is as good as there
_SETTLED = Decimal("1e-22")  # of a variable's scale: a step that is as good as none
_PROBE = Decimal("1e-36")  # of it too, for a slope
_SMALL_MISS = Decimal("1e-9")  # beside a pole the steps are short too, but the miss is huge
_LAST_BIT = Decimal("2.3e-16")  # of a float
_NOISE = Decimal(f"1e{10 - DIGITS}")
_ON_THE_EDGE = Decimal("1e-18")  # an inequality's two sides count as equal within this
_ROUND_DIGITS, _SETTLED_DIGITS = (2, 5, 9), 20  # of a variable's scale
_PROGRESS_EVERY = 4  # steps, in which they must halve


@attrs.frozen
class RootTest:
    conditions: tuple[Condition, ...]
    ranges: Ranges = attrs.field(hash=False)

    def root_near(self, genes: Sequence[float], reach: float) -> tuple[float, ...] | None:
        """Give a true solution within this share of each range, if one can be found."""
        for digits in _ROUND_DIGITS:
            if root := self._found(partial(self._round_root, digits), genes, reach):
                return root
        return self._found(self._newton_root, genes, reach)

    def is_exact_root(self, genes: Sequence[float]) -> bool:
        return bool(
            self._found(lambda point, _: point if self._is_exact(point) else None, genes, 0)
        )

    def _found(
        self, find: Callable[[_Point, Decimal], _Point | None], genes: Sequence[float], reach: float
    ) -> tuple[float, ...] | None:
        with decimal.localcontext(PRECISE), suppress(*NO_VALUE):
            root = find(dict(zip(self.ranges, map(Decimal, genes), strict=True)), Decimal(reach))
            if root and all(self._holds(each, root) for each in self._inequalities):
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
            if all(map(_is_settled, misses, slopes)) or (not any(misses) and self._is_exact(point)):
                return None if self._is_a_hole(point) else self._tidied(point)
            step = _newton_step(misses, [self._of_reals(each) for each in slopes])
            moved = min((self._along(point, step, it) for it in _STRIDES), key=self._total_miss)
            if moved == point or not self._is_within(reach, start, moved):
                return None
            if turn % _PROGRESS_EVERY == 0:
                if (length := max(map(abs, step.values()))) > earlier_length / 2:
                    return None
                earlier_length = length
            point = moved
        return None

    def _along(self, point: _Point, step: _Point, stride: Decimal) -> _Point:
        return {name: self._moved(name, point[name], stride * step.get(name, 0)) for name in point}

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
        return abs(IN_DECIMALS.value(expression, point)) <= _NEARLY * max(map(abs, slopes.values()))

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

    @property
    def _inequalities(self) -> list[Condition]:
        return [each for each in self.conditions if each.relation != "="]

    def _misses(self, point: _Point) -> list[Decimal]:
        return [IN_DECIMALS.value(each.difference, point) for each in self._equalities]

    def _holds(self, inequality: Condition, point: _Point) -> bool:
        difference = IN_DECIMALS.value(inequality.difference, point)
        is_moved = self._equalities and any(map(is_real, self.ranges.values()))
        is_tie = abs(difference) <= (_ON_THE_EDGE if is_moved else _NOISE)
        return bool(_COMPARISONS[inequality.relation](0 if is_tie else difference, 0))

    def _is_exact(self, point: _Point) -> bool:
        """Tell whether the equalities hold with no digit rounded on the way."""
        context = decimal.getcontext()
        context.clear_flags()
        return not any(self._misses(point)) and not context.flags[decimal.Inexact]

    def _slopes(self, expression: Expression, point: _Point) -> _Point:
        """Give the slope along each variable, for a step of that variable's scale."""
        here, slopes = IN_DECIMALS.value(expression, point), dict.fromkeys(point, Decimal(0))
        for name, value in point.items():
            for probe in _PROBE, -_PROBE:  # one side may have no value
                with suppress(*NO_VALUE):
                    there = point | {name: value + probe * self._scale(name, value)}
                    slopes[name] = (IN_DECIMALS.value(expression, there) - here) / probe
                    break
        return slopes

    def _scale(self, name: str, value: Decimal) -> Decimal:
        low, high = map(_written, self.ranges[name])
        return max(abs(value), min(high - low, Decimal(1))) or Decimal(1)

    def _moved(self, name: str, value: Decimal, step: Decimal | int) -> Decimal:
        low, high = map(_written, self.ranges[name])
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
        widths = {name: _written(high) - _written(low) for name, (low, high) in self.ranges.items()}
        return all(
            abs(point[it] - start[it]) <= reach * widths[it] + _LAST_BIT * abs(start[it])
            for it in point
        )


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


def _written(bound: float) -> Decimal:
    return Decimal(repr(bound))  # a range that ends at 0.3 holds 3/10


def _is_settled(miss: Decimal, slopes: _Point) -> bool:
    steepest = max(map(abs, slopes.values()))
    return steepest > 0 and abs(miss) <= min(_SETTLED * steepest, _SMALL_MISS)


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
