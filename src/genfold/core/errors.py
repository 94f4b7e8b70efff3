"""Our errors, and the checks that raise them where a value enters the library."""

import math
import reprlib
from numbers import Integral, Real


class GenfoldError(Exception):
    """The base of every error that genfold raises."""


class BadValueError(GenfoldError, ValueError):
    """A value that genfold cannot use. The message names it."""


def brief(value: object) -> str:
    """Quote a value for a message: short, on one line, with control characters escaped."""
    if isinstance(value, int) and value.bit_length() > 10_000:  # `repr` refuses such a number
        return f"a number of {value.bit_length():,} bits"
    quoter = reprlib.Repr()
    quoter.maxtuple = quoter.maxlist = 12
    quoter.maxstring = quoter.maxother = 60
    return quoter.repr(value).replace("\n", " ")


def whole_number(name: str, value: object, least: int | None = None) -> int:
    """Return `value` as a plain `int`, or say why it cannot be one."""
    if type(value) is not int:
        if isinstance(value, bool) or not isinstance(value, Integral):
            raise BadValueError(f"{name} must be a whole number, not {brief(value)}")
        value = int(value)
    if least is not None and value < least:
        raise BadValueError(f"{name} must be at least {least}, not {brief(value)}")
    return value


def real_number(
    name: str, value: object, least: float = -math.inf, most: float = math.inf
) -> float:
    """Return `value` as a plain `float` within the limits. NaN is within no limits."""
    if type(value) is not float:
        if isinstance(value, bool) or not isinstance(value, Real):
            raise BadValueError(f"{name} must be a number, not {brief(value)}")
        try:
            value = float(value)
        except OverflowError:
            raise BadValueError(f"{name} is too large for a float: {brief(value)}") from None
    if not least <= value <= most:
        raise BadValueError(f"{name} must be a number from {least:g} to {most:g}, not {value!r}")
    return value


def share(name: str, value: object) -> float:
    """Return `value` as a rate or a probability."""
    return value if type(value) is float and 0 <= value <= 1 else real_number(name, value, 0, 1)
