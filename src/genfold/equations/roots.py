"""Tell a root from a point that merely misses by little, as exp(-x) = 0 does at x = 100.

Newton's method is run from the point, in decimals of many digits. Near a root its steps shrink to
nothing. On a tail they stay as long as they were, from a pole they lead away, and over a narrow gap
they wander.
"""

import decimal
import operator
from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import partial
from typing import TypeAlias

import attrs

from genfold.equations.arithmetic import DIGITS, IN_DECIMALS, NO_VALUE, PRECISE
from genfold.equations.ranges import Ranges, is_real
from genfold.equations.tree import Condition

_Point: TypeAlias = dict[str, Decimal]

_COMPARISONS = {
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_STEPS = 200  # at a root of a square, each only halves the distance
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
        """A root is often a round number. At a cusp, as of sqrt(x), Newton's method would fail."""
        point = self._rounded(start, digits)
        return point if self._is_within(reach, start, point) and self._is_exact(point) else None

    def _newton_root(self, start: _Point, reach: Decimal) -> _Point | None:
        point, earlier_length = start, Decimal("inf")
        for turn in range(_STEPS):
            misses = self._misses(point)
            slopes = self._slopes(point, misses)
            if (not any(misses) and self._is_exact(point)) or all(map(_is_settled, misses, slopes)):
                tidy = self._rounded(point, _SETTLED_DIGITS)  # x^2/x has no value at its limit
                return tidy if all(abs(it) <= _SMALL_MISS for it in self._misses(tidy)) else point
            step = _newton_step(misses, [self._of_reals(each) for each in slopes])
            moved = {name: self._moved(name, point[name], step.get(name, 0)) for name in point}
            if moved == point:  # there is no slope, or it leads out of the ranges
                return None
            point = moved
            if turn % _PROGRESS_EVERY == 0:
                length = max(map(abs, step.values()))
                if length > earlier_length / 2:
                    return None
                earlier_length = length
            if not self._is_within(reach, start, point):
                return None
        return None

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

    def _slopes(self, point: _Point, here: list[Decimal]) -> list[_Point]:
        """Give each equality's slope along each variable, for a step of that variable's scale."""
        slopes = [dict[str, Decimal]() for _ in self._equalities]
        for name, (_, high) in self.ranges.items():
            probe = _PROBE if point[name] < _written(high) else -_PROBE
            there = self._misses(
                point | {name: point[name] + probe * self._scale(name, point[name])}
            )
            for slope, before, after in zip(slopes, here, there, strict=True):
                slope[name] = (after - before) / probe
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
