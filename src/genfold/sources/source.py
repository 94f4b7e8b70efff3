"""Randomness as a value: a source gives some numbers and the source that comes next."""

from typing import Protocol, Self, TypeAlias, TypeVar

from genfold.arrays.types import Floats, Ints
from genfold.checks.errors import BadValueError, brief

Bound: TypeAlias = int | Ints  # one for all the draws, or one for each


class RandomSource(Protocol):
    """Anything that hands out numbers without changing.

    `uniforms` and `integers` each give an array, and the source for the next draw. Start with
    `Seeded`.
    """

    def uniforms(self, count: int) -> tuple[Floats, Self]:
        """Draw `count` floats from 0 up to, but not including, 1."""
        ...

    def integers(self, low: Bound, high: Bound, count: int) -> tuple[Ints, Self]:
        """Draw `count` integers from `low` to `high`, both included, without bias."""
        ...


S = TypeVar("S", bound=RandomSource)  # the type of the random source
S_co = TypeVar("S_co", bound=RandomSource, covariant=True)  # the same, in a record that holds one


def check_source(source: object) -> None:
    if not (hasattr(source, "uniforms") and hasattr(source, "integers")):
        raise BadValueError(f"{brief(source)} is not a random source; for a seed, use Seeded(seed)")
