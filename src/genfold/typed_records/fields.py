"""Read one field's annotation as a gene."""

import math
from collections.abc import Iterator
from enum import Enum
from types import NoneType, UnionType
from typing import Annotated, Final, Literal, Union, get_args, get_origin

import attrs

from genfold.checks.errors import BadValueError, brief
from genfold.checks.settings import flag, plain, real_number, whole_number
from genfold.spaces.mixed import Gene
from genfold.spaces.numbers import MOST_REAL

_MOST_WHOLE = 2**50  # genes are floats, which must hold each value and the halves between
_MOST_STEPS = 2**44
_OFF_STEP = 1e-6  # of a step: how far a float may stray and still be meant as on it
_CURE = "Annotated[float, gf.Between(low, high)], the same with int, a Literal, an Enum or bool"


@attrs.frozen
class Between:
    """The range of a number field, with both ends: `Annotated[float, Between(0, 1)]`.

    With `log`, each power of ten gets an equal share of the search. With `step`, the values are
    low, low + step, and so on up to high.
    """

    low: float
    high: float
    log: bool = attrs.field(default=False, kw_only=True)
    step: float | None = attrs.field(default=None, kw_only=True)


@attrs.frozen
class Searched:
    """A field that the search chooses: its gene, and how that becomes its value."""

    gene: Gene
    is_int: bool = False
    choices: tuple[object, ...] = ()

    def value(self, gene: float) -> object:
        return (
            self.choices[int(gene)] if self.choices else int(gene) if self.is_int else float(gene)
        )

    def encoded(self, value: object) -> float:
        """Give the value as a gene. One with steps may still need rounding."""
        name, value = self.gene.name, plain(value)
        if self.choices:
            equals = [place for place, choice in enumerate(self.choices) if choice == value]
            if not equals:
                raise BadValueError(
                    f"{name} is {brief(value)}, and must be one of {brief(self.choices)}"
                )
            return min(equals, key=lambda place: type(self.choices[place]) is not type(value))
        number = real_number(name, value)
        is_inside = self.gene.low <= number <= self.gene.high
        if not is_inside or (self.gene.step and not _is_on_step(number, self.gene)):
            raise BadValueError(f"{name} is {brief(value)}, and must be {self.gene.rule()}")
        return number


def searched(name: str, annotation: object, has_default: bool) -> Searched | None:
    """Read a field, or give None if it is to stay at its default."""
    kind, ranges = _unwrapped(annotation)
    try:
        if len(ranges) > 1:
            raise BadValueError("it has two ranges: give it one")
        if ranges and (kind is int or kind is float):
            return Searched(_number_gene(name, kind is int, ranges[0]), is_int=kind is int)
        if ranges or any(_ranges_within(kind)):
            raise BadValueError(
                f"Between is for a plain float or int, not {_named(kind)}: write {_CURE}"
            )
        if choices := _choices(kind):
            labels = tuple(map(_label, choices))
            return Searched(
                Gene(name, 0.0, len(labels) - 1.0, 1.0, choices=labels), choices=choices
            )
        if has_default:
            return None
        if kind is int or kind is float:
            raise BadValueError(
                f"it has no range: write Annotated[{_named(kind)}, gf.Between(low, high)], "
                "or give it a default"
            )
        raise BadValueError(
            f"{_named(kind)} cannot be searched: write {_CURE}, or give it a default"
        )
    except BadValueError as error:
        raise BadValueError(f"the field {name}: {error}") from None


def _number_gene(name: str, is_int: bool, between: Between) -> Gene:
    def number(what: str, value: object) -> float:
        if not is_int:
            return real_number(what, value, -MOST_REAL, MOST_REAL) + 0
        is_whole_float = isinstance(value, float) and value.is_integer()  # as 1e6 is
        whole = whole_number(
            what, math.floor(real_number(what, value)) if is_whole_float else value
        )
        return real_number(what, whole, -_MOST_WHOLE, _MOST_WHOLE)

    low, high = number("low", between.low), number("high", between.high)
    step = float(is_int) if between.step is None else number("step", between.step)
    gene = Gene(name, low, high, step, flag("log", between.log))
    if low > high:
        raise BadValueError(f"low is above high: write Between({between.high}, {between.low})")
    if gene.log and low <= 0:
        example = "1" if is_int else "1e-6"
        raise BadValueError(
            f"a log range must be above 0: start at, say, {example}, or drop log=True"
        )
    if between.step is not None:
        if gene.log:
            raise BadValueError(
                "log and step do not go together: drop one, or list the values in a Literal"
            )
        if step <= 0 or max(-low, high) / step > _MOST_STEPS:
            raise BadValueError(
                f"step must be above 0, and not tiny beside the bounds: not {step:g}"
            )
        if not _is_on_step(high, gene):
            last = low + (high - low) // step * step
            raise BadValueError(f"steps of {step:g} from {low:g} miss {high:g}: end at {last:.12g}")
    return gene


def _is_on_step(number: float, gene: Gene) -> bool:
    steps = (number - gene.low) / gene.step
    if gene.step.is_integer() and number.is_integer() and gene.low.is_integer():
        return (number - gene.low) % gene.step == 0
    return abs(steps - round(steps)) <= _OFF_STEP + 4 * math.ulp(number) / gene.step


def _unwrapped(annotation: object) -> tuple[object, list[Between]]:
    """Strip `Annotated`, `Final` and `type` aliases, and collect the ranges on the way."""
    if get_origin(annotation) in (Annotated, Final):
        inner, *notes = get_args(annotation)
        kind, ranges = _unwrapped(inner)
        return kind, [*ranges, *(note for note in notes if isinstance(note, Between))]
    if type(annotation).__name__ == "TypeAliasType":
        return _unwrapped(getattr(annotation, "__value__", None))
    return annotation, []


def _ranges_within(annotation: object) -> Iterator[Between]:
    kind, ranges = _unwrapped(annotation)
    yield from [kind] if isinstance(kind, Between) else ranges
    for part in get_args(kind):
        yield from _ranges_within(part)


def _choices(kind: object) -> tuple[object, ...]:
    if kind is bool:
        return False, True
    if isinstance(kind, type) and issubclass(kind, Enum):
        return tuple(kind)
    if get_origin(kind) is Literal:
        return get_args(kind)
    if get_origin(kind) not in (Union, UnionType):
        return ()
    parts = [
        (None,) if part is NoneType else _choices(_unwrapped(part)[0]) for part in get_args(kind)
    ]
    different = {(type(choice), choice): choice for part in parts for choice in part}
    return tuple(different.values()) if all(parts) else ()


def _label(choice: object) -> str:
    return f"{type(choice).__name__}.{choice.name}" if isinstance(choice, Enum) else repr(choice)


def _named(kind: object) -> str:
    if kind is None:
        return "a field with no annotation"
    return kind.__name__ if isinstance(kind, type) else brief(kind)
