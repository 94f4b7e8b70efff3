"""Turn a user's number into a setting: a plain Python value within its limits."""

import math
from numbers import Integral, Real

import numpy as np

from genfold.checks.errors import BadValueError, brief


def plain(value: object) -> object:
    """Unwrap a NumPy scalar or a 0-d array. Anything else stays as it is."""
    is_wrapped = isinstance(value, np.generic) or (type(value) is np.ndarray and not value.ndim)
    return np.asarray(value).item() if is_wrapped else value


def whole_number(name: str, value: object, least: int | None = None) -> int:
    """Return `value` as a plain `int`, or say why it cannot be one."""
    if type(value) is not int:
        if isinstance(value := plain(value), bool) or not isinstance(value, Integral):
            raise BadValueError(f"{name} must be a whole number, not {brief(value)}")
        value = int(value)
    if least is not None and value < least:
        raise BadValueError(f"{name} must be at least {least}, not {brief(value)}")
    return value


def optional_count(name: str, value: object) -> int | None:
    return None if value is None else whole_number(name, value, 1)


def real_number(
    name: str, value: object, least: float = -math.inf, most: float = math.inf
) -> float:
    """Return `value` as a plain `float` within the limits. NaN is within no limits."""
    if type(value) is not float:
        if isinstance(value := plain(value), bool) or not isinstance(value, Real):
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


def flag(name: str, value: object) -> bool:
    if not isinstance(value := plain(value), bool):
        raise BadValueError(f"{name} must be True or False, not {brief(value)}")
    return value
