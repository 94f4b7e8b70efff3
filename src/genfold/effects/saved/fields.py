"""Typed access to parsed JSON, with errors that name the field."""

import math
from decimal import Decimal
from typing import TypeVar

import attrs

from genfold.checks.errors import BadValueError, brief
from genfold.checks.settings import real_number, whole_number

_T = TypeVar("_T")

_KINDS = {dict: "an object", list: "a list", str: "a string", bool: "true or false"}
_MOST_SEED_DIGITS = 100_000


@attrs.frozen
class Fields:
    """One JSON object."""

    entries: dict[str, object]

    def __getitem__(self, name: str) -> object:
        if name not in self.entries:
            raise BadValueError(f"the field {name} is missing")
        return self.entries[name]

    def __contains__(self, name: str) -> bool:
        return name in self.entries

    def get(self, name: str, kind: type[_T]) -> _T:
        return _typed(name, self[name], kind)

    def part(self, name: str) -> "Fields":
        return Fields(self.get(name, dict))

    def list_of(self, name: str, kind: type[_T]) -> list[_T]:
        return [_typed(f"each entry of {name}", entry, kind) for entry in self.get(name, list)]

    def count(self, name: str, least: int | None = 0) -> int:
        return whole_number(name, self[name], least)

    def counts(self, name: str) -> list[int]:
        return [whole_number(name, entry) for entry in self.get(name, list)]

    def numbers(self, name: str) -> list[float]:
        """Read a list of numbers, and keep the integers among them exact."""
        return [n if type(n) is int else real_number(name, n) for n in self.get(name, list)]

    def digits(self, name: str) -> int:
        """Read what `as_digits` wrote."""
        text = self.get(name, str)
        if not (text.isascii() and text.isdigit() and len(text) <= _MOST_SEED_DIGITS):
            raise BadValueError(f"{name} must be a string of digits, not {brief(text)}")
        return int(Decimal(text))


def as_digits(number: int) -> str:
    """Write an integer as a string, which no JSON reader will round. `str` has a limit of size."""
    return str(Decimal(number))


def as_json_score(score: float) -> float | str:
    """JSON has no NaN and no infinity, so those are written as strings."""
    return score if math.isfinite(score) else str(Decimal(score))


def from_json_score(entry: object) -> float:
    if isinstance(entry, str) and entry in ("NaN", "Infinity", "-Infinity"):
        return float(entry)
    if isinstance(entry, float) and math.isnan(entry):
        raise BadValueError('a score is a bare NaN, which is not JSON: write "NaN", in quotes')
    return real_number("a score", entry)


def _typed(name: str, value: object, kind: type[_T]) -> _T:
    if not isinstance(value, kind):
        raise BadValueError(f"{name} must be {_KINDS[kind]}, not {brief(value)}")
    return value
