"""What results hold beyond one score: later goals, constraints, and the names of both."""

from collections.abc import Iterable
from typing import Literal, NamedTuple, TypeAlias

import attrs

from genfold.arrays.frozen import by_value, frozen
from genfold.arrays.types import Floats

Goal: TypeAlias = Literal["min", "max"]


class NamedGoals(tuple[Goal, ...]):
    """Goals that also know their names. They are equal to the same goals without."""

    names: tuple[str, ...]

    @staticmethod
    def of(goals: Iterable[Goal], names: Iterable[str]) -> "NamedGoals":
        named = NamedGoals(goals)
        named.names = tuple(names)
        return named


def goal_names(goals: tuple[Goal, ...]) -> tuple[str, ...]:
    return goals.names if isinstance(goals, NamedGoals) else ()


def goal_labels(goals: tuple[Goal, ...]) -> list[str]:
    """Give a heading for each goal, for a table or a plot."""
    names = goal_names(goals) or [f"goal {number}" for number in range(1, len(goals) + 1)]
    return [f"{name} ({goal})" for name, goal in zip(names, goals, strict=False)]


class Constraints(NamedTuple):
    """The columns that a table has for constraints: how many, and their names if they have any."""

    width: int = 0
    names: tuple[str, ...] = ()

    @staticmethod
    def of_all(parts: Iterable["Constraints"]) -> "Constraints":
        """Give columns with room for all the parts, whatever the order in which those come."""
        different = set(parts)
        names = max((part.names for part in different), key=len, default=())
        if any(part.names != names[: len(part.names)] for part in different):
            names = tuple(sorted({name for part in different for name in part.names}))
        width = max([len(names), *(part.width for part in different)])
        return Constraints(width, names and (*names, *map(str, range(len(names), width))))

    @property
    def labels(self) -> tuple[str, ...]:
        return self.names or tuple(map(str, range(self.width)))

    def followed_by(self, other: "Constraints") -> "Constraints":
        """Keep these columns in their places, and add those of the other that are new."""
        names = tuple(dict.fromkeys((*self.names, *other.names)))
        return Constraints.of_all([Constraints(max(self.width, other.width), names)])

    def places_of(self, part: "Constraints") -> list[int]:
        """Say in which of these columns each of a part's belongs."""
        return list(map(self.names.index, part.names) if part.names else range(part.width))


@attrs.frozen
class Details:
    """A row of the table for each chromosome."""

    goals: tuple[Goal, ...]  # empty, unless there are several
    table: Floats = attrs.field(eq=by_value)  # the later goals, then the constraints
    names: tuple[str, ...] = ()  # of the constraints

    def __attrs_post_init__(self) -> None:
        frozen(self.table)

    @property
    def later_goals(self) -> int:
        return max(len(self.goals) - 1, 0)

    def __reduce__(self) -> tuple[object, ...]:
        return Details, (self.goals, self.table, self.names)  # which freezes the copied array
