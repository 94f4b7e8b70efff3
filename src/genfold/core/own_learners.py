"""What our own learners have in common, and the names by which any learner is known."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

import attrs

from genfold.checks.errors import BadValueError, brief
from genfold.core.state import State, Terms
from genfold.problems.identity import settings_checksum
from genfold.reading.fields import is_record
from genfold.records.population import G
from genfold.records.scored import goals_of
from genfold.roles.guards import is_ours
from genfold.sources.source import S
from genfold.spaces import Space

_Learner = TypeVar("_Learner")

# The gene of a composition. If its members serve every gene, so does it, with no annotation.
if TYPE_CHECKING:
    import typing_extensions

    G_or_any = typing_extensions.TypeVar("G_or_any", bound=int | float | str, default=Any)
else:
    G_or_any = G


@attrs.frozen(repr=False)
class OwnLearner:
    """It prints as it was written, and answers what an algorithm asks before its first call."""

    def _members(self) -> tuple[object, ...]:
        """Give the learners that it is made of."""
        return ()

    def _lack(self, space: Space[G], has_goals: bool) -> str | None:
        """Say what it needs, if it cannot search this space."""
        return None

    def _check_fit(self, state: State[G, S]) -> None:
        """The plan has checked already, unless this learner is hidden inside a user's."""
        check_fit(self, state.space, bool(goals_of(state.scored)))

    def _needs_restarts(self) -> bool:
        """Tell whether it stays stuck, as a population does, unless the run starts afresh."""
        return bool(self._members()) and all(map(needs_restarts, self._members()))

    def _rememberer(self) -> object:
        """Give the learner whose memory a state then holds, or None if it leaves none."""
        return self

    def __repr__(self) -> str:
        return _written(self, learner_text)


def checked_learner(name: str, learner: _Learner) -> _Learner:
    if isinstance(learner, type) and issubclass(learner, OwnLearner):
        raise BadValueError(f"{name} is the class {learner.__name__}: call it, to make a learner")
    if not callable(learner):
        raise BadValueError(f"{name} must be a function that begins a memory, not {brief(learner)}")
    if is_ours(learner):
        raise BadValueError(f"{name} is an operator: Climb(mutation) makes a learner of a mutation")
    return learner


def check_fit(learner: object, space: Space[G], has_goals: bool) -> None:
    """Refuse a learner of ours, alone or in a composition, that cannot search the space."""
    for part in everyone_in(learner):
        if isinstance(part, OwnLearner) and (lack := part._lack(space, has_goals)):
            raise BadValueError(f"{type(part).__name__} cannot search {brief(space)}: {lack}")


def everyone_in(learner: object) -> Iterator[object]:
    yield learner
    for member in learner._members() if isinstance(learner, OwnLearner) else ():
        yield from everyone_in(member)


def needs_restarts(learner: object) -> bool:
    return isinstance(learner, OwnLearner) and learner._needs_restarts()


def rememberer(learner: object) -> object:
    return learner._rememberer() if isinstance(learner, OwnLearner) else learner


def learner_text(learner: object) -> str:
    """Show a record with its fields, and a function by its name."""
    is_users_record = is_record(learner) and not isinstance(learner, OwnLearner)
    return brief(learner) if is_users_record else learner_name(learner)


def learner_name(learner: object) -> str:
    """Name a learner, or any function, with its plain settings."""
    if learner is None or isinstance(learner, OwnLearner):
        return repr(learner)
    if not isinstance(learner, partial):
        return str(getattr(learner, "__qualname__", type(learner).__qualname__))
    settings = sorted(learner.keywords.items())
    plain = [f"{name}={v!r}" for name, v in settings if isinstance(v, int | float | str)]
    return f"{learner_name(learner.func)}({', '.join(plain)})"


def learner_key(terms: Terms) -> str:
    """Name it with all its settings, so that no other learner takes over its memory."""
    learner = rememberer(terms.learner) or terms.learner
    return _key_of(learner) + f" #{terms.batch}/{terms.least}" * isinstance(learner, OwnLearner)


def _key_of(learner: object) -> str:
    if isinstance(learner, OwnLearner):
        return _written(learner, _key_of)
    return f"{learner_name(learner)} #{settings_checksum(learner):08x}"


def _written(learner: OwnLearner, name_of: Callable[[object], str]) -> str:
    def text(value: object) -> str:
        if isinstance(value, tuple):
            return f"({', '.join(map(text, value))}{',' * (len(value) == 1)})"
        return name_of(value) if callable(value) else repr(value)

    settings = (
        text(value) if field.default is attrs.NOTHING else f"{field.alias}={text(value)}"
        for field in attrs.fields(type(learner))
        if (value := getattr(learner, field.name)) is not field.default
    )
    return f"{type(learner).__name__}({', '.join(settings)})"
