"""The range of a number field."""

import math

import attrs

from genfold.arrays.types import MOST_WHOLE_FLOAT
from genfold.checks.errors import BadValueError
from genfold.checks.settings import flag, real_number, whole_number
from genfold.spaces.genes import Gene
from genfold.spaces.numbers import MOST_REAL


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


_MOST_STEPS = 2**44
_OFF_STEP = 1e-6  # of a step: how far a float may stray and still be meant as on it


def number_gene(name: str, is_int: bool, between: Between) -> Gene:
    """Check a range, and make its gene."""

    def number(what: str, value: object) -> float:
        if not is_int:
            return real_number(what, value, -MOST_REAL, MOST_REAL) + 0
        if isinstance(value, float) and value.is_integer():  # as 1e6 is
            value = int(value)
        return real_number(what, whole_number(what, value), -MOST_WHOLE_FLOAT, MOST_WHOLE_FLOAT)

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
        if not is_on_step(high, gene):
            last = low + (high - low) // step * step
            raise BadValueError(f"steps of {step:g} from {low:g} miss {high:g}: end at {last:.12g}")
    return gene


def is_on_step(number: float, gene: Gene) -> bool:
    steps = (number - gene.low) / gene.step
    if gene.step.is_integer() and number.is_integer() and gene.low.is_integer():
        return (number - gene.low) % gene.step == 0
    return abs(steps - round(steps)) <= _OFF_STEP + 4 * math.ulp(number) / gene.step
