"""The user's own records and functions, which a saved memory can only name.

We look for them in the learner, and in memories that it has just begun. So a file cannot make us
call anything else.
"""

from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import chain
from typing import Any, get_args

import attrs

from genfold.checks.errors import BadValueError, brief
from genfold.core.own_learners import OwnLearner, everyone_in, learner_name
from genfold.core.state import State
from genfold.effects.saved.names import saved_names
from genfold.problems.identity import settings_checksum
from genfold.problems.problem import Problem
from genfold.reading.annotations import annotation_of, evaluated
from genfold.reading.fields import declared_fields, fields_of, is_record
from genfold.sources.source import RandomSource
from genfold.spaces import Space


@attrs.frozen
class UserParts:
    learner: object
    state: "State[Any, RandomSource]"  # from which the learner can begin

    def record(self, name: str) -> type | None:
        return self._records.get(name)

    def place_of(self, function: object) -> int | None:
        """Two lambdas have one name, so each also goes by its place among those of that name."""
        namesakes = list(enumerate(self._namesakes(learner_name(function))))
        same = (place for place, it in namesakes if it is function)
        alike = (place for place, it in namesakes if _likeness(it) == _likeness(function))
        return next(chain(same, alike), None)

    def function(self, name: str, place: object) -> object:
        namesakes = self._namesakes(name)
        if place is None and len(set(map(_likeness, namesakes))) == 1:
            return namesakes[0]
        if isinstance(place, int) and 0 <= place < len(namesakes):
            return namesakes[place]
        raise BadValueError(f"the learner has no function {brief(name)}, or several")

    def _namesakes(self, name: str) -> list[object]:
        return [part for part in self._parts if callable(part) and learner_name(part) == name]

    @cached_property
    def _parts(self) -> list[object]:
        parts, begun = list(_within(self.learner)), set()
        beginnings = self.state, attrs.evolve(self.state, evaluations=0)  # as `Then` differs
        for part in parts:  # which grows, since a first memory may hold learners in its turn
            for member in _users_learners_in(part, is_whole=part is self.learner):
                if (likeness := _likeness(member)) not in begun:
                    begun.add(likeness)
                    parts += _within(tuple(map(member, beginnings)))
        return parts

    @cached_property
    def _records(self) -> dict[str, type]:
        kinds: dict[str, type] = {}
        for part in self._parts:
            _gather(type(part), kinds)
        return kinds


def _likeness(function: object) -> Hashable:
    """A learner may make its functions afresh each time, from the same code and settings."""
    code = getattr(getattr(function, "func", function), "__code__", None)
    return code, settings_checksum(function)


def _users_learners_in(part: object, is_whole: bool) -> list[Callable[[object], object]]:
    members = list(everyone_in(part)) if is_whole or isinstance(part, OwnLearner) else []
    if _is_ours(type(part)):
        members += getattr(part, "learners", ())  # of a round of turns
    return [it for it in members if callable(it) and not isinstance(it, OwnLearner)]


def _within(value: object) -> Iterator[object]:
    yield value
    if is_record(value) and not isinstance(value, Space | Problem):
        value = tuple(fields_of(value).values())
    for item in value if type(value) is tuple else ():
        yield from _within(item)


def _gather(annotation: object, kinds: dict[str, type]) -> None:
    """Collect the records that an annotation names, and those that their annotations name."""
    for part in (getattr(annotation, "__origin__", None), *get_args(annotation)):
        if part is not None:
            _gather(part, kinds)
    if not isinstance(annotation, type) or annotation.__qualname__ in kinds:
        return
    if (fields := declared_fields(annotation)) is not None and not _is_ours(annotation):
        kinds[annotation.__qualname__] = annotation
        for field in fields:
            with suppress(NameError):  # it matters only if a record is missed, and then we say so
                _gather(annotation_of(annotation, field.name), kinds)
        for method in "propose", "learn", "steered":
            hints = getattr(getattr(annotation, method, None), "__annotations__", {})
            with suppress(NameError):
                _gather(evaluated(hints.get("return"), annotation), kinds)


def _is_ours(kind: type) -> bool:
    return saved_names(kind) is not None
